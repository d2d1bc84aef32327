#include "runtime/figures/shadow.h"

#include <algorithm>
#include <cmath>

namespace hullfit {
namespace {

/// From `first` up to but not including `end`.
struct Span {
  int first;
  int end;
};

Span cells_of(Interval extent, int count, Rounding rounding) {
  const auto within = [&](double cell) { return static_cast<int>(std::clamp(cell, 0.0, 1.0 * count)); };
  if (rounding == Rounding::Outward) return {within(extent.lo), within(extent.hi + 1)};
  return {within(extent.lo + 0.5), within(extent.hi + 0.5)};
}

/// The projection of a slanted cell is a sum of segments. Such a polygon is the intersection of one strip along each
/// segment: the points whose x is within `reach` of the line through the centre with this `slope` (dx/dy).
struct Strip {
  double slope;
  double reach;
};

std::vector<Strip> strips_of(std::span<const Pixel> segments) {
  std::vector<Strip> strips;
  for (const Pixel& along : segments) {
    if (std::abs(along.y) < 1e-6) continue;
    Strip strip{along.x / along.y, 0};
    for (const Pixel& other : segments) strip.reach += std::abs(other.x - strip.slope * other.y);
    if (std::isfinite(strip.reach)) strips.push_back(strip);
  }
  return strips;
}

}  // namespace

void cast_shadow(const PavingBox& box, std::size_t across, std::size_t up, const Panel& panel, Rounding rounding,
                 Mask& mask) {
  const Pixel from = mask.in_cells(panel.at(box.limits[across].lo, box.limits[up].hi));
  const Pixel to = mask.in_cells(panel.at(box.limits[across].hi, box.limits[up].lo));
  const Span columns = cells_of({from.x, to.x}, mask.columns(), rounding);
  Span rows = across == up ? Span{0, mask.rows()} : cells_of({from.y, to.y}, mask.rows(), rounding);
  while (rows.first < rows.end && mask.has_all(rows.first, columns.first, columns.end)) ++rows.first;
  if (rows.first >= rows.end) return;

  std::vector<Strip> strips;
  const Pixel centre = mask.in_cells(panel.at(box.centre[across], box.centre[up]));
  // A centre far outside the panel has no true pixel; the bounding box serves then.
  if (box.slanted && across != up && std::abs(centre.x) + std::abs(centre.y) < 5e4) {
    const Pixel size = mask.in_cells({panel.area.right(), panel.area.bottom()});
    const std::size_t count = box.centre.size();
    std::vector<Pixel> segments(count);
    for (std::size_t i = 0; i < count; ++i) {
      segments[i] = {box.edges[across * count + i] / panel.x.scale.range.width() * size.x,
                     -box.edges[up * count + i] / panel.y.scale.range.width() * size.y};
    }
    strips = strips_of(segments);
  }
  const double half_row = rounding == Rounding::Outward ? 0.5 : 0;
  for (int row = rows.first; row < rows.end; ++row) {
    Interval extent{from.x, to.x};
    for (const auto& [slope, reach] : strips) {
      const double middle = centre.x + slope * (row + 0.5 - centre.y);
      const double radius = reach + half_row * std::abs(slope);
      extent = intersect(extent, {middle - radius, middle + radius});
    }
    if (extent.is_empty()) continue;
    const Span span = cells_of(extent, mask.columns(), rounding);
    mask.set(row, span.first, span.end);
  }
}

}  // namespace hullfit
