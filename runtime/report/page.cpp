#include "runtime/report/page.h"

#include <algorithm>

namespace hullfit {
namespace {

constexpr std::size_t kLineWidth = 100;

/// In characters: UTF-8 continuation bytes do not count.
std::size_t width_of(std::string_view text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xc0) != 0x80; });
}

/// A short quotation counts as one word, so that what the user is told to type stays on one line.
std::string_view first_word(std::string_view text) {
  const std::size_t closing = text.starts_with('\'') ? text.find('\'', 1) : 0;
  return text.substr(0, text.find(' ', closing < kLineWidth / 2 ? closing : 0));
}

}  // namespace

void TerminalPage::line(std::string_view text, Style style) {
  const bool styled = colour_ && style != Style::Plain;
  if (styled) text_ += style == Style::Strong ? "\x1b[1m" : "\x1b[33m";
  text_ += text.substr(0, text.find_last_not_of(' ') + 1);
  text_ += styled ? "\x1b[0m\n" : "\n";
}

void TerminalPage::gap() {
  if (!text_.empty() && !text_.ends_with("\n\n")) text_ += '\n';
}

void TerminalPage::paragraph(std::string_view text, Style style) {
  std::string current;
  while (!text.empty()) {
    const std::string_view word = first_word(text);
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    if (!current.empty() && width_of(current) + width_of(word) > kLineWidth) {
      line(current, style);
      current = "  ";
    }
    current.append(word).append(" ");
  }
  line(current, style);
}

void TerminalPage::table(const std::vector<Row>& rows, std::string_view alignment, int indent, Style style) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width_of(row[i]));
  }
  for (const Row& row : rows) {
    std::string text(indent, ' ');
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (widths[i] == 0) continue;
      const std::string padding(widths[i] - width_of(row[i]), ' ');
      text += alignment[std::min(i, alignment.size() - 1)] == 'r' ? padding + row[i] : row[i] + padding;
      text += "   ";
    }
    line(text, style);
  }
}

}  // namespace hullfit
