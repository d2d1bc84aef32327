#include "runtime/data/plain_rows.h"

#include "runtime/data/table_limits.h"

namespace hullfit {

PlainRows::PlainRows(Dialect dialect) {
  constexpr std::uint64_t kNotPlain = kMaxTableLineBytes;
  for (auto& row : tolls_) row.fill(kNotPlain);
  if (!dialect.is_delimited() && dialect.style != Dialect::Style::Spaces) return;

  for (char digit = '0'; digit <= '9'; ++digit) classes_[digit] = kDigit;
  classes_['+'] = classes_['-'] = classes_['.'] = classes_[','] = kSign;
  classes_['e'] = classes_['E'] = kLetter;
  classes_[static_cast<unsigned char>(dialect.separator)] = kSeparator;
  for (const Class before : {kDigit, kSign, kLetter, kSeparator}) tolls_[before][kDigit] = 0;
  for (const Class before : {kDigit, kLetter, kSeparator}) tolls_[before][kSign] = 0;
  tolls_[kDigit][kLetter] = 0;
  tolls_[kDigit][kSeparator] = 1;
  if (!dialect.is_delimited()) tolls_[kSeparator][kSeparator] = 0;
}

Cursor PlainRows::skip(std::string_view text, Cursor start, std::size_t cells) const {
  while (start.offset < text.size()) {
    const std::string_view rest = text.substr(start.offset, kMaxTableLineBytes);
    const std::size_t size = rest.find('\n');
    if (size == std::string_view::npos) break;
    // A sum has no branches, which the lengths of the cells would defeat.
    std::uint64_t sum = 0;
    Class before = kSeparator;
    for (const unsigned char c : rest.substr(0, size)) {
      sum += tolls_[before][classes_[c]];
      before = classes_[c];
    }
    if (sum + tolls_[before][kSeparator] != cells) break;
    start = {start.offset + size + 1, start.line + 1};
  }
  return start;
}

}  // namespace hullfit
