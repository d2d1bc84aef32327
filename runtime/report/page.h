#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hullfit {

/// Lays out text for a terminal: headings, wrapped paragraphs and aligned tables.
class Page {
 public:
  enum class Style : char { Plain, Strong, Warning };
  using Row = std::vector<std::string>;

  explicit Page(bool colour) : colour_(colour) {}

  /// Separates sections by one empty line, however often it is called.
  void gap();
  /// Wraps the text; lines after the first are indented.
  void paragraph(std::string_view text, Style style = Style::Plain);
  /// `alignment` has an 'l' or an 'r' for each column; its last letter serves for any further columns.
  void table(const std::vector<Row>& rows, std::string_view alignment, int indent = 2, Style style = Style::Plain);

  const std::string& text() const { return text_; }

 private:
  void line(std::string_view text, Style style);

  bool colour_;
  std::string text_;
};

}  // namespace hullfit
