#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "runtime/interval/rounding.h"
#include "runtime/model/test_plan.h"
#include "runtime/search/proof/cost/whitening.h"
#include "runtime/search/vocabulary/box.h"
#include "runtime/search/vocabulary/large_vector.h"
#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

struct Neighbourhoods;
class RowBlocks;
class SteepTerms;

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
  // Shortcuts, where they apply.
  std::shared_ptr<const RowBlocks> blocks;
  std::shared_ptr<const Neighbourhoods> neighbourhoods;
  std::shared_ptr<const SteepTerms> steep_terms;
  bool has_planes = false;  ///< See row_planes.h.

  std::uint32_t size() const { return static_cast<std::uint32_t>(table_rows.size()); }
  const double* record(std::uint32_t row) const { return records.data() + std::size_t{row} * plan.record_size; }
  /// How a cell with so many open rows is tested.
  bool uses_blocks(std::size_t open) const;
  bool uses_planes(std::size_t open) const;
  /// The `Lanes` that a linear kernel writes for one strip, and for one row.
  int strip_size() const { return kStripSlopes + plan.parameter_count; }
  int strips_size() const { return plan.strip_count * strip_size(); }
};

/// One fit of a cost.
struct CostFit {
  Criterion rows;
  Interval cap = Interval::point(kInfinity);  ///< The most that one equation of a row costs.
  std::optional<Whitening> whitening;
};

/// A measured constant costs `((parameter - measured) * weight)^2`.
struct Prior {
  int axis = 0;
  Interval measured;
  Interval weight;
};

/// The points that cost at most `delta` more than the best one known are the solutions.
struct Level {
  double best = kInfinity;
  double delta = 0;

  double ceiling() const { return sum_up(best + delta); }
};

/// Costs are weighted to be about a nanosecond each.
struct KernelCost {
  std::uint64_t per_call = 0;
  std::uint64_t per_row = 0;

  std::uint64_t of(std::uint64_t rows) const { return per_call + rows * per_row; }
};

KernelCost kernel_cost(const TestPlan& plan, KernelKind kind);

/// What is still undecided on a box. For each criterion in turn: the number of rows proved hit, the number of open
/// rows, and those rows. All others are proved missed. Under a cost, a lower bound on it follows.
using OpenRows = std::vector<std::uint32_t>;
using OpenRowsView = std::span<const std::uint32_t>;

inline void append_bound(OpenRows& rows, double bound) {
  const auto halves = std::bit_cast<std::array<std::uint32_t, 2>>(bound);
  rows.insert(rows.end(), halves.begin(), halves.end());
}

inline double inherited_bound(OpenRowsView rows) {
  return std::bit_cast<double>(std::array{rows[rows.size() - 2], rows.back()});
}

/// Everything that decides whether a point is a solution.
struct Criteria {
  /// Throws `InputError` if the constants make a range invalid.
  explicit Criteria(const Problem& problem);

  int dimension() const { return static_cast<int>(ranges.size()); }
  bool is_fixed(int parameter) const { return fixed[parameter]; }
  bool is_nonlinear() const { return std::ranges::count(is_nonlinear_in, true) > 0; }

  bool has_planes() const { return std::ranges::any_of(all, &Criterion::has_planes); }

  bool minimises_cost() const { return !costs.empty(); }
  bool is_linear(int parameter) const { return variable_of[parameter] >= std::ssize(curved_axes); }
  std::size_t longest_table() const { return row_numbers.size(); }
  /// Δ in the units of the search, where the bars are as they were given, if the least cost is this.
  double delta_at(double least_cost) const;
  Level level_at(double least_cost) const { return {least_cost, delta_at(least_cost)}; }
  /// The factor on the bars that goes with a level.
  double scale_at(const Level& level) const;
  /// About what one row costs on the solutions.
  double usual_row_cost(const Level& level) const;

  const CompiledModel* model;
  const ElementaryFunction* functions;
  std::vector<Interval> constants;
  std::vector<Criterion> all;  ///< Those whose hits are counted; under a cost, the requirements.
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

  std::vector<CostFit> costs;
  std::vector<Prior> priors;
  CostRule cost_rule;
  std::vector<std::uint32_t> row_numbers;  ///< 0, 1, 2 and so on, for the longest table of a cost.
  std::vector<int> curved_axes;            ///< The parameters in which the cost's formulas are not linear.
  std::vector<int> amplitude_axes;         ///< The linear ones whose coefficients depend on those.
  std::vector<int> variable_of;            ///< For each parameter its place when the curved ones come first.
  bool is_least_squares = true;
  bool has_no_negative_cost = true;

 private:
  void add_cost(const Problem& problem, std::size_t fit);
  void describe_costs(const Problem& problem, std::vector<bool>& uses_parameter);
};

}  // namespace hullfit
