#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/analysis/result.h"

// What the reports for people give as the answer, in any medium.

namespace hullfit {

/// What stands first for each quantity.
enum class Headline : std::uint8_t {
  Mean,    ///< Of the solutions, with their standard deviation.
  Best,    ///< Under a cost: the best value, with its standard error.
  Centre,  ///< Of the limits, where the data have only guaranteed limits.
  Limits,  ///< Alone: a mean would be rough, or would depend on the ranges or on how the parameters are chosen.
};

Headline headline_of(const Result& result);
/// The heading of a column of `AnswerLine::value`.
std::string heading_of_values(const Result& result);

/// "95% limits" under a cost, and otherwise "guaranteed limits".
std::string heading_of_limits(const Result& result);

/// Numbers are formatted, text is as it was given.
struct AnswerLine {
  std::string name;
  std::string unit;
  Quantity quantity;
  std::string value;    ///< As the headline has it.
  std::string limits;   ///< Or "fixed".
  std::string reached;  ///< The span of proved solutions, only where the limits may be loose.
  bool is_fixed = false;
};

/// The parameters, then the derived quantities.
std::vector<AnswerLine> answer_of(const Result& result, const ClusterResult& cluster);

/// "2.109(44)", or the bare value if it has no standard deviation or error.
std::string format_estimate(const Quantity& quantity);

/// The clusters come in three groups: solutions, specks beside them, and regions that an unfinished search left open.
/// Only the first are listed; the others are summed up.
std::size_t solution_count(const Result& result);
std::size_t first_open_region(const Result& result);
/// Each is empty if there are none.
std::string describe_specks(const Result& result);
std::string describe_open_regions(const Result& result);

/// What ranks the solutions, "hits" or "cost", and a cluster's figure for it. Empty where there is none.
std::string heading_of_merit(const Result& result);
std::string format_merit(const Result& result, const Cluster& cluster);

/// A table holds so many clusters at most.
inline constexpr std::size_t kClustersInTable = 20;

/// "Solution 2", and whether it is only possible. Empty for a single, confirmed cluster.
std::string heading_of_cluster(const Result& result, std::size_t index);

/// What a reader must know before the numbers: that the run was stopped or proved no minimum, or that there are
/// several solutions.
std::vector<std::string> caveats_of(const Result& result);

}  // namespace hullfit
