#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "runtime/data/data_source.h"
#include "runtime/data/names.h"

namespace hullfit {

struct Sheet {
  std::string name;
  std::string text;  ///< Tab-separated; each line is the row of the same number.
};

/// Whether the bytes are a zip archive, as .xlsx and .ods files are.
bool is_workbook(std::string_view bytes);

/// The sheet of this name, or the only one that could hold the wanted table. Throws `InputError`.
Sheet read_sheet(const BytesSource& workbook, const std::optional<std::string>& name, char decimal_mark,
                 const Wanted& wanted);

}  // namespace hullfit
