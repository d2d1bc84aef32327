#pragma once

#include <cstdint>
#include <map>
#include <random>
#include <set>

#include "runtime/model/interpreter.h"
#include "runtime/search/vocabulary/dense.h"
#include "runtime/simulation/density.h"
#include "runtime/simulation/true_rows.h"

namespace hullfit {

using Generator = std::mt19937_64;

/// Each has a standard deviation of 1. The heavy tails are Student's, with three degrees of freedom.
enum class NoiseShape : std::uint8_t { Normal, Uniform, HeavyTailed };
inline constexpr std::array<const char*, 3> kNoiseShapeNames{"normal", "uniform", "heavy"};

double draw_noise(NoiseShape shape, Generator& random);

struct NoiseOptions {
  NoiseShape shape = NoiseShape::Normal;
  std::optional<double> scale;  ///< The noise over the stated bars; 1 if none is given.
  RowCount outliers;            ///< In each fit's table.
  /// In standard deviations. By default they all lie on one side, so that they do not cancel.
  Interval outlier_size{5, 30};
  std::optional<Support> support;
};

/// A model's own rows, which can be measured again and again at known parameters.
class Experiment {
 public:
  /// Of `design`, which must outlive this, only the model and the inputs are used. Throws `InputError`.
  Experiment(const Result& design, std::span<const double> truth, NoiseOptions noise);

  /// Thread-safe.
  Inputs draw(Generator& random) const;

 private:
  /// For a bar that is a formula of the value alone, such as 5% or a square root: its two arms.
  using BarFormula = Interpreter<double>;

  void find_bar_formula(int variable);
  Arms arms_at(int variable, std::size_t row, double value, std::optional<BarFormula>& formula) const;
  std::optional<BarFormula> bar_formula(int variable) const;
  std::vector<double> measure(int variable, Generator& random) const;
  void add_outliers(int variable, std::vector<double>& values, Generator& random) const;
  void record(int variable, const std::vector<double>& values, Measurements& measured) const;

  const Description& model_;
  const Inputs& design_;
  NoiseOptions noise_;
  std::vector<std::vector<double>> true_values_;  // by variable and row
  std::map<int, BarFormula> bar_formulas_;        // by variable
  std::map<int, Matrix> correlations_;            // by variable: the Cholesky factor of its covariance
  std::set<int> with_unit_bars_;
  std::vector<int> counts_;
  std::vector<Density> densities_;
};

}  // namespace hullfit
