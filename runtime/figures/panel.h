#pragma once

#include <string>
#include <vector>

#include "runtime/figures/svg.h"
#include "runtime/interval/interval.h"

// Axes, frames and legends.

namespace hullfit {

/// What an axis shows.
struct Scale {
  std::string name;
  std::string unit;
  Interval range;
  bool logarithmic = false;
  bool whole_numbers = false;
};

/// The range with a margin on both sides. Whatever comes in, the result is finite and wide enough to have ticks.
Interval padded(Interval range, double share, bool logarithmic = false);

struct Ticks {
  std::vector<double> values;
  std::vector<std::string> labels;
  std::vector<double> minor;
  std::string title;  ///< With any offset and power of ten that the labels leave out.
};

/// At most about `most` round values.
Ticks choose_ticks(const Scale& scale, double most);

/// A scale laid between two pixel positions.
struct Axis {
  Scale scale;
  double from = 0;
  double to = 1;

  /// Finite for every value but NaN: those far outside are held at a great distance.
  double pixel(double value) const;
  double value(double pixel) const;
};

/// A framed plot. What is drawn on `inside` is cut off at the frame.
struct Panel {
  struct Labels {
    bool x = true;
    bool y = true;
    bool y_ticks = true;
    bool crowded = false;  ///< Smaller letters, slanted under the x axis.
  };

  Panel(const Rectangle& area, Scale across, Scale up);

  Pixel at(double across, double up) const { return {x.pixel(across), y.pixel(up)}; }
  bool shows(double across, double up) const { return x.scale.range.contains(across) && y.scale.range.contains(up); }
  void draw(Svg& figure, const Labels& labels) const;

  Rectangle area;
  Axis x;
  Axis y;
  Svg inside;
};

/// The room that the labels of a panel take, on its left and below it.
inline constexpr double kLeftMargin = 76;
inline constexpr double kBottomMargin = 48;

struct LegendEntry {
  enum class Symbol : std::uint8_t { Dot, Speck, Cross, Arrow, Plus, Line, Area };

  Symbol symbol = Symbol::Dot;
  Pen pen;
  std::string text;
};
using Legend = std::vector<LegendEntry>;

/// Adds the legend in lines above `top`, and closes a figure whose panels fill `panels`.
std::string finish_figure(Svg& figure, const Rectangle& panels, const Legend& legend, std::string_view caption,
                          double left_margin = kLeftMargin, double bottom_margin = kBottomMargin);

}  // namespace hullfit
