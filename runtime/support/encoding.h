#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace hullfit {

struct DecodedText {
  std::string text;  ///< Valid UTF-8 with no byte-order mark, NUL or form feed, in which every line break is "\n".
  std::string encoding;
  bool is_guess = false;  ///< Nothing in the bytes or the expected words told which code page this is.
};

/// Decodes a text file. Without a given `encoding`, it finds UTF-8, UTF-16 and UTF-32, with or without a mark.
/// Anything else is in the first common code page in which the `expected_words` occur, or else in Windows-1252.
/// Throws `InputError`, starting with `name`, for an unknown encoding or bytes that do not fit the encoding.
DecodedText decode_text(std::string bytes, const std::string& name, const std::optional<std::string>& encoding = {},
                        std::span<const std::string> expected_words = {});

}  // namespace hullfit
