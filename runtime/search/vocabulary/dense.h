#pragma once

#include <optional>
#include <vector>

namespace hullfit {

/// A small row-major matrix. It keeps Eigen, which is slow to compile, inside one source file.
struct Matrix {
  Matrix(std::size_t rows = 0, std::size_t columns = 0) : rows(rows), columns(columns), entries(rows * columns) {}

  double& operator()(std::size_t row, std::size_t column) { return entries[row * columns + column]; }
  double operator()(std::size_t row, std::size_t column) const { return entries[row * columns + column]; }

  std::size_t rows;
  std::size_t columns;
  std::vector<double> entries;
};

Matrix operator*(const Matrix& a, const Matrix& b);
Matrix transposed(const Matrix& a);

/// The lower triangular G with G G^T = a, if that is positive definite.
std::optional<Matrix> cholesky_factor(const Matrix& a);
/// The lower triangular G with G G^T the inverse of `a`, if that is positive definite.
std::optional<Matrix> inverse_factor(const Matrix& a);

/// An R with a R = 1, if the rows of `a` are independent.
Matrix right_inverse(const Matrix& a);

}  // namespace hullfit
