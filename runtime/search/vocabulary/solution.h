#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime/search/vocabulary/problem.h"

namespace hullfit {

struct Moments {
  double mean = 0;
  double sd = 0;
};

struct ParameterSummary {
  Interval hull;                    ///< Guaranteed.
  std::optional<Interval> reached;  ///< Spanned by proved solutions.
  /// Under a cost: the best value and its standard error, which is NaN if that is singular.
  Moments moments;
  Moments by_hits;
  double best = 0;             ///< At the point with the most hits, or the least cost, found.
  bool touches_lower = false;  ///< The hull ends on the declared range; never set for a fixed parameter.
  bool touches_upper = false;
  bool is_fixed = false;
};

/// `Always` and `Never` are proved for the whole cluster. Under a cost they speak of the best point: a row is `Never`
/// if it is clipped there, and otherwise `Always`.
enum class RowState : std::uint8_t { Always, Sometimes, Never };

/// A point of a cluster. A cluster's weights sum to 1, and make its samples uniform over it.
struct Sample {
  std::vector<double> parameters;
  double weight = 0;
};

/// One connected part of the paving.
struct Cluster {
  bool confirmed = false;
  std::int64_t hits = 0;  ///< Over all fits, at the best point.
  double volume_lower = 0;
  double volume_estimate = 0;
  double volume_upper = 0;
  std::vector<ParameterSummary> parameters;
  std::vector<std::vector<double>> correlation;  ///< NaN for a parameter without spread.
  std::vector<std::vector<RowState>> rows;       ///< For each fit.
  std::vector<Sample> samples;                   ///< At most a few thousand.
  /// Tiny boxes that each hold a solution. With the inner boxes, they span `reached`.
  std::vector<std::vector<Interval>> proved_boxes;
  bool is_speck = false;       ///< It lies beside a solution over a thousand times its size.
  bool loose_hull = false;     ///< The effort ran out before the hull met the tolerance.
  bool rough_moments = false;  ///< Too few sampled points were solutions for the stated accuracy.
  bool may_have_gaps = false;  ///< The effort ran out before gaps in it were looked for.

  // Under a cost there are these, and no hits or volumes. The samples are proved solutions, most near the edge.
  Interval cost;  ///< Encloses the least cost in the cluster; unbounded above if no point of it was evaluated.
  /// For each fit and row, at the best point: z, or the signed root of the deviance, or the row's cost under a
  /// likelihood. Of several equations, the root of the sum of squares. NaN where it is undefined.
  std::vector<std::vector<double>> residuals;
  std::vector<std::size_t> redundant;  ///< The parameters that trade off at the best point without changing the cost.
};

/// One box of the paving. Where parameters are strongly correlated the search works in sheared coordinates; `limits`
/// then is the bounding box of a slanted cell, and `inner` speaks of the cell alone.
struct PavingBox {
  std::size_t cluster = 0;
  bool inner = false;
  bool slanted = false;
  double volume = 0;
  std::span<const Interval> limits;  ///< For each parameter.
  /// The cell is `centre + edges * t` for t in [-1, 1]^parameters, cut off at `limits`; `edges` is row-major.
  std::span<const double> centre;
  std::span<const double> edges;
};

struct FinishedPaving;

struct Solution {
  StopReason stop = StopReason::Finished;
  /// Confirmed first, then by hits and volume, or by cost. None means that there is no solution.
  std::vector<Cluster> clusters;
  std::uint64_t boxes_tested = 0;
  std::uint64_t row_tests = 0;
  std::shared_ptr<const FinishedPaving> paving;
  /// Under a cost: the factor on the bars, given or found, in whose units the clusters' figures are.
  double scale = 1;
  double hidden_cost = 0;  ///< What rounding hides of the cost, if that is enough to hinder the proof.
};

/// The answer to "is there a solution?".
struct Probe {
  enum class Outcome : std::uint8_t { None, Found, Undecided };

  Outcome outcome = Outcome::Undecided;
  StopReason stop = StopReason::Finished;
  std::vector<double> point;       ///< If found: a solution, with as many hits as a quick look gave.
  std::vector<std::int64_t> hits;  ///< There, for each fit.
  std::vector<Interval> hull;      ///< Unless there is none: limits of all solutions.
};

}  // namespace hullfit
