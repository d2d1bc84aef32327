#pragma once

#include <string>
#include <string_view>

// The words by which the parts of a table are recognised.

namespace hullfit {

/// NaN, N/A and --, as various programs spell them.
bool is_missing_marker(std::string_view cell);
bool is_infinity_marker(std::string_view cell);

/// "Total", "Mean:" and the like, which head a row that sums up the others.
bool is_summary_word(std::string_view cell);

/// "END" and the like.
bool is_closing_word(std::string_view cell);

/// A line such as "12 rows" or "300 data points read".
bool is_count_of_rows(std::string_view line);

/// "of", "versus" and the like, which show that a line is a sentence.
bool is_linking_word(std::string_view cell);

/// "[nm]", "m/s", "kPa", "counts".
bool is_unit(std::string_view cell);

/// Equal for column names that differ only in case and spacing; an underscore counts as a space.
std::string name_key(std::string_view name);

}  // namespace hullfit
