#include "runtime/data/vocabulary.h"

#include <algorithm>

#include "runtime/data/cell.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::size_t kLongestWord = 24;

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

bool is_among(std::string_view word, std::initializer_list<std::string_view> list) {
  return std::ranges::find(list, word) != list.end();
}

bool is_among_in_any_case(std::string_view word, std::initializer_list<std::string_view> list) {
  return std::ranges::any_of(list, [&](std::string_view entry) {
    return entry.size() == word.size() && std::ranges::equal(word, entry, {}, lower);
  });
}

std::string_view without_sign(std::string_view cell) {
  return cell.substr(cell.starts_with('-') || cell.starts_with('+') ? 1 : 0);
}

bool is_unit_symbol(std::string_view text) {
  return is_among(text, {"m", "g", "s",  "A",  "K",   "mol", "cd", "Hz", "N",  "Pa",  "J",    "W",  "C",   "V",
                         "F", "S", "Wb", "T",  "H",   "Bq",  "Gy", "Sv", "L",  "l",   "M",    "eV", "bar", "rad",
                         "h", "d", "B",  "Bm", "Ohm", "ohm", "pc", "Jy", "lx", "cal", "Torr", "Oe", "G",   "Da"});
}

}  // namespace

bool is_missing_marker(std::string_view cell) {
  // "Na" is sodium.
  return cell == "NA" || cell == "NaT" ||
         is_among_in_any_case(without_sign(cell), {"nan", "nan(ind)", "1.#qnan", "1.#ind"}) ||
         is_among_in_any_case(cell, {"n/a", "n.a.", "#n/a", "#n/d", "#nv", "<na>", "null", "--", "---", "\u2014"});
}

bool is_infinity_marker(std::string_view cell) {
  return is_among_in_any_case(without_sign(cell), {"inf", "infinity", "\u221E"});
}

bool is_summary_word(std::string_view cell) {
  if (cell.ends_with(':') || cell.ends_with('.')) cell.remove_suffix(1);
  return is_among_in_any_case(cell, {"total",
                                     "totals",
                                     "subtotal",
                                     "grand total",
                                     "sum",
                                     "mean",
                                     "average",
                                     "avg",
                                     "median",
                                     "min",
                                     "max",
                                     "minimum",
                                     "maximum",
                                     "std",
                                     "stdev",
                                     "stddev",
                                     "std dev",
                                     "std. dev",
                                     "standard deviation",
                                     "variance",
                                     "count",
                                     "summe",
                                     "gesamt",
                                     "mittelwert",
                                     "somme",
                                     "moyenne",
                                     "suma",
                                     "totale",
                                     "promedio"});
}

bool is_closing_word(std::string_view cell) { return is_among_in_any_case(cell, {"end", "eof", "ende", "stop", "&"}); }

bool is_count_of_rows(std::string_view line) {
  line = trim(line);
  const std::size_t digits = line.find_first_not_of("0123456789");
  if (digits == 0 || digits == std::string_view::npos || line[digits] != ' ') return false;
  line = trim(line.substr(digits));
  if (line.starts_with("data ")) line.remove_prefix(5);
  return line.find_first_of("0123456789") == std::string_view::npos &&
         is_among_in_any_case(
             line.substr(0, line.find_first_of(" .(")),
             {"rows", "lines", "points", "records", "entries", "samples", "values", "measurements", "observations"});
}

bool is_linking_word(std::string_view cell) {
  return is_among(cell, {"vs", "vs.", "versus", "against", "of", "and", "the", "is", "for", "with", "from", "="});
}

bool is_unit(std::string_view cell) {
  if (cell.empty()) return false;
  if (cell.starts_with('(') || cell.starts_with('[') || cell.starts_with("in ")) return true;
  if (cell.size() > kLongestWord) return false;
  for (const std::string_view sign : {"%", "^", "\u00B0", "\u00B2", "\u00B3", "\u00C5", "\u03A9", "\u2126"}) {
    if (cell.find(sign) != std::string_view::npos) return true;
  }
  if (cell.starts_with("1/")) return true;
  cell = cell.substr(0, cell.find_first_of("/* 23"));
  for (const std::string_view prefix :
       {"", "f", "p", "n", "u", "\u00B5", "\u03BC", "m", "c", "d", "h", "k", "M", "G", "T"}) {
    if (cell.starts_with(prefix) && is_unit_symbol(cell.substr(prefix.size()))) return true;
  }
  for (const std::string_view prefix : {"nano", "micro", "milli", "centi", "kilo"}) {
    if (cell.starts_with(prefix)) cell.remove_prefix(prefix.size());
  }
  if (cell == "Celsius" || cell == "cps" || cell == "#") return true;
  if (cell.ends_with('s')) cell.remove_suffix(1);
  return is_among_in_any_case(
      cell,
      {"sec", "second", "min",  "minute", "hour",   "day",   "year",  "yr",    "deg",   "degc",    "degree", "volt",
       "amp", "ampere", "ohm",  "watt",   "kelvin", "metre", "meter", "gram",  "count", "ppm",     "ppb",    "rpm",
       "psi", "atm",    "a.u.", "au",     "arb.",   "unit",  "mag",   "pixel", "px",    "percent", "bit"});
}

std::string name_key(std::string_view name) {
  std::string key;
  for (const char c : is_ascii(name) ? std::string(name) : fold_case(name)) {
    if (c != ' ' && c != '\t' && c != '\n' && c != '_') {
      key += lower(c);
    } else if (!key.empty() && key.back() != ' ') {
      key += ' ';
    }
  }
  if (key.ends_with(' ')) key.pop_back();
  return key;
}

}  // namespace hullfit
