#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace hullfit {

/// Takes one residual, in standard deviations, and its derivatives with respect to the unknowns.
using ResidualSink = std::function<void(double residual, std::span<const double> gradient)>;

/// Hands every residual at a point to the sink. Returns false if the model is undefined there.
using ResidualFunction = std::function<bool(std::span<const double> point, const ResidualSink& sink)>;

/// Where a sum of squared residuals is least, and how sharply.
struct LocalMinimum {
  enum class Outcome : std::uint8_t { Converged, Undefined, Singular, NotConverged };

  Outcome outcome = Outcome::Undefined;
  std::vector<double> point;
  double chi2 = 0;
  std::int64_t residuals = 0;
  int evaluations = 0;
  /// If converged: from the inverse of J'J, not rescaled by the scatter.
  std::vector<double> sd;
  std::vector<std::vector<double>> correlation;
};

/// Levenberg-Marquardt from `start`. It works on a QR factorisation of the Jacobian, never on J'J, so that it copes
/// with condition numbers up to 1e12, and it streams the rows, so that memory does not grow with them.
LocalMinimum minimise_squares(const ResidualFunction& residuals, std::span<const double> start, int max_evaluations);

}  // namespace hullfit
