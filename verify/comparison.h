#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace hullfit {

enum class Agreement : std::uint8_t {
  Identical,   ///< Everything outside `run`, bit for bit.
  Close,       ///< The rules, and the solutions to their stated accuracy: what two releases owe each other.
  Compatible,  ///< Neither excludes what the other proved: what holds even of stopped searches.
};

struct Comparison {
  std::vector<std::string> differences;  ///< One line for each way in which two results fall short of an agreement.
  /// The stored least squares left out other rows, by an older rule, and so was not compared.
  bool has_other_least_squares = false;
};

/// Compares the JSON of two results. Throws `InputError`, with only the cause, if either is not a result.
Comparison compare_results(const std::string& stored, const std::string& fresh, Agreement agreement);

}  // namespace hullfit
