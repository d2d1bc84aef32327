#pragma once

#include "runtime/data/names.h"
#include "runtime/data/record.h"
#include "runtime/model/description.h"

namespace hullfit {

/// How the lines from `start` on are cut into cells: as the options say, or as fits their first few hundred best.
/// Throws `InputError` for a bad option, and if commas could be either separators or decimal marks.
Dialect choose_dialect(const Document& document, Cursor start, const TableOptions& options, const Wanted& wanted);

}  // namespace hullfit
