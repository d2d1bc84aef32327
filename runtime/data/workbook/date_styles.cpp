#include "runtime/data/workbook/date_styles.h"

#include <fmt/core.h>

#include <chrono>
#include <cmath>

#include "runtime/interval/decimal.h"

// ECMA-376 part 1, sections 18.8.30 and 18.8.31 (number formats) and 18.17.4 (dates).

namespace hullfit {
namespace {

using Kind = DateStyles::Kind;

constexpr double kDaysFrom1900To1904 = 1462;
constexpr double kFirstOfMarch1900 = 61;  // before it, spreadsheets disagree about a leap day
constexpr double kYear10000 = 2'958'466;
constexpr std::int64_t kMillisecondsInDay = 86'400'000;

Kind built_in_kind(std::size_t id) {
  const auto is_from = [&](std::size_t first, std::size_t last) { return id >= first && id <= last; };
  if (is_from(18, 21) || is_from(32, 33) || is_from(45, 47)) return Kind::Time;
  return is_from(14, 22) || is_from(27, 36) || is_from(50, 58) ? Kind::Date : Kind::Number;
}

Kind kind_of(std::string_view code) {
  std::string letters;  // outside quotes and brackets
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || code[at] == '[') {
      if (code.substr(at, 2) == "[h" || code.substr(at, 3) == "[mm") letters += 'h';
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += code[at];
    }
  }
  const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
  if (has("#?") || letters == "Standard") return Kind::Number;
  if (has("dDyY")) return Kind::Date;
  return has("hHsS") ? Kind::Time : has("mM") ? Kind::Date : Kind::Number;
}

std::string clock_text(std::int64_t milliseconds) {
  const std::int64_t seconds = milliseconds / 1000;
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60) +
         (milliseconds % 1000 == 0 ? "" : fmt::format(".{:03}", milliseconds % 1000));
}

std::string date_text(std::int64_t milliseconds) {
  namespace chrono = std::chrono;
  const chrono::year_month_day date =
      chrono::sys_days(chrono::year(1899) / 12 / 30) + chrono::days(milliseconds / kMillisecondsInDay);
  const std::int64_t time = milliseconds % kMillisecondsInDay;
  return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day())) +
         (time == 0 ? "" : ' ' + clock_text(time));
}

}  // namespace

void DateStyles::open(std::string_view element, const Attributes& attributes) {
  if (element == "cellXfs") is_in_cell_styles_ = true;
  if (element == "numFmt") formats_[parse_count(attributes["numFmtId"], 0)] = kind_of(attributes["formatCode"]);
  if (element != "xf" || !is_in_cell_styles_) return;
  const std::size_t id = parse_count(attributes["numFmtId"], 0);
  styles_.push_back(formats_.contains(id) ? formats_.at(id) : built_in_kind(id));
}

void DateStyles::close(std::string_view element) {
  if (element == "cellXfs") is_in_cell_styles_ = false;
}

std::string DateStyles::cell(std::string_view stored, std::size_t style, const SheetWriter& writer) const {
  const Kind kind = style < styles_.size() ? styles_[style] : Kind::Number;
  const std::optional<double> number = kind == Kind::Number ? std::nullopt : nearest_double(stored);
  if (!number) return writer.number(stored);
  const double days = *number + (kind == Kind::Date && counts_from_1904_ ? kDaysFrom1900To1904 : 0);
  const double milliseconds = days * kMillisecondsInDay;
  // Some programs store only 15 digits.
  const bool is_whole = std::abs(milliseconds - std::round(milliseconds)) <= 5e-15 * milliseconds;
  if (is_whole && kind == Kind::Time && days < 1) return clock_text(std::llround(milliseconds));
  if (is_whole && kind == Kind::Date && days >= kFirstOfMarch1900 && days < kYear10000) {
    return date_text(std::llround(milliseconds));
  }
  return writer.number(fmt::format("{}", days));
}

}  // namespace hullfit
