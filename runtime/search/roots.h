#pragma once

#include <optional>

#include "runtime/search/islands.h"
#include "runtime/search/judge.h"

namespace hullfit {

/// Tries to prove that a solution lies very near `point`, where that takes exact equations to hold, which no
/// floating-point number may do. There may be fewer equations than parameters. `extent` gives the problem's scale.
std::optional<Witness> prove_root_near(Judge& judge, const Point& point, BoxView extent);

}  // namespace hullfit
