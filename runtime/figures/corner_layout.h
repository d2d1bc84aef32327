#pragma once

#include <span>
#include <string>
#include <vector>

#include "runtime/figures/figures.h"
#include "runtime/figures/panel.h"

// The triangle of panels that both kinds of corner plot are drawn on.

namespace hullfit {

inline constexpr std::size_t kMostParametersInCorner = 8;

/// The panel of two parameters; on the diagonal they are the same.
struct CornerTile {
  std::size_t across;
  std::size_t up;
  Panel panel;
  Panel::Labels labels;

  bool is_diagonal() const { return across == up; }
};

/// `scales` has one for each of the parameters. `diagonal` is the upright axis of the panels of one parameter.
std::vector<CornerTile> lay_out_corner(std::span<const std::size_t> parameters, std::span<const Scale> scales,
                                       const Scale& diagonal);

/// `free_count` is the number of parameters that could have been shown.
Figure finish_corner(std::span<const CornerTile> tiles, const Legend& legend, std::string caption,
                     std::size_t free_count);

}  // namespace hullfit
