#include "runtime/command/option_values.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <initializer_list>
#include <string_view>

#include "runtime/interval/decimal.h"
#include "runtime/report/words.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

struct Suffix {
  std::string_view text;
  double factor;
};

[[noreturn]] void refuse(const std::string& text, std::string_view expected) {
  throw InputError(fmt::format("'{}' is not {}", excerpt(text), expected));
}

/// A number, times the factor of its suffix, whose case is ignored. NaN for anything else.
double scaled_number(const std::string& text, std::initializer_list<Suffix> suffixes) {
  const std::size_t length = text.find_last_of("0123456789.") + 1;
  const double number = nearest_double(text.substr(0, length)).value_or(NAN);
  std::string suffix;
  for (const char letter : text.substr(length)) {
    if (letter != ' ') suffix += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  if (suffix.empty()) return number;
  const auto* known = std::ranges::find(suffixes, suffix, &Suffix::text);
  return known == suffixes.end() ? NAN : number * known->factor;
}

}  // namespace

double parse_tolerance(const std::string& text) {
  const double tolerance = round_to_digits(scaled_number(text, {{"%", 0.01}}), 15);
  if (!(tolerance > 0 && tolerance < 1)) refuse(text, "a share above 0 and below 100%, such as 1% or 0.01");
  return tolerance;
}

double parse_seconds(const std::string& text) {
  const double seconds = scaled_number(text, {{"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}});
  if (!(seconds >= 0)) refuse(text, "a time, such as 30 (seconds), 5m or 2h");
  return std::min(seconds, 1e9);
}

std::size_t parse_size(const std::string& text) {
  constexpr double kKilo = 0x1p10;
  constexpr double kMega = 0x1p20;
  constexpr double kGiga = 0x1p30;
  constexpr double kTera = 0x1p40;
  const double bytes = scaled_number(text, {{"b", 1},
                                            {"k", kKilo},
                                            {"kb", kKilo},
                                            {"kib", kKilo},
                                            {"m", kMega},
                                            {"mb", kMega},
                                            {"mib", kMega},
                                            {"g", kGiga},
                                            {"gb", kGiga},
                                            {"gib", kGiga},
                                            {"t", kTera},
                                            {"tb", kTera},
                                            {"tib", kTera}});
  if (!(bytes >= 1 && bytes < 0x1p62)) refuse(text, "a size, such as 512M or 4G");
  return static_cast<std::size_t>(bytes);
}

double parse_positive(const std::string& text) {
  const double number = scaled_number(text, {});
  if (!(number > 0)) refuse(text, "a positive number");
  return number;
}

double parse_number(const std::string& text) {
  const double number = scaled_number(text.substr(text.starts_with('+') ? 1 : 0), {});
  if (std::isnan(number)) refuse(text, "a number");
  return number;
}

Interval parse_range(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) refuse(text, "a range, such as 5:30");
  const Interval range{parse_number(text.substr(0, colon)), parse_number(text.substr(colon + 1))};
  if (range.is_empty()) refuse(text, "a range from a lower number to a higher one");
  return range;
}

RowCount parse_row_count(const std::string& text) {
  const RowCount count{scaled_number(text, {{"%", 1}}), text.ends_with('%')};
  const bool is_valid =
      count.is_percent ? count.amount <= 100 : count.amount == std::floor(count.amount) && count.amount < 1e15;
  if (!(count.amount >= 0 && is_valid)) refuse(text, "a number of rows or a share of them, such as 3 or 10%");
  return count;
}

std::uint64_t parse_whole_number(const std::string& text, std::uint64_t least, std::uint64_t most) {
  const double number = scaled_number(text, {});
  if (number != std::floor(number) || number < static_cast<double>(least) || number > static_cast<double>(most)) {
    refuse(text, fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<std::uint64_t>(number);
}

int parse_thread_count(const std::string& text) { return static_cast<int>(parse_whole_number(text, 1, 4096)); }

std::pair<std::string, std::string> parse_assignment(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos || equals + 1 == text.size()) refuse(text, "of the form NAME=VALUE");
  return {text.substr(0, equals), text.substr(equals + 1)};
}

VectorWidth parse_vector_width(const std::string& text) {
  for (const VectorWidth width : {VectorWidth::Portable, VectorWidth::Avx2, VectorWidth::Avx512}) {
    if (text != name_of(width)) continue;
    if (width > widest_vector_width()) {
      refuse(text, fmt::format("supported by this CPU, whose widest is {}", name_of(widest_vector_width())));
    }
    return width;
  }
  refuse(text, "one of avx512, avx2 and portable");
}

}  // namespace hullfit
