#pragma once

#include <optional>
#include <vector>

#include "runtime/data/table.h"
#include "runtime/model/description.h"

namespace hullfit {

Wanted wanted_by(const Description& model, std::size_t block);

/// The table's column for each of the model's `columns`; nothing for `$row`, those of other blocks and those that take
/// their `otherwise` meaning. Throws `InputError` for a column that is absent or not unique.
std::vector<std::optional<std::size_t>> match_columns(const Description& model, std::size_t block, const Table& table,
                                                      std::vector<Warning>& warnings);

}  // namespace hullfit
