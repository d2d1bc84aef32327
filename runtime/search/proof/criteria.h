#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/model/test_plan.h"
#include "runtime/search/vocabulary/box.h"
#include "runtime/search/vocabulary/large_vector.h"
#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

/// One fit or requirement, ready for its kernels.
struct Criterion {
  std::size_t test = 0;
  bool is_fit = false;
  bool has_bars = false;  ///< It is a fit whose quorum needs no exact equation.
  TestPlan plan;
  std::vector<double> constants;
  /// The rows are shuffled, so that the first few of any list are spread over the whole table.
  LargeVector<double> records;
  std::vector<std::uint32_t> table_rows;  ///< For each record, its position in the data set.
  std::uint32_t quorum = 0;

  std::uint32_t size() const { return static_cast<std::uint32_t>(table_rows.size()); }
  const double* record(std::uint32_t row) const { return records.data() + std::size_t{row} * plan.record_size; }
  /// The `Lanes` that a linear kernel writes for one strip, and for one row.
  int strip_size() const { return kStripSlopes + plan.parameter_count; }
  int strips_size() const { return plan.strip_count * strip_size(); }
};

/// Costs are weighted to be about a nanosecond each.
struct KernelCost {
  std::uint64_t per_call = 0;
  std::uint64_t per_row = 0;

  std::uint64_t of(std::uint64_t rows) const { return per_call + rows * per_row; }
};

KernelCost kernel_cost(const TestPlan& plan, KernelKind kind);

/// What is still undecided on a box. For each criterion in turn: the number of rows proved hit, the number of open
/// rows, and those rows. All others are proved missed.
using OpenRows = std::vector<std::uint32_t>;
using OpenRowsView = std::span<const std::uint32_t>;

/// Everything that decides whether a point is a solution.
struct Criteria {
  /// Throws `InputError` if the constants make a range invalid.
  explicit Criteria(const Problem& problem);

  int dimension() const { return static_cast<int>(ranges.size()); }
  bool is_fixed(int parameter) const { return fixed[parameter]; }
  bool is_nonlinear() const { return std::ranges::count(is_nonlinear_in, true) > 0; }

  const CompiledModel* model;
  const ElementaryFunction* functions;
  std::vector<Interval> constants;
  std::vector<Criterion> all;
  OpenRows all_rows;
  std::uint64_t cost_of_all_rows = 300;  ///< Of testing eight points against them.

  Box declared;     ///< The declared ranges, rounded outward.
  Box ranges;       ///< The part of them to search; may be empty.
  Box sure_ranges;  ///< The same rounded inward, but for fixed parameters.
  std::vector<bool> fixed;
  std::vector<int> free_axes;
  std::vector<int> used_axes;       ///< The free ones that appear in some formula.
  std::vector<double> resolutions;  ///< 0 where none is given.

  /// How many exact equations a solution has to satisfy. With any, the solution set has no volume.
  int equalities = 0;
  bool needs_every_row = true;  ///< No quorum allows a miss.
  bool is_single_use = true;
  std::vector<bool> is_nonlinear_in;
};

}  // namespace hullfit
