#include "runtime/statistics/covariance.h"

#include <Eigen/Cholesky>

namespace hullfit {

bool is_positive_definite(std::span<const double> matrix, std::size_t size) {
  constexpr double kLeastPivot = 1e-13;
  const auto rows = static_cast<Eigen::Index>(size);
  const Eigen::Map<const Eigen::MatrixXd> covariance(matrix.data(), rows, rows);
  // On the correlations, each pivot is the share of a row's variance that the rows before it leave unexplained.
  const Eigen::VectorXd units = covariance.diagonal().cwiseSqrt().cwiseInverse();
  const Eigen::LLT<Eigen::MatrixXd> cholesky(units.asDiagonal() * covariance * units.asDiagonal());
  return cholesky.info() == Eigen::Success && (cholesky.matrixLLT().diagonal().array().square() > kLeastPivot).all();
}

}  // namespace hullfit
