#include "compiler/syntax/diagnostics.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "compiler/syntax/limits.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr int kShownEachSide = 100;

std::string_view line_of(std::string_view text, int line) {
  for (; line > 1; --line) {
    const std::size_t end = text.find('\n');
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  }
  return text.substr(0, text.find('\n'));
}

/// Removes so many characters from the text, and returns them fit to be shown.
std::string take_shown(std::string_view& text, int characters) {
  const std::string_view whole = text;
  for (; characters > 0 && !text.empty(); --characters) take_character(text);
  std::string taken(whole.substr(0, whole.size() - text.size()));
  std::ranges::replace(taken, '\t', ' ');
  return terminal_safe(taken);
}

/// The line, or the part of a long one around the place, with the place underlined.
std::string underlined(std::string_view line, const Location& where) {
  const int hidden = std::max(0, where.column - 1 - kShownEachSide);
  take_shown(line, hidden);
  const std::string before = (hidden > 0 ? "..." : "") + take_shown(line, where.column - 1 - hidden);
  const auto length = std::ranges::count_if(line.substr(0, where.bytes), [](char c) { return (c & 0xC0) != 0x80; });
  const std::string marked = take_shown(line, std::min(static_cast<int>(length), kShownEachSide));
  const std::string after = take_shown(line, kShownEachSide);
  return fmt::format("{}{}{}{}\n{}^{}", before, marked, after, line.empty() ? "" : "...",
                     std::string(display_width(before), ' '),
                     std::string(std::max<std::size_t>(display_width(marked), 1) - 1, '~'));
}

auto position(const Location& where) { return std::tuple(where.file, where.line, where.column); }

}  // namespace

int Diagnostics::add_file(std::string path, std::string text) {
  files_.push_back({std::move(path), std::move(text)});
  return static_cast<int>(files_.size()) - 1;
}

void Diagnostics::error(const Location& where, std::string message) {
  // A function's body is lowered once for each call, and may fail the same way each time.
  const auto later =
      std::ranges::lower_bound(errors_, position(where), {}, [](const Error& e) { return position(e.where); });
  if (later != errors_.end() && position(later->where) == position(where)) return;
  if (errors_.size() == limits::kReportedErrors) {
    throw InputError(fmt::format("{}\nstopped after {} errors; there are more", report(), errors_.size()));
  }
  errors_.insert(later, {where, std::move(message)});
}

void Diagnostics::fail(const Location& where, std::string message) {
  error(where, std::move(message));
  throw InputError(report());
}

void Diagnostics::throw_if_errors() const {
  if (has_errors()) throw InputError(report());
}

std::string Diagnostics::report() const {
  std::string result;
  for (const auto& [where, message] : errors_) {
    if (!result.empty()) result += '\n';
    result += terminal_safe(place(where).text() + ": error: " + message);
    const std::string_view line = line_of(text(where.file), where.line);
    if (!line.empty()) result += '\n' + underlined(line, where);
  }
  return result;
}

std::string in_quotes(std::string_view text) { return fmt::format("'{}'", excerpt(text)); }

std::string alternatives(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i)
    text += (i == 0 ? "" : i + 1 == words.size() ? " or " : ", ") + words[i];
  return text;
}

}  // namespace hullfit
