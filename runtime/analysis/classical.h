#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "runtime/analysis/result.h"
#include "runtime/statistics/least_squares.h"
#include "runtime/statistics/row_distance.h"

namespace hullfit {

/// The point that stands for a cluster: the one from which its residuals are taken.
std::vector<double> central_point(const ClusterResult& cluster);

/// The residual of every row of one fit at a parameter point.
Residuals residuals_at(const Result& result, std::size_t fit, std::span<const double> point);

/// Puts the unguaranteed, floating-point figures beside clusters: least squares, residuals and outliers.
/// Beyond the first few clusters it stops at a fixed amount of work.
class ClassicalAnalysis {
 public:
  ClassicalAnalysis(const Result& result, const Problem& problem);

  /// To be called for the clusters in their order.
  void describe(ClusterResult& cluster);

 private:
  /// For each fit, the positions of some of its rows.
  using Rows = std::vector<std::vector<std::uint32_t>>;

  std::string obstacle() const;
  void add_residuals(ClusterResult& cluster);
  void excuse_chance_misses(ClusterResult& cluster, std::span<const double> point);
  void add_least_squares(ClusterResult& cluster);
  double chi2(const Rows& rows, std::span<const double> point, double enough);
  std::vector<std::vector<double>> best_starts(const Cluster& cluster, const Rows& rows);
  std::vector<double> approach_minimum(const Cluster& cluster, const Rows& rows);
  LocalMinimum minimise(const Rows& rows, std::vector<double>& point);
  bool is_inside_hull(const Cluster& cluster, std::span<const double> point) const;
  bool breaks_a_requirement(std::span<const double> point) const;
  LeastSquares summarise(const LocalMinimum& minimum, std::span<const double> point, const Cluster& cluster) const;

  const Result& result_;
  const Problem& problem_;
  std::vector<std::size_t> unknowns_;
  std::vector<RowDistance> distances_;  // one for each fit
  std::size_t clusters_described_ = 0;
  std::int64_t rows_measured_ = 0;
};

}  // namespace hullfit
