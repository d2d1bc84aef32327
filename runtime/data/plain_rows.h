#pragma once

#include <array>
#include <cstdint>

#include "runtime/data/record.h"

namespace hullfit {

/// Recognises, faster than by cutting them up, lines whose cells are only digits and signs and end in a digit.
class PlainRows {
 public:
  explicit PlainRows(Dialect dialect);

  /// The first line from `start` on that is not so many plain cells.
  Cursor skip(std::string_view text, Cursor start, std::size_t cells) const;

 private:
  enum Class : std::uint8_t { kOther, kDigit, kSign, kLetter, kSeparator };

  std::array<Class, 256> classes_{};
  /// For a class and the next: 1 where a cell ends, and more than any count where the line is not plain.
  std::array<std::array<std::uint64_t, 8>, 8> tolls_{};
};

}  // namespace hullfit
