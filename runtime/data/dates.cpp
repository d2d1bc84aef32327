#include "runtime/data/dates.h"

#include <algorithm>
#include <chrono>
#include <vector>

#include "runtime/interval/decimal.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::size_t kLongestDate = 64;
constexpr int kFirstShortYear = 1930;  // as in spreadsheets

/// In English, German, French and Spanish.
constexpr std::array<std::array<std::string_view, 4>, 12> kMonths{{
    {"january", "januar", "janvier", "enero"},
    {"february", "februar", "février", "febrero"},
    {"march", "märz", "mars", "marzo"},
    {"april", "april", "avril", "abril"},
    {"may", "mai", "mai", "mayo"},
    {"june", "juni", "juin", "junio"},
    {"july", "juli", "juillet", "julio"},
    {"august", "august", "août", "agosto"},
    {"september", "september", "septembre", "septiembre"},
    {"october", "oktober", "octobre", "octubre"},
    {"november", "november", "novembre", "noviembre"},
    {"december", "dezember", "décembre", "diciembre"},
}};
constexpr std::array<std::string_view, 7> kWeekdays{"monday", "tuesday",  "wednesday", "thursday",
                                                    "friday", "saturday", "sunday"};

struct Zone {
  std::string_view name;
  int hours;
};

/// Only names that have one meaning: CST, IST and BST have several.
constexpr Zone kZones[] = {{"z", 0},   {"utc", 0},  {"gmt", 0},  {"cet", 1},  {"cest", 2}, {"eet", 2},  {"eest", 3},
                           {"jst", 9}, {"est", -5}, {"edt", -4}, {"mst", -7}, {"mdt", -6}, {"pst", -8}, {"pdt", -7}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; }
bool abbreviates(std::string_view word, std::string_view name) { return word.size() >= 3 && name.starts_with(word); }

int value_of(std::string_view digits) {
  int value = 0;
  for (const char digit : digits) value = 10 * value + (digit - '0');
  return value;
}

/// From 1; 0 unless the word begins the name of exactly one month.
int month_named(std::string_view word) {
  const auto fits = [&](const auto& names) {
    return std::ranges::any_of(names, [&](std::string_view name) { return abbreviates(word, name); });
  };
  if (std::ranges::count_if(kMonths, fits) != 1) return 0;
  return 1 + static_cast<int>(std::ranges::find_if(kMonths, fits) - kMonths.begin());
}

int full_year(int year) { return year >= 100 ? year : kFirstShortYear + (year + 100 - kFirstShortYear % 100) % 100; }

/// Takes a lower-case cell apart into a time, a month's name and other numbers, which then must make a date.
class DateParser {
 public:
  explicit DateParser(std::string_view text) : rest_(text) {}

  std::optional<WrittenDate> parse() {
    while (!rest_.empty()) {
      if (!(is_digit(rest_.front()) ? take_number() : is_letter(rest_.front()) ? take_word() : take_mark())) return {};
    }
    if (numbers_.empty() && month_ == 0) return has_time_ && marks_.empty() ? std::optional(date_) : std::nullopt;
    return hours_ <= 24 && (month_ > 0 ? arrange_around_month() : arrange_numbers()) ? std::optional(date_)
                                                                                     : std::nullopt;
  }

 private:
  std::string_view take_while(bool (*belongs)(char)) {
    const std::string_view run(rest_.begin(), std::ranges::find_if_not(rest_, belongs));
    rest_.remove_prefix(run.size());
    return run;
  }

  bool take(std::string_view text) {
    const bool is_there = rest_.starts_with(text);
    if (is_there) rest_.remove_prefix(text.size());
    return is_there;
  }

  bool take_mark() {
    const char mark = rest_.front();
    rest_.remove_prefix(1);
    if (mark == '-' || mark == '/' || mark == '.') marks_ += mark;
    return std::string_view("-/., _").find(mark) != std::string_view::npos;
  }

  bool take_word() {
    const std::string_view word = take_while(is_letter);
    if (word == "t" || word == "st" || word == "nd" || word == "rd" || word == "th") return !numbers_.empty();
    if (std::ranges::any_of(kWeekdays, [&](std::string_view name) { return abbreviates(word, name); })) return true;
    if (month_ != 0) return false;
    month_ = month_named(word);
    return month_ != 0;
  }

  bool take_number() {
    const std::string_view digits = take_while(is_digit);
    if (digits.size() == 8 && numbers_.empty() && take("t")) return take_compact(digits);
    if (digits.size() > 4) return false;
    // In 01/May/2022:10:00, the first colon only ends the year.
    const bool is_year = digits.size() == 4 && month_ != 0 && take(":");
    if (!is_year && rest_.starts_with(':')) return take_time(digits);
    numbers_.push_back(digits);
    return true;
  }

  /// 20220501T100000Z
  bool take_compact(std::string_view day) {
    numbers_ = {day.substr(0, 4), day.substr(4, 2), day.substr(6)};
    marks_ = "--";
    const std::string_view time = take_while(is_digit);
    return (time.size() == 4 || time.size() == 6) && finish_time(time.substr(0, 2), time.substr(2, 2), time.substr(4));
  }

  bool take_time(std::string_view first) {
    take(":");
    const std::string_view second = take_while(is_digit);
    if (second.size() != 2) return false;
    if (take(":")) {
      const std::string_view third = take_while(is_digit);
      return third.size() == 2 && finish_time(first, second, third);
    }
    // A stopwatch's 05:03.2 has no hours.
    const bool is_lap = numbers_.empty() && is_at_fraction();
    return is_lap ? finish_time("", first, second) : !is_at_fraction() && finish_time(first, second, "");
  }

