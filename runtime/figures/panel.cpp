#include "runtime/figures/panel.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Anchor = Lettering::Anchor;

constexpr double kLargestValue = 1e300;
constexpr double kFarAway = 1e5;
constexpr int kMostDigits = 6;

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + 1e-9)); }

std::string with_minus_sign(const std::string& number) {
  return number.starts_with('-') ? "−" + number.substr(1) : number;
}

std::string power_of_ten(int exponent) {
  constexpr std::array kDigits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char digit : std::to_string(exponent)) text += digit == '-' ? "⁻" : kDigits.at(digit - '0');
  return text;
}

std::string title_of(const Scale& scale, double offset, int exponent) {
  std::string name = excerpt(scale.name, 40);
  const std::string unit = excerpt(scale.unit, 30);
  if (offset != 0) name += fmt::format(" {} {:.15g}", offset > 0 ? "−" : "+", std::abs(offset));
  if (!unit.empty()) return fmt::format("{} ({}{})", name, exponent == 0 ? "" : power_of_ten(exponent) + " ", unit);
  if (exponent == 0) return name;
  return (offset == 0 ? name : "(" + name + ")") + " / " + power_of_ten(exponent);
}

Ticks linear_ticks(const Scale& scale, double most) {
  const Interval range = scale.range;
  const double least_step = std::max(range.width() / most, scale.whole_numbers ? 1.0 : 0.0);
  int decade = decade_of(least_step);
  const double leading = least_step / std::pow(10.0, decade);
  int multiple = leading < 1.1 ? 1 : leading < 2.6 ? 2 : leading < 5.9 ? 5 : 10;
  if (multiple == 10) multiple = 1, ++decade;
  const double step = multiple * std::pow(10.0, decade);

  // Digits that all labels share go into the title.
  const double coarse = std::pow(10.0, decade_of(range.width()) + 1);
  const bool is_narrow = decade_of(range.magnitude()) - decade >= kMostDigits;
  const double offset = is_narrow ? std::round(range.mid() / coarse) * coarse : 0;
  const Interval shifted{range.lo - offset, range.hi - offset};
  const int first_digit = decade_of(shifted.magnitude());
  const int exponent = first_digit > 5 || decade < -5 || first_digit < -3 ? first_digit : 0;

  Ticks ticks{.title = title_of(scale, offset, exponent)};
  const int parts = scale.whole_numbers && step < 5 ? 1 : multiple == 2 ? 4 : 5;
  const double part = step / parts;
  for (std::int64_t k = std::llround(std::ceil(shifted.lo / part)); k * part <= shifted.hi; ++k) {
    (k % parts == 0 ? ticks.values : ticks.minor).push_back(offset + k * part);
    if (k % parts != 0) continue;
    const double shown = k * part / std::pow(10.0, exponent);
    ticks.labels.push_back(with_minus_sign(fmt::format("{:.{}f}", shown, std::max(0, exponent - decade))));
  }
  return ticks;
}

Ticks logarithmic_ticks(const Scale& scale, double most) {
  const int first = decade_of(scale.range.lo);
  const int last = decade_of(scale.range.hi);
  const int stride = std::max(1, static_cast<int>(std::ceil((last - first) / most)));
  Ticks ticks{.title = title_of(scale, 0, 0)};
  for (int decade = first; decade <= last; ++decade) {
    for (int digit = 1; digit < (stride == 1 ? 10 : 2); ++digit) {
      const double value = digit * std::pow(10.0, decade);
      if (!scale.range.contains(value)) continue;
      const bool is_major = digit == 1 && decade % stride == 0;
      (is_major ? ticks.values : ticks.minor).push_back(value);
      if (is_major)
        ticks.labels.push_back(first >= -3 && last <= 4 ? fmt::format("{:g}", value) : power_of_ten(decade));
    }
  }
  return ticks;
}

/// Smaller letters for a title that would be longer than its axis.
double size_to_fit(const std::string& title, double length, double size) {
  return std::min(size, size * (length + 10) / std::max(1.0, 0.9 * text_width(title, size)));
}

/// Marks on both sides of the frame. `place` takes a position along the axis and one across it.
template <class Place>
void mark_ticks(Path& marks, const Axis& axis, const Ticks& ticks, Interval sides, const Place& place) {
  for (const auto& [values, length] : {std::pair(&ticks.values, 5.0), std::pair(&ticks.minor, 2.5)}) {
    for (const double value : *values) {
      const double along = axis.pixel(value);
      marks.segment(place(along, sides.lo), place(along, sides.lo + length));
      marks.segment(place(along, sides.hi), place(along, sides.hi - length));
    }
  }
}

void draw_symbol(Svg& figure, const LegendEntry& entry, Pixel at) {
  using Symbol = LegendEntry::Symbol;
  const Pen& pen = entry.pen;
  const auto [x, y] = at;
  switch (entry.symbol) {
    case Symbol::Dot: return figure.fill(Path().circle(at, 2.8), pen.colour);
    case Symbol::Speck: return figure.fill(Path().circle(at, 1.3), pen.colour);
    case Symbol::Cross: return figure.stroke(Path().cross(at, 3.3), {pen.colour, 1.6});
    case Symbol::Arrow: return figure.fill(Path().arrowhead({x, y - 4}, {0, -1}), pen.colour);
    case Symbol::Plus:
      return figure.stroke(Path().segment({x - 5, y}, {x + 5, y}).segment({x, y - 5}, {x, y + 5}), pen);
    case Symbol::Line: return figure.stroke(Path().segment({x - 8, y}, {x + 8, y}), pen);
    case Symbol::Area: return figure.fill(Path().rectangle({x - 8, y - 5, 16, 10}), pen.colour, pen.opacity);
  }
}

}  // namespace

