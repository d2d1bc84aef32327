#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hullfit {

/// Takes the paragraphs and tables of a report, so that every medium says the same.
class Page {
 public:
  enum class Style : char { Plain, Strong, Warning };
  using Row = std::vector<std::string>;

  virtual ~Page() = default;

  /// Separates sections, once however often it is called.
  virtual void gap() = 0;
  virtual void paragraph(std::string_view text, Style style = Style::Plain) = 0;
  /// `alignment` has an 'l' or an 'r' for each column; its last letter serves for any further columns.
  virtual void table(const std::vector<Row>& rows, std::string_view alignment, int indent = 2,
                     Style style = Style::Plain) = 0;
};

/// Lays out text for a terminal: wrapped paragraphs and aligned tables.
class TerminalPage : public Page {
 public:
  explicit TerminalPage(bool colour) : colour_(colour) {}

  void gap() override;
  /// Lines after the first are indented.
  void paragraph(std::string_view text, Style style = Style::Plain) override;
  void table(const std::vector<Row>& rows, std::string_view alignment, int indent = 2,
             Style style = Style::Plain) override;

  const std::string& text() const { return text_; }

 private:
  void line(std::string_view text, Style style);

  bool colour_;
  std::string text_;
};

}  // namespace hullfit