  bool is_at_fraction() const { return rest_.size() > 1 && (rest_[0] == '.' || rest_[0] == ',') && is_digit(rest_[1]); }

  bool finish_time(std::string_view hours, std::string_view minutes, std::string_view seconds) {
    if (has_time_ || (!hours.empty() && value_of(minutes) > 59) || value_of(seconds) > 60) return false;
    has_time_ = true;
    hours_ = value_of(hours);
    Interval fraction;
    if (is_at_fraction()) {
      rest_.remove_prefix(1);
      fraction = enclose_decimal("0." + std::string(take_while(is_digit))).value();
    }
    const std::optional<int> offset = take_half_of_day() ? take_zone() : std::nullopt;
    const int whole = 60 * (60 * hours_ + value_of(minutes) - offset.value_or(0)) + value_of(seconds);
    date_.seconds = fraction == Interval{} ? Interval::point(whole) : Interval::point(whole) + fraction;
    return offset.has_value();
  }

  bool take_half_of_day() {
    take(" ");
    const bool is_afternoon = take("pm") || take("p.m.");
    if (!is_afternoon && !take("am") && !take("a.m.")) return true;
    if (hours_ > 12) return false;
    hours_ = hours_ % 12 + (is_afternoon ? 12 : 0);
    return true;
  }

  /// The minutes by which the zone is ahead of UTC; 0 if none is given.
  std::optional<int> take_zone() {
    take(" ");
    const std::string_view word(rest_.begin(), std::ranges::find_if_not(rest_, is_letter));
    const Zone* zone = std::ranges::find(kZones, word, &Zone::name);
    if (zone != std::end(kZones) && take(word) && zone->hours != 0) return 60 * zone->hours;
    // Without a date, 10:00-11:00 is a span of time.
    if (numbers_.empty() || (!rest_.starts_with('+') && !rest_.starts_with('-'))) return 0;
    const int sign = take("+") ? 1 : (take("-"), -1);
    std::string digits(take_while(is_digit));
    digits += take(":") ? take_while(is_digit) : digits.size() <= 2 ? "00" : "";
    if (digits.size() < 3 || digits.size() > 4) return std::nullopt;
    const int offset = value_of(digits);
    return offset <= 1400 && offset % 100 < 60 ? std::optional(sign * (offset / 100 * 60 + offset % 100))
                                               : std::nullopt;
  }

  /// 1 May 2022, May 1 22, 2022-May-01, May 2022.
  bool arrange_around_month() {
    if (numbers_.size() == 1 && numbers_[0].size() == 4) numbers_.emplace_back("1");
    if (numbers_.size() != 2) return false;
    if (numbers_[0].size() == 4) std::swap(numbers_[0], numbers_[1]);
    date_.numbers = {full_year(value_of(numbers_[1])), month_, value_of(numbers_[0])};
    return numbers_[0].size() <= 2 && numbers_[1].size() % 2 == 0;
  }

  bool arrange_numbers() {
    if (numbers_.size() == 2 && numbers_[0].size() == 4 && numbers_[1].size() == 2 && marks_ == "-" && !has_time_) {
      numbers_.emplace_back("1");
      marks_ += '-';
    }
    if (numbers_.size() != 3 || marks_.size() != 2 || marks_[0] != marks_[1] || numbers_[1].size() > 2) return false;
    date_.numbers = {value_of(numbers_[0]), value_of(numbers_[1]), value_of(numbers_[2])};
    date_.needs_order = numbers_[0].size() <= 2;
    return date_.needs_order ? numbers_[2].size() % 2 == 0 : numbers_[0].size() == 4 && numbers_[2].size() <= 2;
  }

  std::string_view rest_;
  std::vector<std::string_view> numbers_;
  std::string marks_;
  int month_ = 0;
  int hours_ = 0;
  bool has_time_ = false;
  WrittenDate date_;
};

}  // namespace

std::optional<DateOrder> date_order_named(std::string_view name) {
  if (name == "dmy") return DateOrder::DayFirst;
  if (name == "mdy") return DateOrder::MonthFirst;
  return name == "ymd" ? std::optional(DateOrder::YearFirst) : std::nullopt;
}

std::optional<Interval> WrittenDate::days(DateOrder order) const {
  namespace chrono = std::chrono;
  const Interval part = seconds / Interval::point(24 * 60 * 60);
  if (!numbers) return part;
  auto [year, month, day] = *numbers;
  if (needs_order) {
    if (order != DateOrder::YearFirst) std::swap(year, day);
    if (order == DateOrder::MonthFirst) std::swap(month, day);
    year = full_year(year);
  }
  const chrono::year_month_day date = chrono::year(year) / month / day;
  if (day > 31 || !date.ok()) return std::nullopt;
  const auto count = chrono::sys_days(date) - chrono::sys_days(chrono::year(1899) / 12 / 30);
  const Interval whole = Interval::point(static_cast<double>(count.count()));
  return seconds == Interval{} ? whole : whole + part;
}

std::optional<WrittenDate> parse_date(std::string_view cell) {
  if (cell.size() > kLongestDate || std::ranges::count_if(cell, is_digit) < 3) return std::nullopt;
  // Folding also turns the narrow space before AM into a plain one.
  std::string text = is_ascii(cell) ? std::string(cell) : fold_case(cell);
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return DateParser(text).parse();
}

}  // namespace hullfit
