#include "compiler/draft/table_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "compiler/draft/formula.h"
#include "runtime/data/cell.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::array kErrorWords{"err", "error", "errors", "sigma",  "sig", "σ", "sd",          "std",   "stdev",
                                 "se",  "sem",   "stddev", "stderr", "unc", "±", "uncertainty", "uncert"};
/// These mark an uncertainty only beside the name of another column, as in "dy".
constexpr std::array kErrorPrefixes{"d", "s", "e", "u", "delta", "δ"};
constexpr std::array kCounterNames{"",       "i",     "id", "index", "n",   "no",      "nr",
                                   "number", "point", "pt", "row",   "run", "unnamed0"};

bool is_among(const auto& words, std::string_view word) { return std::ranges::find(words, word) != words.end(); }

std::vector<std::string> words_of(const std::string& heading) {
  std::vector<std::string> words(1);
  for (const char byte : fold_case(heading)) {
    if (std::isalnum(static_cast<unsigned char>(byte)) != 0 || (byte & 0x80) != 0) {
      words.back() += byte;
    } else {
      words.emplace_back();
    }
  }
  return words;
}

}  // namespace

std::string without_unit(const std::string& heading) {
  return std::string(trim(std::string_view(heading).substr(0, heading.find_first_of("([/"))));
}

std::string heading_key(const std::string& heading) {
  return fmt::format("{}", fmt::join(words_of(without_unit(heading)), ""));
}

TableColumns::TableColumns(TableSurvey survey) : survey_(std::move(survey)), owner_(size()) {
  for (const ColumnSurvey& column : survey_.columns) keys_.push_back(heading_key(column.name));
  for (std::size_t index = 0; index < size(); ++index) {
    const ColumnSurvey& column = survey_.columns[index];
    if (column.is_numeric && column.range.lo >= 0 && column.range.hi > 0) owner_[index] = find_owner(index);
  }
}

bool TableColumns::is_counter(std::size_t column) const {
  const Interval range = survey_.columns[column].range;
  return (range.lo == 0 || range.lo == 1) && range.width() + 1 == static_cast<double>(survey_.rows) &&
         is_among(kCounterNames, keys_[column]);
}

std::vector<std::size_t> TableColumns::named(const std::string& heading) const {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> with_unit;
  for (std::size_t column = 0; column < size(); ++column) {
    if (survey_.columns[column].name == heading) exact.push_back(column);
    if (without_unit(survey_.columns[column].name) == heading) with_unit.push_back(column);
  }
  return exact.empty() ? with_unit : exact;
}

std::optional<std::size_t> TableColumns::meant_by(const std::string& text) const {
  if (const std::vector<std::size_t> columns = named(to_nfc(text)); columns.size() == 1) return columns.front();
  for (std::size_t column = 0; column < size(); ++column) {
    if (text == std::to_string(column + 1) || text == fmt::format("${}", column + 1)) return column;
  }
  return std::nullopt;
}

std::string TableColumns::spelling(std::size_t column) const {
  const std::string& text = survey_.columns[column].name;
  if (text.empty() || text.find('`') != std::string::npos || terminal_safe(text) != text || named(text).size() > 1) {
    return fmt::format("${}", column + 1);
  }
  return is_plain_name(text) && text != "given" ? text : '`' + text + '`';
}

std::string TableColumns::bar_of(std::size_t column) const {
  if (survey_.columns[column].carries_uncertainty) return "given";
  const auto bar = static_cast<std::size_t>(std::ranges::find(owner_, column) - owner_.begin());
  if (bar == size()) return "";
  const auto is_in_percent = [&](std::size_t index) {
    return survey_.columns[index].name.find('%') != std::string::npos;
  };
  const bool is_relative = is_in_percent(bar) && !is_in_percent(column);
  return is_relative ? fmt::format("abs({})*{}/100", spelling(column), spelling(bar)) : spelling(bar);
}

std::string TableColumns::list() const {
  std::vector<std::string> all;
  all.reserve(size());
  for (const ColumnSurvey& column : survey_.columns)
    all.push_back(column.name.empty() ? std::to_string(all.size() + 1) : column.name);
  return quoted_list(all);
}

std::optional<std::size_t> TableColumns::find_owner(std::size_t bar) const {
  const std::string_view key = keys_[bar];
  for (std::size_t column = 0; column < size(); ++column) {
    const std::string& stem = keys_[column];
    if (column == bar || stem.empty() || !survey_.columns[column].is_numeric) continue;
    const std::string_view before = key.ends_with(stem) ? key.substr(0, key.size() - stem.size()) : "";
    const std::string_view after = key.starts_with(stem) ? key.substr(stem.size()) : "";
    if (is_among(kErrorWords, before) || is_among(kErrorPrefixes, before) || is_among(kErrorWords, after))
      return column;
  }
  const auto is_error_word = [](const std::string& word) { return is_among(kErrorWords, word); };
  const bool follows_value = bar > 0 && survey_.columns[bar - 1].is_numeric && !is_bar(bar - 1);
  if (follows_value &&
      (std::ranges::any_of(words_of(survey_.columns[bar].name), is_error_word) || is_third_of_three(bar))) {
    return bar - 1;
  }
  return std::nullopt;
}

/// "x y dy" is the usual meaning of three columns without names.
bool TableColumns::is_third_of_three(std::size_t bar) const {
  const std::vector<ColumnSurvey>& columns = survey_.columns;
  return bar == 2 && size() == 3 && columns[2].name.empty() &&
         columns[2].range.magnitude() < columns[1].range.magnitude() / 2;
}

}  // namespace hullfit
