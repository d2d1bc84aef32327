#include "runtime/data/cell.h"

#include <algorithm>
#include <array>

#include "runtime/data/dates.h"
#include "runtime/data/vocabulary.h"
#include "runtime/interval/decimal.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using namespace std::string_view_literals;

constexpr auto npos = std::string_view::npos;
constexpr std::array kWideSpaces{"\u00A0"sv, "\u2007"sv, "\u2009"sv, "\u200B"sv, "\u202F"sv, "\u3000"sv};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_digits(std::string_view text) { return std::ranges::all_of(text, is_digit); }
char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

/// For the commonest cells, `[+-]digits[mark digits][e[+-]digits]`: the mark, or 0 if there is none.
std::optional<char> mark_of_simple_number(std::string_view cell) {
  std::size_t at = 0;
  const auto take = [&](char a, char b) {
    const bool is_there = at < cell.size() && (cell[at] == a || cell[at] == b);
    if (is_there) ++at;
    return is_there;
  };
  const auto take_digits = [&] {
    const std::size_t start = at;
    while (at < cell.size() && is_digit(cell[at])) ++at;
    return at > start;
  };
  take('-', '+');
  if (!take_digits()) return std::nullopt;
  const char mark = take('.', ',') ? cell[at - 1] : '\0';
  if (mark != 0 && !take_digits()) return std::nullopt;
  if (take('e', 'E')) {
    take('-', '+');
    if (!take_digits()) return std::nullopt;
  }
  return at == cell.size() ? std::optional(mark) : std::nullopt;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  if (text.find(from) == npos) return;
  std::string result;
  std::size_t start = 0;
  for (std::size_t at = 0; (at = text.find(from, start)) != npos; start = at + from.size()) {
    result.append(text, start, at - start).append(to);
  }
  text = result.append(text, start);
}

/// Spells typographic signs and spaces in ASCII, and every plus-minus sign as "+-".
std::string in_ascii(std::string_view cell) {
  std::string text(trim(cell));
  if (!is_ascii(text)) {
    for (const auto minus : {"\u2212"sv, "\u2013"sv}) replace_all(text, minus, "-");
    for (const auto space : kWideSpaces) replace_all(text, space, " ");
    for (const char c : "+-.0123456789"sv) {
      const std::array full_width{'\xEF', '\xBC', static_cast<char>(c + 0x60)};
      replace_all(text, {full_width.data(), full_width.size()}, {&c, 1});
    }
    replace_all(text, "\u2019", "'");
    replace_all(text, "\u00B1", "+-");
  }
  replace_all(text, "+/-", "+-");
  return text;
}

/// The digits of a whole number that is plain, or has one of the `separators` between its groups of three.
std::optional<std::string> ungroup(std::string_view text, std::string_view separators) {
  const std::size_t first = std::ranges::find_if_not(text, is_digit) - text.begin();
  std::string digits(text.substr(0, first));
  if (first == text.size()) return digits;
  if (first == 0 || first > 3 || text[0] == '0' || separators.find(text[first]) == npos) return std::nullopt;
  for (std::size_t at = first; at < text.size(); at += 4) {
    const std::string_view group = text.substr(at + 1, 3);
    if (text[at] != text[first] || group.size() != 3 || !is_digits(group)) return std::nullopt;
    digits += group;
  }
  return digits;
}

/// The digits after the mark, which tables of constants space in threes: 6.674 30.
std::optional<std::string> fraction_digits(std::string_view text) {
  std::string digits;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (is_digit(text[at])) {
      digits += text[at];
    } else if (text[at] != ' ' || at % 4 != 3) {
      return std::nullopt;
    }
  }
  return digits;
}

struct Numeral {
  std::string digits;  // signed, with a point
  std::size_t decimals = 0;
  std::string exponent;  // empty, or "e" and a signed number

  std::optional<Interval> enclose() const { return enclose_decimal(digits + exponent); }
};

std::optional<std::string> parse_exponent(std::string_view text) {
  if (text.empty()) return "";
  if ("eEdD"sv.find(text.front()) == npos) return std::nullopt;
  return std::string(1, 'e').append(text.substr(1));
}

std::optional<Numeral> parse_numeral(std::string_view text, char mark) {
  Numeral numeral;
  if (text.starts_with('-') || text.starts_with('+')) {
    numeral.digits = text.front();
    text.remove_prefix(1);
  }
  const std::string_view mantissa = text.substr(0, text.find_first_of("eEdD+-"));
  const std::string_view exponent = text.substr(mantissa.size());
  const std::size_t point = std::min(mantissa.find(mark), mantissa.size());
  const std::string separators{' ', '\'', exponent.empty() ? other_mark(mark) : ' '};
  const auto whole = ungroup(mantissa.substr(0, point), separators);
  const auto fraction = fraction_digits(mantissa.substr(std::min(point + 1, mantissa.size())));
  if (!whole || !fraction || mantissa.ends_with(',')) return std::nullopt;
  numeral.digits += *whole + '.' + *fraction;
  numeral.decimals = fraction->size();
  if (const auto marked = parse_exponent(exponent)) {
    numeral.exponent = *marked;
  } else if (exponent.size() == 4 && whole->size() <= 1 && numeral.decimals >= 4) {
    numeral.exponent = 'e' + std::string(exponent);  // Fortran drops the letter from a three-digit exponent
  } else {
    return std::nullopt;
  }
  return numeral;
}

std::optional<CellNumber> with_uncertainty(const Numeral& value, const Numeral& uncertainty) {
  const auto centre = value.enclose();
  const auto bar = uncertainty.enclose();
  return centre && bar ? std::optional(CellNumber{*centre, bar}) : std::nullopt;
}

