#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hullfit {

inline constexpr char32_t kInvalidCharacter = 0xFFFFFFFF;

bool is_ascii(std::string_view text);

/// Removes and returns the first character of text that is not empty; `kInvalidCharacter` for a byte that starts none.
char32_t take_character(std::string_view& text);

/// The offset of the first byte that is not part of a UTF-8 character.
std::optional<std::size_t> find_invalid_utf8(std::string_view text);

/// Normalisation form C, in which accents are composed. Invalid UTF-8 is returned as it is.
std::string to_nfc(std::string_view text);

/// A key that is equal for texts that differ only in case, or in look-alikes such as the micro sign and mu.
std::string fold_case(std::string_view text);

/// The number of terminal cells that the text takes.
std::size_t display_width(std::string_view text);

}  // namespace hullfit
