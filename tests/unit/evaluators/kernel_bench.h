#pragma once

#include <array>
#include <string>
#include <vector>

#include "runtime/model/compiled_model.h"
#include "runtime/model/kernel.h"
#include "runtime/model/test_plan.h"

namespace hullfit {

// The models tested here have two parameters and these variables. The first equation's band is y, the second's z.
enum BenchVariable : std::uint8_t { kY, kZ, kUncertainX, kExactT, kBenchVariables };

using ParameterBox = std::array<Interval, 2>;
using LaneBoxes = std::array<ParameterBox, kLanes>;
using Row = std::array<Interval, kBenchVariables>;

/// Parameters a and b, and a fit `y = a` to be replaced.
Description bench_model();
/// The fit `y = op(a, b)`.
Description operation_model(Op op, int exponent);
/// The widths that this CPU has.
std::vector<VectorWidth> vector_widths();
std::string text_of(const Interval& x);

/// A parameter as `centre + slope*t`, with t in [-1, 1]; the slope is 0 if it is unbounded.
struct Axis {
  double centre = 0;
  double slope = 0;
};
Axis axis_of(const Interval& side);

struct KernelOutput {
  std::vector<Verdict> verdicts;
  std::vector<Lanes> strips;
  int strips_per_row = 0;

  bool misses(int row, int lane) const { return (verdicts[row].miss >> lane & 1) != 0; }
  bool hits(int row, int lane) const { return (verdicts[row].hit >> lane & 1) != 0; }
  double field(int row, int strip, int field, int lane) const {
    return strips[(row * strips_per_row + strip) * (kStripSlopes + 2) + field][lane];
  }
  Interval range(int row, int lane) const {
    return {field(row, 0, kStripRangeLo, lane), field(row, 0, kStripRangeHi, lane)};
  }
  bool has_same_bits_as(const KernelOutput& other) const;
};

/// Calls the kernels of a model's first fit as the search does.
class KernelBench {
 public:
  /// Interprets the plan.
  explicit KernelBench(const Description& model);
  /// Runs generated code.
  KernelBench(const Description& model, VectorWidth width);

  KernelOutput run(KernelKind kind, const LaneBoxes& boxes, const std::vector<Row>& rows, int jump = 0) const;
  /// For a fit `y = formula` of parameters alone: the linear kernel's range, with the flags that its verdict implies.
  std::array<Enclosure, kLanes> enclosures(const LaneBoxes& boxes) const;
  int jump_count() const { return plan_.jump_count; }

 private:
  void store_inputs(const std::vector<Input>& inputs, const Row& row, double* to) const;

  TestPlan plan_;
  CompiledModel compiled_;
};

}  // namespace hullfit
