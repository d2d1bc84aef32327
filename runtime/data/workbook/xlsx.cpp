#include <charconv>
#include <map>
#include <set>
#include <utility>

#include "runtime/data/sheet_text.h"
#include "runtime/data/table_limits.h"
#include "runtime/data/workbook/date_styles.h"
#include "runtime/data/workbook/sheets.h"

// Office Open XML, ECMA-376 part 1, section 18.

namespace hullfit {
namespace {

struct Relationships : XmlHandler {
  std::map<std::string, std::string, std::less<>> parts;  // by id
  std::string shared_strings;
  std::string styles;

  void open(std::string_view element, const Attributes& attributes) override {
    if (element != "Relationship") return;
    const std::string target(attributes["Target"]);
    const std::string part = target.starts_with('/') ? target : "xl/" + target;
    parts.emplace(attributes["Id"], part);
    if (attributes["Type"].ends_with("/sharedStrings")) shared_strings = part;
    if (attributes["Type"].ends_with("/styles")) styles = part;
  }
};

struct SheetList : XmlHandler {
  struct Entry {
    std::string name;
    std::string id;
    bool is_hidden = false;
  };
  std::vector<Entry> entries;
  bool counts_from_1904 = false;
  bool asks_for_calculation = false;

  void open(std::string_view element, const Attributes& attributes) override {
    if (element == "workbookPr") counts_from_1904 |= is_true(attributes["date1904"]);
    if (element == "calcPr") asks_for_calculation = is_true(attributes["fullCalcOnLoad"]);
    if (element != "sheet") return;
    if (entries.size() == kMaxTablesInFile) fail_as_damaged("endless sheets");
    const std::string_view state = attributes["state"];
    entries.push_back({std::string(attributes["name"]), std::string(attributes["id"]), state.ends_with("idden")});
  }
};

/// "_x000D_" is a carriage return. Only ASCII needs such escapes.
std::string unescaped(std::string_view text) {
  constexpr std::size_t kLength = 7;
  std::string result;
  while (!text.empty()) {
    unsigned char code = 0;
    const bool is_escape = text.starts_with("_x00") && text.size() >= kLength && text[kLength - 1] == '_' &&
                           std::from_chars(&text[4], &text[6], code, 16).ptr == &text[6] && code < 0x80;
    result += !is_escape ? text.front() : code < ' ' ? ' ' : static_cast<char>(code);
    text.remove_prefix(is_escape ? kLength : 1);
  }
  return result;
}

/// Gathers the runs `t` of a text and the value `v` of a cell, without the phonetic guides `rPh`.
class ContentHandler : public XmlHandler {
 public:
  void open(std::string_view element, const Attributes& /*attributes*/) override {
    if (element == "rPh") is_phonetic_ = true;
    is_content_ = (element == "t" || element == "v") && !is_phonetic_;
  }

  void close(std::string_view element) override {
    if (element == "rPh") is_phonetic_ = false;
    is_content_ = false;
  }

  void text(std::string_view piece) override {
    if (is_content_) append_limited(content_, piece);
  }

 protected:
  std::string take_content() { return std::exchange(content_, {}); }

 private:
  std::string content_;
  bool is_content_ = false;
  bool is_phonetic_ = false;
};

struct SharedStrings : ContentHandler {
  std::vector<std::string> cells;

  void close(std::string_view element) override {
    ContentHandler::close(element);
    if (element == "si") cells.push_back(text_cell(unescaped(take_content())));
  }
};

class Worksheet : public ContentHandler {
 public:
  /// In the columns of `placeholders`, the 0 that a formula has for its result is none.
  Worksheet(const SharedStrings& strings, const DateStyles& styles, SheetWriter& writer,
            std::set<std::size_t> placeholders = {})
      : strings_(strings), styles_(styles), writer_(writer), placeholders_(std::move(placeholders)) {}

  /// The columns that have formulas, and 0 for the result of each.
  std::set<std::size_t> columns_of_zeros() const {
    std::set<std::size_t> columns;
    for (const auto& [column, has_result] : formula_columns_) {
      if (!has_result) columns.insert(column);
    }
    return columns;
  }

  void open(std::string_view element, const Attributes& attributes) override {
    ContentHandler::open(element, attributes);
    if (element == "row") {
      row_ = parse_count(attributes["r"], row_ + 1);
      column_ = 0;
      if (row_ == 0) fail_as_damaged("a row out of place");
    } else if (element == "c") {
      column_ = column_of(attributes["r"]);
      type_ = attributes["t"];
      style_ = parse_count(attributes["s"], 0);
      has_formula_ = false;
    } else if (element == "f") {
      has_formula_ = true;
    }
  }

  void close(std::string_view element) override {
    ContentHandler::close(element);
    if (element == "c") writer_.add_cells(column_ - 1, 1, cell(take_content()));
    if (element == "row") writer_.end_rows(row_ - 1, 1);
  }

 private:
  /// "AB12" is in column 28; a cell without an address follows the one before.
  std::size_t column_of(std::string_view address) const {
    std::size_t column = 0;
    for (const char letter : address.substr(0, 4)) {
      if (letter < 'A' || letter > 'Z') break;
      column = 26 * column + (letter - 'A' + 1);
    }
    return column == 0 ? column_ + 1 : column;
  }

  std::string cell(const std::string& content) {
    if (has_formula_ && !content.empty()) formula_columns_[column_] |= content != "0";
    if (has_formula_ && placeholders_.contains(column_)) return std::string(kUncalculated);
    if (content.empty()) return std::string(has_formula_ && type_ != "str" ? kUncalculated : "");
    if (type_.empty() || type_ == "n") return styles_.cell(content, style_, writer_);
    if (type_ == "b") return is_true(content) ? "TRUE" : "FALSE";
    if (type_ != "s") return text_cell(unescaped(content));
    const std::size_t index = parse_count(content, 0);
    if (index >= strings_.cells.size()) fail_as_damaged("a text is missing");
    return strings_.cells[index];
  }

  const SharedStrings& strings_;
  const DateStyles& styles_;
  SheetWriter& writer_;
  std::set<std::size_t> placeholders_;
  std::map<std::size_t, bool> formula_columns_;  // whether some result is not 0
  std::size_t style_ = 0;
  std::size_t row_ = 0;  // from 1, like the column
  std::size_t column_ = 0;
  std::string type_;
  bool has_formula_ = false;
};

}  // namespace

void read_xlsx(Archive& archive, SheetWriter& writer) {
  Relationships relationships;
  archive.parse("xl/_rels/workbook.xml.rels", relationships);
  SheetList sheets;
  archive.parse("xl/workbook.xml", sheets);
  SharedStrings strings;
  if (archive.has(relationships.shared_strings)) archive.parse(relationships.shared_strings, strings);
  DateStyles styles(sheets.counts_from_1904);
  if (archive.has(relationships.styles)) archive.parse(relationships.styles, styles);
  for (const SheetList::Entry& entry : sheets.entries) {
    if (!writer.begin_sheet(entry.name, entry.is_hidden)) continue;
    Worksheet worksheet(strings, styles, writer);
    archive.parse(relationships.parts[entry.id], worksheet);
    // A program that cannot calculate writes 0 for every result, and asks the spreadsheet to do it.
    if (!sheets.asks_for_calculation || worksheet.columns_of_zeros().empty()) continue;
    writer.restart_sheet();
    Worksheet marked(strings, styles, writer, worksheet.columns_of_zeros());
    archive.parse(relationships.parts[entry.id], marked);
  }
}

}  // namespace hullfit
