#pragma once

#include <string>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// One line of the table of results, which the page and LaTeX share. Numbers are formatted, text is as it was given.
struct AnswerLine {
  std::string name;
  std::string value;
  std::string limits;
  std::string unit;
  std::string reached;  ///< Only where the limits may be loose.
};

/// The table holds so many clusters at most.
inline constexpr std::size_t kClustersInTable = 20;

/// What the values are: "mean (s.d.)", or "centre" where the limits are the answer.
std::string heading_of_values(const Result& result);

/// The parameters, then the derived quantities.
std::vector<AnswerLine> answer_of(const Result& result, const ClusterResult& cluster);

/// "Solution 2", and whether it is only possible. Empty for a single, confirmed cluster.
std::string heading_of_cluster(const Result& result, std::size_t index);

/// What a reader must know before the numbers: that the run was stopped, or that there are several solutions.
std::vector<std::string> caveats_of(const Result& result);

}  // namespace hullfit
