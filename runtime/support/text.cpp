#include "runtime/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::size_t kLongestComparedName = 256;

std::u32string folded_characters(std::string_view name) {
  const std::string folded = fold_case(name);
  std::u32string characters;
  for (std::string_view rest = folded; !rest.empty();) characters += take_character(rest);
  return characters;
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into the other.
std::size_t edit_distance(const std::u32string& a, const std::u32string& b) {
  std::vector<std::size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

bool is_control(char32_t c) { return c < 0x20 || (c >= 0x7F && c <= 0x9F); }
bool moves_text(char32_t c) { return (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069); }

}  // namespace

std::optional<std::string> closest_name(std::string_view name, std::span<const std::string> candidates) {
  if (name.size() > kLongestComparedName) return std::nullopt;
  const std::u32string wanted = folded_characters(name);
  std::optional<std::string> best;
  std::size_t limit = (wanted.size() + 1) / 3 + 1;  // one slip in three characters, and none in a single letter
  for (const std::string& candidate : candidates) {
    if (candidate.size() > kLongestComparedName) continue;
    const std::u32string other = folded_characters(candidate);
    if (other.size() >= wanted.size() + limit || wanted.size() >= other.size() + limit) continue;
    if (const std::size_t distance = edit_distance(wanted, other); distance < limit) {
      limit = distance;
      best = candidate;
    }
  }
  return best;
}

std::string did_you_mean(std::string_view name, std::span<const std::string> candidates) {
  const auto closest = closest_name(name, candidates);
  return closest ? fmt::format("; did you mean '{}'?", terminal_safe(*closest)) : "";
}

std::string terminal_safe(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::string_view before = text;
    const char32_t character = take_character(text);
    if (character == '\t' || character == '\n' || character == '\r') {
      safe += ' ';
    } else if (character == kInvalidCharacter) {
      safe += fmt::format("\\x{:02x}", static_cast<unsigned char>(before.front()));
    } else if (is_control(character)) {
      safe += fmt::format("\\x{:02x}", std::uint32_t{character});
    } else if (moves_text(character)) {
      safe += fmt::format("\\u{:04x}", std::uint32_t{character});
    } else {
      safe += before.substr(0, before.size() - text.size());
    }
  }
  return safe;
}

std::string excerpt(std::string_view text, std::size_t characters) {
  std::string_view rest = text;
  for (; characters > 0 && !rest.empty(); --characters) take_character(rest);
  return terminal_safe(text.substr(0, text.size() - rest.size())) + (rest.empty() ? "" : "...");
}

std::string quoted_list(std::span<const std::string> texts) {
  constexpr std::size_t kMostListed = 20;
  std::string list;
  for (std::size_t i = 0; i < std::min(texts.size(), kMostListed); ++i) {
    list += fmt::format("{}\"{}\"", i == 0 ? "" : ", ", excerpt(texts[i]));
  }
  return texts.size() > kMostListed ? list + ", ..." : list;
}

std::string csv_cell(std::string_view text) {
  std::string cell = terminal_safe(text);
  const std::size_t first = cell.find_first_not_of(' ');
  if (first != std::string::npos && std::string_view("=+-@").find(cell[first]) != std::string_view::npos) {
    cell.insert(cell.begin(), '\'');
  }
  if (cell.find_first_of(",;\"") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace hullfit
