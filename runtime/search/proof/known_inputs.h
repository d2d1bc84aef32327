#pragma once

#include "runtime/search/proof/criteria.h"

namespace hullfit {

/// Computes the parts of the criterion's formulas that are known before the search, into its constants and records.
/// `data` is null for a requirement.
void store_inputs(const Problem& problem, const DataSet* data, Criterion& criterion);

}  // namespace hullfit
