#include "runtime/data/numbers.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/data/rows.h"
#include "runtime/data/sheet_text.h"
#include "runtime/data/vocabulary.h"
#include "runtime/interval/decimal.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

/// How many cells speak for each decimal mark.
struct Tally {
  std::size_t points = 0;
  std::size_t commas = 0;
  bool has_both_marks = false;      // 1,234.5
  bool has_doubtful_point = false;  // 1.234
  bool has_doubtful_comma = false;  // 1,234

  bool has_hundreds = false;  // 999

  void add(std::string_view cell) {
    has_hundreds |= cell.size() == 3 && cell.find_first_not_of("0123456789") == std::string_view::npos;
    const MarkEvidence evidence = mark_evidence(cell);
    if (evidence == MarkEvidence::Doubtful) {
      has_doubtful_point |= cell.find('.') != std::string_view::npos;
      has_doubtful_comma |= cell.find(',') != std::string_view::npos;
    }
    points += evidence == MarkEvidence::Point || evidence == MarkEvidence::GroupedPoint ? 1 : 0;
    commas += evidence == MarkEvidence::Comma || evidence == MarkEvidence::GroupedComma ? 1 : 0;
    has_both_marks |= evidence == MarkEvidence::GroupedPoint || evidence == MarkEvidence::GroupedComma;
  }
};

bool may_have_comma_in_cell(const Table& table) {
  const Layout& layout = table.layout;
  const std::string_view rows = std::string_view(table.document.text).substr(0, layout.end.offset);
  return rows.find(layout.dialect.separator == ',' ? '"' : ',', layout.begin.offset) != std::string_view::npos;
}

std::vector<Tally> tally_columns(const Table& table, bool has_commas) {
  std::vector<Tally> tallies(table.layout.width);
  for (RowReader rows(table); rows.next();) {
    for (std::size_t column = 0; column < std::min(tallies.size(), rows.row().cells.size()); ++column) {
      tallies[column].add(rows.row().cells[column]);
      // With no commas about, one true decimal point settles every column.
      if (!has_commas && tallies[column].points > 0) return tallies;
    }
  }
  return tallies;
}

bool is_finite(const CellNumber& number) {
  return std::isfinite(number.value.magnitude()) && std::isfinite(number.uncertainty.value_or(Interval{}).magnitude());
}

}  // namespace

NumberReader::NumberReader(const Table& table) : table_(table), usual_{table.decimal_mark.value_or('.')} {
  const char separator = table.layout.dialect.separator;
  const bool may_be_localised = table.is_text && (separator == ';' || separator == '\t');
  const bool has_commas = may_have_comma_in_cell(table);
  if (table.decimal_mark || !(has_commas || may_be_localised)) return;
  const std::vector<Tally> tallies = tally_columns(table, has_commas);
  const bool table_has_points = std::ranges::any_of(tallies, [](const Tally& tally) { return tally.points > 0; });
  const bool table_has_commas = std::ranges::any_of(tallies, [](const Tally& tally) { return tally.commas > 0; });
  for (const Tally& tally : tallies) {
    Convention& convention = conventions_.emplace_back();
    if (tally.points + tally.commas > 0) {
      convention.mark = tally.commas > tally.points ? ',' : '.';
    } else if (tally.has_doubtful_comma) {
      // Semicolons are used where the comma is the decimal mark, so there points elsewhere prove little.
      convention.mark = table_has_commas ? ',' : '.';
      convention.is_undecided =
          table_has_commas == table_has_points || tally.has_doubtful_point || (table_has_points && separator == ';');
    } else {
      // 1.002 next to 998 is more likely a thousand and two.
      const bool suggests_thousands = (table.is_text && table_has_commas) || (may_be_localised && tally.has_hundreds);
      convention.is_undecided = tally.has_doubtful_point && suggests_thousands && !table_has_points;
    }
    const bool has_thousands = convention.mark == '.' ? tally.has_doubtful_comma : tally.has_doubtful_point;
    convention.assumes_thousands = has_thousands && !tally.has_both_marks;
    // The numbers of a sheet or an array have true points, whatever texts stand among them.
    if (!table.is_text && convention.mark == ',' && tally.has_doubtful_point) convention = {};
  }
}