Interval padded(Interval range, double share, bool logarithmic) {
  if (!(range.lo <= range.hi)) return {0, 1};
  range = {std::clamp(range.lo, -kLargestValue, kLargestValue), std::clamp(range.hi, -kLargestValue, kLargestValue)};
  if (logarithmic) {
    const double factor = std::min(1e4, std::exp(share * (std::log(range.hi) - std::log(range.lo))));
    return {std::max(range.lo / factor, 1e-307), range.hi * factor};
  }
  const double size = range.magnitude();
  const double margin =
      range.is_point() ? (size > 1e-290 ? 0.1 * size : 1) : std::max({share * range.width(), 1e-13 * size, 1e-300});
  return {range.lo - margin, range.hi + margin};
}

Ticks choose_ticks(const Scale& scale, double most) {
  return scale.logarithmic ? logarithmic_ticks(scale, most) : linear_ticks(scale, most);
}

double Axis::pixel(double value) const {
  const auto [lo, hi] = scale.range;
  const double share = scale.logarithmic
                           ? (std::log(std::max(value, 0.0)) - std::log(lo)) / (std::log(hi) - std::log(lo))
                           : (value - lo) / (hi - lo);
  return std::clamp(from + share * (to - from), -kFarAway, kFarAway);
}

double Axis::value(double pixel) const {
  const auto [lo, hi] = scale.range;
  const double share = (pixel - from) / (to - from);
  return scale.logarithmic ? std::exp(std::lerp(std::log(lo), std::log(hi), share)) : std::lerp(lo, hi, share);
}

Panel::Panel(const Rectangle& area, Scale across, Scale up)
    : area(area), x{std::move(across), area.left, area.right()}, y{std::move(up), area.bottom(), area.top} {}

void Panel::draw(Svg& figure, const Labels& labels) const {
  const double size = labels.crowded ? 11 : 13;
  const Ticks across = choose_ticks(x.scale, std::max(labels.crowded ? 4.0 : 5.0, area.width / 70));
  const Ticks up = choose_ticks(y.scale, std::max(labels.crowded ? 4.0 : 5.0, area.height / 48));
  figure.add_clipped(inside, area);
  Path marks;
  mark_ticks(marks, x, across, {area.top, area.bottom()}, [](double a, double b) { return Pixel{a, b}; });
  if (labels.y_ticks)
    mark_ticks(marks, y, up, {area.left, area.right()}, [](double a, double b) { return Pixel{b, a}; });
  figure.stroke(marks.rectangle(area), {.width = 0.8});

  if (labels.x) {
    double widest_across = 36;
    for (std::size_t i = 0; i < across.values.size(); ++i) {
      const double along = x.pixel(across.values[i]);
      widest_across = std::max(widest_across, text_width(across.labels[i], size));
      if (labels.crowded) {
        figure.text({along + 3, area.bottom() + 11}, across.labels[i], {Anchor::End, size, colour::kInk, -45});
      } else {
        figure.text({along, area.bottom() + 17}, across.labels[i], {.size = size});
      }
    }
    figure.text({area.left + area.width / 2, area.bottom() + (labels.crowded ? 24 + 0.7 * widest_across : 38)},
                across.title, {.size = size_to_fit(across.title, area.width, size + 1)});
  }
  if (labels.y) {
    double widest = labels.crowded ? 44 : 20;
    for (std::size_t i = 0; labels.y_ticks && i < up.values.size(); ++i) {
      figure.text({area.left - 6, y.pixel(up.values[i]) + 0.35 * size}, up.labels[i], {Anchor::End, size});
      widest = std::max(widest, text_width(up.labels[i], size));
    }
    figure.text({area.left - std::min(widest + 14, kLeftMargin - 14), area.top + area.height / 2}, up.title,
                {.size = size_to_fit(up.title, area.height, size + 1), .degrees = -90});
  }
}

std::string finish_figure(Svg& figure, const Rectangle& panels, const Legend& legend, std::string_view caption,
                          double left_margin, double bottom_margin) {
  constexpr double kSize = 12;
  constexpr double kLineHeight = 18;
  constexpr double kRightMargin = 24;
  std::vector<Pixel> places;
  Pixel next;
  for (const LegendEntry& entry : legend) {
    const double width = 31 + text_width(entry.text, kSize);
    if (next.x > 0 && next.x + width > panels.width + kRightMargin) next = {0, next.y + kLineHeight};
    places.push_back(next);
    next.x += width;
  }
  const double top_margin = legend.empty() ? 14 : next.y + 32;
  for (std::size_t i = 0; i < legend.size(); ++i) {
    const Pixel at{panels.left + places[i].x + 8, panels.top - top_margin + 16 + places[i].y};
    draw_symbol(figure, legend[i], at);
    figure.text({at.x + 13, at.y + 4}, legend[i].text, {Anchor::Start, kSize});
  }
  return figure.finish({panels.left - left_margin, panels.top - top_margin, left_margin + panels.width + kRightMargin,
                        top_margin + panels.height + bottom_margin},
                       caption);
}

}  // namespace hullfit
