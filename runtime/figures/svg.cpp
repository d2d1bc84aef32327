#include "runtime/figures/svg.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

double rounded(double length) { return std::round(100 * length) / 100 + 0.0; }

std::string attribute_unless(std::string_view name, double value, double usual) {
  return value == usual ? "" : fmt::format(R"( {}="{}")", name, rounded(value));
}

std::string view_of(const Rectangle& area) {
  return fmt::format(R"(width="{2}" height="{3}" viewBox="{0} {1} {2} {3}")", rounded(area.left), rounded(area.top),
                     rounded(area.width), rounded(area.height));
}

}  // namespace

std::string escape_markup(std::string_view text) {
  const std::string safe = terminal_safe(text);
  std::string escaped;
  for (std::string_view rest = safe; !rest.empty();) {
    const std::string_view start = rest;
    switch (take_character(rest)) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      case 0xFFFE:
      case 0xFFFF: escaped += "\uFFFD"; break;  // XML forbids these two
      default: escaped += start.substr(0, start.size() - rest.size());
    }
  }
  return escaped;
}

double text_width(std::string_view text, double size) {
  // A per cent sign is twice as wide as a letter.
  return 0.58 * size * (display_width(terminal_safe(text)) + std::ranges::count(text, '%'));
}

Path& Path::step(char command, Pixel to) {
  data_ += fmt::format("{}{} {}", command, rounded(to.x), rounded(to.y));
  return *this;
}

Path& Path::polygon(const std::vector<Pixel>& corners) {
  if (corners.empty()) return *this;
  for (std::size_t i = 0; i < corners.size(); ++i) step(i == 0 ? 'M' : 'L', corners[i]);
  data_ += 'z';
  return *this;
}

Path& Path::rectangle(const Rectangle& area) {
  move({area.left, area.top});
  data_ += fmt::format("h{}v{}h{}z", rounded(area.width), rounded(area.height), rounded(-area.width));
  return *this;
}

Path& Path::circle(Pixel centre, double radius) {
  move({centre.x - radius, centre.y});
  data_ += fmt::format("a{0} {0} 0 1 0 {1} 0a{0} {0} 0 1 0-{1} 0", rounded(radius), 2 * rounded(radius));
  return *this;
}

Path& Path::cross(Pixel centre, double radius) {
  const auto [x, y] = centre;
  segment({x - radius, y - radius}, {x + radius, y + radius});
  return segment({x - radius, y + radius}, {x + radius, y - radius});
}

Path& Path::arrowhead(Pixel tip, Pixel direction) {
  const auto [dx, dy] = direction;
  const Pixel base{tip.x - 8 * dx, tip.y - 8 * dy};
  return polygon({tip, {base.x - 4 * dy, base.y + 4 * dx}, {base.x + 4 * dy, base.y - 4 * dx}});
}

void Svg::fill(const Path& path, const char* colour, double opacity) {
  if (path.data().empty()) return;
  body_ += fmt::format("<path fill=\"{}\"{} d=\"{}\"/>\n", colour, attribute_unless("fill-opacity", opacity, 1),
                       path.data());
}

void Svg::stroke(const Path& path, const Pen& pen) {
  if (path.data().empty()) return;
  body_ +=
      fmt::format("<path fill=\"none\" stroke=\"{}\"{}{}{} d=\"{}\"/>\n", pen.colour,
                  attribute_unless("stroke-width", pen.width, 1), attribute_unless("stroke-opacity", pen.opacity, 1),
                  pen.dashed ? R"( stroke-dasharray="5 3")" : "", path.data());
}

void Svg::text(Pixel at, std::string_view text, const Lettering& lettering) {
  constexpr std::array kAnchors{"start", "middle", "end"};
  const std::string place = lettering.degrees == 0 ? fmt::format(R"(x="{}" y="{}")", rounded(at.x), rounded(at.y))
                                                   : fmt::format("transform=\"translate({} {}) rotate({})\"",
                                                                 rounded(at.x), rounded(at.y), lettering.degrees);
  body_ += fmt::format("<text {} font-size=\"{}\" text-anchor=\"{}\" fill=\"{}\">{}</text>\n", place,
                       rounded(lettering.size), kAnchors.at(static_cast<std::size_t>(lettering.anchor)),
                       lettering.colour, escape_markup(text));
}

void Svg::add_clipped(const Svg& drawing, const Rectangle& area) {
  body_ += fmt::format("<svg x=\"{}\" y=\"{}\" {} overflow=\"hidden\">\n{}</svg>\n", rounded(area.left),
                       rounded(area.top), view_of(area), drawing.body_);
}

std::string Svg::finish(const Rectangle& area, std::string_view description) const {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" {} role=\"img\" stroke-linejoin=\"round\" "
      "font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">\n"
      "<desc>{}</desc>\n<path fill=\"#fff\" d=\"{}\"/>\n{}</svg>\n",
      view_of(area), escape_markup(description), Path().rectangle(area).data(), body_);
}

Mask::Mask(const Rectangle& area, double cell)
    : area_(area),
      cell_(cell),
      columns_(static_cast<int>(std::ceil(area.width / cell))),
      rows_(static_cast<int>(std::ceil(area.height / cell))),
      cells_(columns_ * rows_) {}

void Mask::set(int row, int first, int end) {
  if (first < end) std::fill_n(&cells_[row * columns_ + first], end - first, 1);
}

bool Mask::has_all(int row, int first, int end) const {
  return first >= end || std::memchr(&cells_[row * columns_ + first], 0, end - first) == nullptr;
}

/// One rectangle for each run of cells in a row, drawn down as far as the cells below it are set.
Path Mask::outline() const {
  Mask rest = *this;
  Path path;
  for (int row = 0; row < rows_; ++row) {
    for (int first = 0; first < columns_; ++first) {
      if (!rest.has(row, first)) continue;
      int end = first;
      while (end < columns_ && rest.has(row, end)) ++end;
      const auto repeats_in = [&](int below) {
        return rest.has_all(below, first, end) && (first == 0 || !rest.has(below, first - 1)) &&
               (end == columns_ || !rest.has(below, end));
      };
      int bottom = row;
      for (; bottom < rows_ && repeats_in(bottom); ++bottom)
        std::fill_n(&rest.cells_[bottom * columns_ + first], end - first, 0);
      const Pixel corner = in_pixels({static_cast<double>(first), static_cast<double>(row)});
      path.rectangle({corner.x, corner.y, (end - first) * cell_, (bottom - row) * cell_});
    }
  }
  return path;
}

}  // namespace hullfit
