#pragma once

#include <optional>
#include <string>
#include <string_view>

// Tables that no separator cuts into cells. Like a sheet, each is turned into tab-separated text, line for line.
// Each function gives nothing for text that is not of its kind.

namespace hullfit {

/// The rows of `tabular` and its kin, with or without the environment around them.
std::optional<std::string> cells_of_latex(std::string_view text);

/// The format of NASA's Infrared Processing and Analysis Center: bars in the header mark the columns.
std::optional<std::string> cells_of_ipac(std::string_view text);

/// Columns that only their alignment tells apart, since cells hold spaces or are blank.
std::optional<std::string> cells_of_fixed_width(std::string_view text);

}  // namespace hullfit
