#pragma once

#include <optional>

#include "runtime/search/local/sampling.h"
#include "runtime/search/vocabulary/dense.h"

namespace hullfit {

/// A bell-shaped distribution fitted to known solutions. With many parameters the cells are hundreds of times larger
/// than the solution set, and far more of this distribution's points fall into it than of theirs.
class Proposal {
 public:
  /// Each draw counts by its emphasis. Nothing if they do not span every direction.
  static std::optional<Proposal> fit(const Paving& paving, const Region& region, std::span<const Draw> draws,
                                     const Point& emphases);

  /// At these coordinates, relative to that of the uniform distribution on the region's frame box.
  double density(const Point& coordinates) const;

  /// Those of the next `count` points that may be solutions and lie in the region's boundary cells.
  std::vector<Draw> draw(std::size_t count, Workers& workers);
  std::size_t drawn() const { return drawn_; }

 private:
  Proposal(const Paving& paving, const Region& region) : paving_(&paving), region_(&region) {}

  /// Coordinate k of the free ones, on a scale on which the frame box is [-1, 1].
  double scaled(const Point& coordinates, std::size_t k) const;
  Point point_at(const Point& uniform) const;
  bool is_in_boundary_cell(BoxView coordinates) const;

  const Paving* paving_;
  const Region* region_;
  std::size_t drawn_ = 0;
  Point mean_;
  Matrix spread_;  // lower triangular; takes independent triangular variables on [-1, 1] to offsets from the mean
};

}  // namespace hullfit
