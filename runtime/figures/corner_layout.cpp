#include "runtime/figures/corner_layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/figures/drawings.h"

namespace hullfit {

std::vector<CornerTile> lay_out_corner(std::span<const std::size_t> parameters, std::span<const Scale> scales,
                                       const Scale& diagonal) {
  constexpr double kGap = 12;
  const std::size_t count = parameters.size();
  const double width = std::max(110.0, std::floor((kFigureWidth + kGap) / count - kGap));
  const double height = count == 1 ? 170 : count == 2 ? 220 : width;
  std::vector<CornerTile> tiles;
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      const Rectangle area{column * (width + kGap), row * (height + kGap), width, height};
      tiles.push_back({parameters[column],
                       parameters[row],
                       Panel(area, scales[column], row == column ? diagonal : scales[row]),
                       {row + 1 == count, column == 0 && (row > 0 || count == 1), row != column, count > 2}});
    }
  }
  return tiles;
}

Figure finish_corner(std::span<const CornerTile> tiles, const Legend& legend, std::string caption,
                     std::size_t free_count) {
  if (free_count > kMostParametersInCorner)
    caption += fmt::format(" These are the first {} of {} free parameters.", kMostParametersInCorner, free_count);
  Svg svg;
  for (const CornerTile& tile : tiles) tile.panel.draw(svg, tile.labels);
  const Rectangle& last = tiles.back().panel.area;
  return {.caption = caption,
          .svg = finish_figure(svg, {0, 0, last.right(), last.bottom()}, legend, caption, kLeftMargin,
                               tiles.back().labels.crowded ? 68 : kBottomMargin)};
}

}  // namespace hullfit
