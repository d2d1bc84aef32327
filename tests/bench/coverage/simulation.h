#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit::simulation {

inline constexpr int kRows = 50;

/// A model with a known truth. Every y has a standard deviation of 1.
struct Experiment {
  std::string name;
  std::string source;  ///< The first parameter is the one that is tabulated.
  std::vector<double> truth;
  double (*curve)(double x);  ///< At the truth; monotonic.
  double x_sd = 0;
};

const std::vector<Experiment>& experiments();

enum class NoiseShape : std::uint8_t { Normal, Uniform, HeavyTailed };

struct Setting {
  NoiseShape noise = NoiseShape::Normal;
  int outlier_percent = 0;
  FitOptions rule;
};

/// What many trials of one setting gave. Lengths are medians, in standard deviations of least squares on clean data.
struct Tally {
  int trials = 0;
  double stated = 0;  ///< The coverage that the report states for the rule's kind of noise.
  int covered = 0;    ///< The truth hit a quorum of rows, by plain arithmetic, and lay in a cluster's hull.
  int lost = 0;       ///< It hit a quorum, yet lay in no hull.
  int empty = 0;
  double half_width = 0;  ///< Of the hull of all clusters.
  double error = 0;       ///< Of the first cluster's mean.
  /// Least squares on every row, as one would fit without hullfit; it covers when within 1.96 of its own sd.
  int classical_covered = 0;
  double classical_half_width = 0;
  double classical_error = 0;
};

/// Compiles one experiment once, and solves it for many simulated data sets.
class Simulator {
 public:
  explicit Simulator(const Experiment& experiment);

  /// The same seed gives the same data under every rule.
  Tally run(const Setting& setting, int trials, std::uint64_t seed);

 private:
  struct Table {
    std::vector<double> x;
    std::vector<double> y;
  };

  Table clean_table() const;
  Table noisy_table(const Setting& setting, std::mt19937_64& random) const;
  Result solve(const Table& table) const;
  bool truth_is_a_solution(const Table& table, const ChosenRule& rule) const;

  const Experiment& experiment_;
  CompiledModel model_;
  double unit_;
};

}  // namespace hullfit::simulation
