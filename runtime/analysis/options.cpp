#include "runtime/analysis/options.h"

#include <fmt/core.h>

#include <cmath>
#include <string_view>

#include "runtime/interval/decimal.h"
#include "runtime/statistics/probability.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

[[noreturn]] void refuse(const std::string& text, std::string_view cause) {
  throw InputError(fmt::format("cannot predict at '{}': {}; write x=FIRST:LAST:COUNT, or a list such as x=1,2,5",
                               excerpt(text), cause));
}

std::vector<double> numbers_in(const std::string& text, std::size_t start, char separator) {
  std::vector<double> numbers;
  for (std::size_t end = 0; end != std::string::npos; start = end + 1) {
    end = text.find(separator, start);
    std::string_view word = std::string_view(text).substr(start, end - start);
    while (word.starts_with(' ')) word.remove_prefix(1);
    const std::optional<double> number = nearest_double(word);
    if (!number) refuse(text, fmt::format("'{}' is not a number", excerpt(word)));
    numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace

PredictionAxis parse_prediction_axis(const std::string& text) {
  constexpr int kMostPoints = 100'000;
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos) refuse(text, "it names no variable");
  PredictionAxis axis{text.substr(0, equals)};
  if (text.find(':', equals) == std::string::npos) {
    axis.values = numbers_in(text, equals + 1, ',');
    return axis;
  }
  const std::vector<double> range = numbers_in(text, equals + 1, ':');
  if (range.size() != 3) refuse(text, "a range has three parts");
  const double count = range[2];
  if (count < 2 || count > kMostPoints || count != std::floor(count)) {
    refuse(text, fmt::format("the count must be a whole number from 2 to {}", kMostPoints));
  }
  const double steps = count - 1;
  const double noise = 1e-15 * std::max(std::abs(range[0]), std::abs(range[1]));
  for (int i = 0; i < count; ++i) {
    const double value = range[0] * ((steps - i) / steps) + range[1] * (i / steps);
    const bool is_end = i == 0 || i == steps;
    axis.values.push_back(is_end ? value : std::abs(value) < noise ? 0 : round_to_digits(value, 14));
  }
  return axis;
}

}  // namespace hullfit