std::optional<CellNumber> NumberReader::read(const Record& row, std::size_t column) const {
  const std::string_view cell = row.cell(column);
  const Convention& rule = convention(column);
  if (rule.is_undecided && mark_evidence(cell) == MarkEvidence::Doubtful) return std::nullopt;
  auto number = read_number(cell, rule.mark);
  if (number) return is_finite(*number) ? number : std::nullopt;
  const auto date = parse_date(trim(cell));
  const auto days = date ? dates_in(column).days(*date) : std::nullopt;
  return days ? std::optional(CellNumber{*days}) : std::nullopt;
}

const DateColumn& NumberReader::dates_in(std::size_t column) const {
  return date_columns_.try_emplace(column, table_, column).first->second;
}

std::optional<Interval> NumberReader::read_plain(const Record& row, std::size_t column) const {
  if (const Convention& rule = convention(column); rule.mark == '.' && !rule.is_undecided) {
    if (const auto value = enclose_decimal(row.cell(column)); value && std::isfinite(value->magnitude())) {
      return Interval{value->lo, value->hi};
    }
  }
  const auto number = read(row, column);
  return number && !number->uncertainty ? std::optional(number->value) : std::nullopt;
}

void NumberReader::reject(const Record& row, std::size_t column) const {
  const std::string_view cell = trim(row.cell(column));
  const char mark = decimal_mark(column);
  if (convention(column).is_undecided && mark_evidence(cell) == MarkEvidence::Doubtful) {
    fail(row, column,
         R"(could have a decimal mark or a thousands separator; say which is the decimal mark by `with decimal ","` )"
         R"(or `with decimal "."`)");
  }
  if (read_number(cell, mark) || is_infinity_marker(cell)) {
    fail(row, column, "is too large to be a measurement; correct it, or write NaN to leave the row out");
  }
  if (classify_cell(cell) == CellKind::Number) {
    fail(row, column,
         fmt::format(R"(does not fit the column's decimal mark, "{}"; correct the cell, or give the mark by `with )"
                     R"(decimal "{}"`)",
                     mark, mark == '.' ? ',' : '.'));
  }
  if (cell == kUncalculated) {
    fail(row, column,
         "is a formula that was saved without its result; open the workbook in a spreadsheet, recalculate it and save "
         "it");
  }
  if (const auto date = parse_date(cell)) fail(row, column, dates_in(column).complaint(*date));
  fail(row, column,
       "is not a number; correct it, write NaN if it is missing, or start a line that is no row with '# '");
}

void NumberReader::fail(const Record& row, std::size_t column, const std::string& complaint) const {
  const std::string_view cell = row.cell(column);
  std::string place = fmt::format("{}:{}", table_.document.name, row.start.line);
  if (table_.is_text && !cell.empty()) {
    const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
    const std::string_view before = row.text.substr(0, cell.data() - row.text.data());
    place += fmt::format(":{}", 1 + std::ranges::count_if(before, starts_character));
  }
  throw InputError(fmt::format("{}: error: '{}' in {} {}", terminal_safe(place), excerpt(cell),
                               table_.describe_column(column), complaint));
}

std::optional<Warning> NumberReader::doubt_about(std::size_t column) const {
  if (has_dates(column) && dates_in(column).midnight_line() != 0) {
    return Warning{"midnight_passed",
                   fmt::format("In {} of {}, the time falls back on line {}. If a new day began there, add the date.",
                               table_.describe_column(column), terminal_safe(table_.document.name),
                               dates_in(column).midnight_line())};
  }
  if (!convention(column).assumes_thousands) return std::nullopt;
  const char mark = decimal_mark(column);
  return Warning{"thousands_assumed",
                 fmt::format(R"(In {} of {}, cells like 1{}234 were read as 1234, because other cells have "{}" as )"
                             R"(their decimal mark. Confirm this by `with decimal "{}"`.)",
                             table_.describe_column(column), terminal_safe(table_.document.name),
                             mark == '.' ? ',' : '.', mark, mark)};
}

bool is_missing(std::string_view cell) {
  const CellKind kind = classify_cell(cell);
  return kind == CellKind::Empty || kind == CellKind::Missing;
}

}  // namespace hullfit
