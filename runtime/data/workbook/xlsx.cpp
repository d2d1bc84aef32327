#include <map>
#include <utility>

#include "runtime/data/sheet_text.h"
#include "runtime/data/table_limits.h"
#include "runtime/data/workbook/sheets.h"

// Office Open XML, ECMA-376 part 1, section 18.

namespace hullfit {
namespace {

struct Relationships : XmlHandler {
  std::map<std::string, std::string, std::less<>> parts;  // by id
  std::string shared_strings;

  void open(std::string_view element, const Attributes& attributes) override {
    if (element != "Relationship") return;
    const std::string target(attributes["Target"]);
    const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    parts.emplace(attributes["Id"], part);
    if (attributes["Type"].ends_with("/sharedStrings")) shared_strings = part;
  }
};

struct SheetList : XmlHandler {
  struct Entry {
    std::string name;
    std::string id;
    bool is_hidden = false;
  };
  std::vector<Entry> entries;

  void open(std::string_view element, const Attributes& attributes) override {
    if (element != "sheet") return;
    if (entries.size() == kMaxTablesInFile) fail_as_damaged("endless sheets");
    const std::string_view state = attributes["state"];
    entries.push_back({std::string(attributes["name"]), std::string(attributes["id"]), state.ends_with("idden")});
  }
};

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
    if (element == "si") cells.push_back(text_cell(take_content()));
  }
};

class Worksheet : public ContentHandler {
 public:
  Worksheet(const SharedStrings& strings, SheetWriter& writer) : strings_(strings), writer_(writer) {}

  void open(std::string_view element, const Attributes& attributes) override {
    ContentHandler::open(element, attributes);
    if (element == "row") {
      row_ = parse_count(attributes["r"], row_ + 1);
      column_ = 0;
      if (row_ == 0) fail_as_damaged("a row out of place");
    } else if (element == "c") {
      column_ = column_of(attributes["r"]);
      type_ = attributes["t"];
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

  std::string cell(const std::string& content) const {
    if (content.empty()) return std::string(has_formula_ && type_ != "str" ? kUncalculated : "");
    if (type_.empty() || type_ == "n") return writer_.number(content);
    if (type_ == "b") return content == "0" ? "FALSE" : "TRUE";
    if (type_ != "s") return text_cell(content);
    const std::size_t index = parse_count(content, 0);
    if (index >= strings_.cells.size()) fail_as_damaged("a text is missing");
    return strings_.cells[index];
  }

  const SharedStrings& strings_;
  SheetWriter& writer_;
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
  for (const SheetList::Entry& entry : sheets.entries) {
    if (!writer.begin_sheet(entry.name, entry.is_hidden)) continue;
    Worksheet worksheet(strings, writer);
    archive.parse(relationships.parts[entry.id], worksheet);
  }
}

}  // namespace hullfit
