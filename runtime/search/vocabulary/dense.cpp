#include "runtime/search/vocabulary/dense.h"

#include <Eigen/Cholesky>
#include <Eigen/QR>

namespace hullfit {
namespace {

using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Dense to_eigen(const Matrix& a) {
  return Eigen::Map<const Dense>(a.entries.data(), static_cast<Eigen::Index>(a.rows),
                                 static_cast<Eigen::Index>(a.columns));
}

Matrix from_eigen(const Dense& a) {
  Matrix result(a.rows(), a.cols());
  std::copy_n(a.data(), a.size(), result.entries.begin());
  return result;
}

}  // namespace

Matrix operator*(const Matrix& a, const Matrix& b) { return from_eigen(to_eigen(a).lazyProduct(to_eigen(b))); }

Matrix transposed(const Matrix& a) { return from_eigen(to_eigen(a).transpose()); }

std::optional<Matrix> cholesky_factor(const Matrix& a) {
  const Eigen::LLT<Dense> cholesky(to_eigen(a));
  if (cholesky.info() != Eigen::Success) return std::nullopt;
  return from_eigen(cholesky.matrixL());
}

// With rows and columns reversed, Cholesky's factor gives a = U U^T for an upper triangular U, and G is U^-T.
std::optional<Matrix> inverse_factor(const Matrix& a) {
  const Eigen::LLT<Dense> cholesky(Dense(to_eigen(a).reverse()));
  if (cholesky.info() != Eigen::Success) return std::nullopt;
  const Dense inverse = cholesky.matrixL().solve(Dense::Identity(cholesky.rows(), cholesky.cols()));
  if (!inverse.allFinite()) return std::nullopt;
  return from_eigen(inverse.transpose().reverse());
}

Matrix right_inverse(const Matrix& a) {
  const Dense matrix = to_eigen(a);
  return from_eigen(matrix.colPivHouseholderQr().solve(Dense::Identity(matrix.rows(), matrix.rows())));
}

}  // namespace hullfit
