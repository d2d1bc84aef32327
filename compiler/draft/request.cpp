#include "compiler/draft/request.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <initializer_list>

#include "runtime/interval/decimal.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

[[noreturn]] void refuse(const std::string& text, std::string_view expected) {
  throw InputError(fmt::format("'{}' is not {}", excerpt(text), expected));
}

std::string one_of(const std::string& text, std::initializer_list<std::string_view> choices) {
  if (std::ranges::count(choices, text) == 0) refuse(text, fmt::format("one of '{}'", fmt::join(choices, "', '")));
  return text;
}

int count_from(const std::string& text, int least) {
  const double count = nearest_double(text).value_or(-1);
  if (count < least || count > 1e9 || count != std::floor(count))
    refuse(text, fmt::format("a whole number from {}", least));
  return static_cast<int>(count);
}

std::string positive_number(const std::string& text) {
  if (nearest_double(text).value_or(0) <= 0) refuse(text, "a positive number");
  return text;
}

std::string level(const std::string& text) {
  const bool is_percent = text.ends_with('%');
  const double number = nearest_double(text.substr(0, text.size() - (is_percent ? 1 : 0))).value_or(0);
  if (number <= 0 || number >= (is_percent ? 100 : 1)) refuse(text, "a level such as 95% or 0.95");
  return text;
}

std::string quotable(const std::string& text) {
  if (text.empty() || text.find('"') != std::string::npos || terminal_safe(text) != text)
    refuse(text, "a text that a model can hold");
  return text;
}

}  // namespace

void set_fit_option(FitRequest& request, const std::string& name, const std::string& text) {
  TableOptions& table = request.options;
  const std::map<std::string_view, std::function<void()>> setters{
      {"method", [&] { request.method = one_of(text, {"least_squares", "poisson", "likelihood", "hits"}); }},
      {"clip", [&] { request.clip = positive_number(text); }},
      {"confidence", [&] { request.confidence = level(text); }},
      {"by", [&] { request.by = text; }},
      {"sheet", [&] { table.sheet = quotable(text); }},
      {"table", [&] { table.table = count_from(text, 1); }},
      {"skip", [&] { table.skip = count_from(text, 0); }},
      {"separator", [&] { table.separator = text == "\t" ? "tab" : quotable(text); }},
      {"decimal", [&] { table.decimal = one_of(text, {".", ","}); }},
      {"encoding", [&] { table.encoding = quotable(text); }},
      {"dates", [&] { table.dates = one_of(text, {"dmy", "mdy", "ymd"}); }},
  };
  setters.at(name)();
}

void read_table(FitRequest& request, const std::string& path) {
  request.table = read_into_memory({}, source_from_argument(path));
  request.table_path = path == "-" ? path : path_for_model(path, request.model_path);
}

std::string path_for_model(const std::string& table, const std::string& model) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::weakly_canonical(fs::absolute(model).parent_path());
  const fs::path absolute = fs::weakly_canonical(fs::absolute(table).parent_path()) / fs::path(table).filename();
  std::string path = absolute.lexically_proximate(folder);
  if (fs::path(table).is_absolute() && path.starts_with("../../")) path = table;
  if (path.find('"') != std::string::npos || terminal_safe(path) != path) {
    throw InputError(fmt::format("a model cannot name the file '{}'; rename it", terminal_safe(table)));
  }
  return path;
}

}  // namespace hullfit