/// "1.2 +- 0.1", "(1.2 +- 0.1)e-3" and "1.2 +- 5%".
std::optional<CellNumber> read_plus_minus(std::string_view text, char mark) {
  std::optional<std::string> shared_exponent = "";
  if (const std::size_t close = text.find(')'); text.starts_with('(') && close != npos) {
    shared_exponent = parse_exponent(trim(text.substr(close + 1)));
    text = text.substr(1, close - 1);
  }
  const bool is_percent = text.ends_with('%');
  if (is_percent) text.remove_suffix(1);
  const std::size_t sign = text.find("+-");
  if (sign == npos || !shared_exponent) return std::nullopt;
  auto value = parse_numeral(trim(text.substr(0, sign)), mark);
  auto bar = parse_numeral(trim(text.substr(sign + 2)), mark);
  if (!value || !bar) return std::nullopt;
  value->exponent += *shared_exponent;
  bar->exponent += is_percent ? "e-2" : *shared_exponent;
  auto number = with_uncertainty(*value, *bar);
  if (number && is_percent) {
    number->uncertainty = *number->uncertainty * (number->value.lo < 0 ? -number->value : number->value);
  }
  return number;
}

/// "6.67430(15)e-11", in which the bracket counts units of the last digit, and "12.3(1.5)", in which it does not.
std::optional<CellNumber> read_concise(std::string_view text, char mark) {
  const std::size_t open = text.find('(');
  const std::size_t close = text.find(')', open);
  if (close == npos) return std::nullopt;
  const std::string_view bracket = text.substr(open + 1, close - open - 1);
  auto value = parse_numeral(trim(text.substr(0, open)), mark);
  auto bar = parse_numeral(bracket, mark);
  const auto exponent = parse_exponent(trim(text.substr(close + 1)));
  if (!value || !bar || !exponent || bracket.empty() || !is_digit(bracket.front())) return std::nullopt;
  if (!value->exponent.empty() || !bar->exponent.empty()) return std::nullopt;
  if (is_digits(bracket)) {
    bar->digits = std::string(value->decimals, '0').append(bracket);
    bar->digits.insert(bracket.size(), 1, '.');
  }
  value->exponent = bar->exponent = *exponent;
  return with_uncertainty(*value, *bar);
}

bool starts_like_a_number(std::string_view text) {
  const std::size_t first = text.find_first_not_of("+-.,(<>~ ");
  return first != npos && is_digit(text[first]);
}

bool is_numberlike(std::string_view text) {
  const auto letters = std::ranges::count_if(text, [](unsigned char c) { return c >= 'A'; });
  const bool is_reciprocal_unit = text.starts_with("1/") && letters > 0;
  return letters <= std::ranges::count_if(text, is_digit) && !is_reciprocal_unit;
}

}  // namespace

CellKind classify_cell(std::string_view cell) {
  if (cell.empty()) return CellKind::Empty;
  if (mark_of_simple_number(cell)) return CellKind::Number;
  cell = trim(cell);
  if (cell.empty()) return CellKind::Empty;
  if (is_missing_marker(cell)) return CellKind::Missing;
  if (is_infinity_marker(cell)) return CellKind::Numberlike;
  const auto word_or_date = [&] { return parse_date(cell) ? CellKind::Numberlike : CellKind::Word; };
  if (cell.front() >= 'A' && cell.front() <= 'z') return word_or_date();
  const std::string text = in_ascii(cell);
  if (!starts_like_a_number(text)) return CellKind::Word;
  if (read_number(text, '.') || read_number(text, ',')) return CellKind::Number;
  return is_numberlike(text) ? CellKind::Numberlike : word_or_date();
}

std::optional<CellNumber> read_number(std::string_view cell, char decimal_mark) {
  if (decimal_mark == '.') {
    if (const auto value = enclose_decimal(cell)) return CellNumber{*value};
  } else if (const auto mark = mark_of_simple_number(cell); mark && mark != '.') {
    std::string numeral(cell);
    std::ranges::replace(numeral, ',', '.');
    return CellNumber{enclose_decimal(numeral).value()};
  }
  const std::string text = in_ascii(cell);
  if (text.find("+-") != npos) return read_plus_minus(text, decimal_mark);
  if (text.find('(') != npos) return read_concise(text, decimal_mark);
  const auto numeral = parse_numeral(text, decimal_mark);
  const auto value = numeral ? numeral->enclose() : std::nullopt;
  return value ? std::optional(CellNumber{*value}) : std::nullopt;
}

MarkEvidence mark_evidence(std::string_view cell) {
  if (const auto mark = mark_of_simple_number(cell)) {
    if (mark == '\0') return MarkEvidence::None;
    const bool could_be_thousands = cell.size() - cell.find(*mark) == 4;
    if (!could_be_thousands) return mark == '.' ? MarkEvidence::Point : MarkEvidence::Comma;
  }
  const auto with_point = read_number(cell, '.');
  const auto with_comma = read_number(cell, ',');
  if (with_point == with_comma) return MarkEvidence::None;
  if (!with_comma) return cell.find(',') == npos ? MarkEvidence::Point : MarkEvidence::GroupedPoint;
  if (!with_point) return cell.find('.') == npos ? MarkEvidence::Comma : MarkEvidence::GroupedComma;
  return MarkEvidence::Doubtful;
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    while (text.starts_with(' ') || text.starts_with('\t')) text.remove_prefix(1);
    while (text.ends_with(' ') || text.ends_with('\t')) text.remove_suffix(1);
    if (text.empty() || ((text.front() | text.back()) & 0x80) == 0) break;
    for (const auto space : kWideSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string cell_text(std::string_view cell) {
  std::string text = to_nfc(trim(cell));
  replace_all(text, "\"\"", "\"");
  return text;
}

}  // namespace hullfit
