#include <set>

#include "runtime/data/sheet_text.h"
#include "runtime/data/workbook/sheets.h"

// OpenDocument 1.3 part 3, section 9.

namespace hullfit {
namespace {

bool is_cell(std::string_view element) { return element == "table-cell" || element == "covered-table-cell"; }

/// Comments, drawings and caches of links hold paragraphs and tables that are not cells.
bool is_aside(std::string_view element) {
  return element == "annotation" || element == "frame" || element == "custom-shape" || element == "shapes" ||
         element == "dde-links" || element == "tracked-changes";
}

/// "PT10H05M00.5S" as "10:05:00.5"; empty for any other form.
std::string clock_text(std::string_view duration) {
  std::string text;
  if (!duration.starts_with("PT")) return text;
  duration.remove_prefix(2);
  for (const char unit : {'H', 'M', 'S'}) {
    const std::size_t end = duration.find(unit);
    if (end == std::string_view::npos) return "";
    const std::string_view number = duration.substr(0, end);
    text.append(unit == 'H' ? "" : ":").append(number.substr(0, number.find('.')).size() < 2 ? "0" : "").append(number);
    duration.remove_prefix(end + 1);
  }
  return text;
}

class Content : public XmlHandler {
 public:
  explicit Content(SheetWriter& writer) : writer_(writer) {}

  void open(std::string_view element, const Attributes& attributes) override {
    // Whatever stands in a cell beside its paragraphs is a drawing that is anchored there.
    const bool is_drawing = is_in_cell_ && !is_in_paragraph_ && element != "p";
    if (aside_depth_ > 0 || is_aside(element) || is_drawing) {
      ++aside_depth_;
    } else if (element == "style") {
      style_ = attributes["name"];
    } else if (element == "table-properties" && attributes["display"] == "false") {
      hidden_styles_.insert(style_);
    } else if (element == "table") {
      writer_.begin_sheet(attributes["name"], hidden_styles_.contains(attributes["style-name"]));
      row_ = 0;
    } else if (element == "table-row") {
      row_count_ = parse_count(attributes["number-rows-repeated"], 1);
      column_ = 0;
    } else if (is_cell(element)) {
      open_cell(attributes);
    } else if (element == "p" || element == "s" || element == "tab" || element == "line-break") {
      is_in_paragraph_ |= element == "p";
      has_value_ = true;
      if (!shown_.empty()) append_limited(shown_, " ");
    }
  }

  void close(std::string_view element) override {
    if (aside_depth_ > 0) {
      --aside_depth_;
    } else if (element == "p") {
      is_in_paragraph_ = false;
    } else if (is_cell(element)) {
      is_in_cell_ = false;
      if (has_formula_ && !has_value_ && shown_.empty()) shown_ = kUncalculated;
      // An error is stored as the value 0, and shown as "#DIV/0!" or "Err:502".
      const bool is_error =
          has_formula_ && (shown_.starts_with("Err:") || (shown_.starts_with('#') && shown_ != "###"));
      writer_.add_cells(column_, column_count_, stored_.empty() || is_error ? text_cell(shown_) : stored_);
      column_ += column_count_;
    } else if (element == "table-row") {
      writer_.end_rows(row_, row_count_);
      row_ += row_count_;
    }
  }

  void text(std::string_view piece) override {
    if (is_in_paragraph_ && aside_depth_ == 0) append_limited(shown_, piece);
  }

 private:
  void open_cell(const Attributes& attributes) {
    column_count_ = parse_count(attributes["number-columns-repeated"], 1);
    has_formula_ = !attributes["formula"].empty();
    is_in_cell_ = true;
    shown_.clear();
    const std::string_view type = attributes["value-type"];
    has_value_ = !type.empty();
    if (type == "float" || type == "percentage" || type == "currency") {
      stored_ = writer_.number(attributes["value"]);
    } else if (type == "boolean") {
      stored_ = is_true(attributes["boolean-value"]) ? "TRUE" : "FALSE";
    } else if (type == "time") {
      stored_ = text_cell(clock_text(attributes["time-value"]));
    } else {
      stored_ = text_cell(attributes[type == "date" ? "date-value" : "string-value"]);
    }
  }

  SheetWriter& writer_;
  int aside_depth_ = 0;
  std::size_t row_ = 0;
  std::size_t row_count_ = 1;
  std::size_t column_ = 0;
  std::size_t column_count_ = 1;
  std::string stored_;  // the cell's value, which is not rounded for display
  std::string shown_;
  std::string style_;
  std::set<std::string, std::less<>> hidden_styles_;
  bool has_formula_ = false;
  bool has_value_ = false;
  bool is_in_cell_ = false;
  bool is_in_paragraph_ = false;
};

}  // namespace

void read_ods(Archive& archive, SheetWriter& writer) {
  Content content(writer);
  archive.parse("content.xml", content);
}

}  // namespace hullfit
