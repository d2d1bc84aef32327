#pragma once

#include "runtime/figures/panel.h"
#include "runtime/search/search.h"

namespace hullfit {

/// Which cells of a mask a shape takes: all that it touches, or those whose centres it holds.
enum class Rounding : std::uint8_t { Outward, Nearest };

/// Adds to the mask the projection of a box, slanted or not, on two parameters. If they are the same, the projection
/// takes the mask's whole height. The panel's axes must be linear.
void cast_shadow(const PavingBox& box, std::size_t across, std::size_t up, const Panel& panel, Rounding rounding,
                 Mask& mask);

}  // namespace hullfit
