#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace hullfit {

/// The candidate that `name` is most likely a slip for, if any is close enough. The first wins a tie.
std::optional<std::string> closest_name(std::string_view name, std::span<const std::string> candidates);

/// "; did you mean 'tau'?" to end a message with, or nothing.
std::string did_you_mean(std::string_view name, std::span<const std::string> candidates);

/// Valid UTF-8 on one line: control characters, direction overrides and invalid bytes are spelt out, as in "\x1b".
std::string terminal_safe(std::string_view text);

/// Someone's text for a message: terminal-safe, and cut short with "..." after so many characters.
std::string excerpt(std::string_view text, std::size_t characters = 60);

/// `"a", "b", ...`: excerpts of the first twenty.
std::string quoted_list(std::span<const std::string> texts);

/// Text as one CSV cell. If a spreadsheet would take it for a formula, an apostrophe goes before it.
/// Not for numbers: "-1" would become text.
std::string csv_cell(std::string_view text);

}  // namespace hullfit
