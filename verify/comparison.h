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

/// One line for each way in which the JSON of two results falls short of the agreement. Throws `InputError`, with only
/// the cause, if either is not a result.
std::vector<std::string> compare_results(const std::string& stored, const std::string& fresh, Agreement agreement);

}  // namespace hullfit
