#pragma once

#include "runtime/search/strategy/policy.h"

namespace hullfit {

/// Where a region's parameters are strongly correlated, replaces it by a fresh subpaving in a frame that undoes the
/// correlation. Paving it again there takes far fewer cells than going on would.
void precondition_where_useful(Paving& paving, const Policy& policy, Workers& workers);

}  // namespace hullfit
