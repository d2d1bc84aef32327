#pragma once

#include <cstdint>

#include "runtime/interval/elementary.h"

// The calling convention of kernels. A kernel tests each of its rows against `kLanes` parameter boxes at once.
// With boxes in the lanes rather than rows, the vectors are full however few rows are open, and nothing is gathered.

namespace hullfit {

struct TestPlan;
enum class KernelKind : std::uint8_t;

/// One bit for each lane.
using LaneMask = std::uint8_t;

/// What is proved of one row. A lane that is neither missed nor hit is open.
struct Verdict {
  LaneMask miss;     ///< No point of the box hits the row.
  LaneMask hit;      ///< Every point does.
  LaneMask hard;     ///< Open, and subdividing the row's own box would help more than subdividing the parameters.
  LaneMask partial;  ///< Open, and a formula is not proved defined and continuous.
};

/// The fields of a parameter's affine form, followed by one slope for each parameter. Parameter j depends on the
/// coordinates t[0..j] only.
enum FormField : std::uint8_t { kFormCentre, kFormError, kFormRadius, kFormSlopes };

/// The fields of a strip, followed by one slope for each parameter.
/// Every point of the box that hits the row has `lo <= slopes . t <= hi`, of which `error` on each side is slack.
/// `range` encloses the formula.
enum StripField : std::uint8_t { kStripLo, kStripHi, kStripError, kStripRangeLo, kStripRangeHi, kStripSlopes };

struct KernelCall {
  const Lanes* ranges;  ///< For each parameter, its lower and its upper bounds.
  const Lanes* forms;   ///< For each parameter, its form. Linear kernels only.
  const double* constants;
  const double* records;  ///< One for each row; `TestPlan` gives the layout.
  const std::uint32_t* rows;
  std::uint64_t row_count;  ///< At least 1.
  /// 0, or k + 1 or -(k + 1) to look at one side of the plan's k-th jump only; then only `miss` means anything.
  /// Natural kernels only.
  double jump;
  /// The usual size of a residual, by which a cost chooses where to clear a divisor; if infinite, nowhere.
  double residual;
  /// Optional, for the linear kernel of a plan that `is_one_band`. Each of `rows` then stands for `kLanes` rows, one in
  /// each lane, whose records are read from here. So one box can be tested against many rows.
  const Lanes* record_lanes;
  const ElementaryFunction* functions;
  const TestPlan* plan;
  Verdict* verdicts;  ///< Out: one for each of `rows`.
  /// Out: `TestPlan::output_size` for each of `rows`: the strips of a linear kernel, or the terms of a cost.
  Lanes* strips;
};

}  // namespace hullfit
