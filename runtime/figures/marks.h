#pragma once

#include <span>
#include <vector>

#include "runtime/figures/panel.h"

// Rows as points with error bars.

namespace hullfit {

/// One coordinate of a row. A row with an undefined one has the value NaN.
struct Bar {
  double value = 0;
  Interval stated;
  Interval extended;  ///< What a curve has to touch.

  static Bar exact(double value) { return {value, Interval::point(value), Interval::point(value)}; }
};

struct Mark {
  Bar x;
  Bar y;
  bool is_outlier = false;
};

/// A scale for one coordinate of the marks that also shows `wanted`. It leaves out outliers so remote that they
/// would squash the rest, and is logarithmic if that is allowed and most rows would otherwise crowd at one end.
Scale scale_for(std::span<const Mark> marks, Bar Mark::* coordinate, std::string name, bool may_be_logarithmic,
                Interval wanted = Interval::nothing());

struct MarkNames {
  std::string row;
  std::string outlier;
  std::string extended;
};

/// Very many marks are drawn as a density, without their bars. Returns the legend of what was drawn.
Legend draw_marks(Panel& panel, std::span<const Mark> marks, const MarkNames& names);

}  // namespace hullfit
