#pragma once

#include "runtime/search/policy.h"

namespace hullfit {

/// Where a region's parameters are strongly correlated, replaces it by a fresh zone in a frame that undoes the
/// correlation. Paving it again there takes far fewer cells than going on would.
void reframe_where_useful(Paving& paving, const Policy& policy, Workers& workers);

}  // namespace hullfit
