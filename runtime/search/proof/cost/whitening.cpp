#include "runtime/search/proof/cost/whitening.h"

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

Matrix inverse_of_lower(const Matrix& lower) {
  Matrix inverse(lower.rows, lower.rows);
  for (std::size_t row = 0; row < lower.rows; ++row) {
    inverse(row, row) = 1;
    for (std::size_t k = 0; k < row; ++k) {
      for (std::size_t column = 0; column <= k; ++column) inverse(row, column) -= lower(row, k) * inverse(k, column);
    }
    for (std::size_t column = 0; column <= row; ++column) inverse(row, column) /= lower(row, row);
  }
  return inverse;
}

Matrix sizes_of(Matrix matrix) {
  for (double& entry : matrix.entries) entry = std::abs(entry);
  return matrix;
}

/// An upper bound on the largest row sum of |W C W' - 1|, for every C within `radii` of `centres`.
double distance_from_identity(const Matrix& weights, const Matrix& centres, Matrix radii) {
  const std::size_t size = weights.rows;
  const double rounding = static_cast<double>(2 * size + 4) * kUlp;
  const Matrix product = weights * centres * transposed(weights);
  for (std::size_t k = 0; k < radii.entries.size(); ++k) radii.entries[k] += rounding * std::abs(centres.entries[k]);
  Matrix ones(size, 1);
  ones.entries.assign(size, 1);
  const Matrix errors = sizes_of(weights) * (radii * (transposed(sizes_of(weights)) * ones));
  double distance = 0;
  for (std::size_t row = 0; row < size; ++row) {
    double sum = errors(row, 0);
    for (std::size_t column = 0; column < size; ++column)
      sum += std::abs(product(row, column) - (row == column ? 1 : 0));
    if (!(sum <= distance)) distance = std::isnan(sum) ? kInfinity : sum;
  }
  return distance * (1 + 4 * rounding) + kUlp;
}

/// The rows of one run of fields, from the last to the first so that it can be done in place.
struct Transform {
  const Matrix& weights;
  double shrinkage;
  std::size_t stride;
  std::size_t rows;

  /// A lower and an upper bound, and then `slopes` slopes.
  HULLFIT_VECTORISED void bounds(Lanes* fields, std::size_t slopes) const {
    const double rounding = static_cast<double>(rows + slopes + 8) * kUlp;
    std::array<Lanes, kMostParameters + 2> sums;
    for (std::size_t row = rows; row-- > 0;) {
      std::fill_n(sums.begin(), slopes + 2, Lanes{});
      std::array<Lanes, 3> sizes{};
      for (std::size_t other = 0; other <= row; ++other) {
        const double weight = weights(row, other) * shrinkage;
        for (std::size_t field = 0; weight != 0 && field < slopes + 2; ++field) {
          const Lanes source = fields[other * stride + (field < 2 && weight < 0 ? 1 - field : field)];
          Lanes& size = sizes[std::min<std::size_t>(field, 2)];
          for (int lane = 0; lane < kLanes; ++lane) sums[field][lane] += weight * source[lane];
          for (int lane = 0; lane < kLanes; ++lane) size[lane] += abs(weight * source[lane]);
        }
      }
      for (int lane = 0; lane < kLanes; ++lane) {
        sums[0][lane] = greater(sums[0][lane] - (rounding * (sizes[0][lane] + sizes[2][lane]) + kTiny), -kInfinity);
        sums[1][lane] = lesser(sums[1][lane] + (rounding * (sizes[1][lane] + sizes[2][lane]) + kTiny), kInfinity);
        for (std::size_t field = 2; field < slopes + 2 && !(sizes[2][lane] < kLargest); ++field) sums[field][lane] = 0;
      }
      std::copy_n(sums.begin(), slopes + 2, fields + row * stride);
    }
  }

  HULLFIT_VECTORISED void estimates(Lanes* fields) const {
    for (std::size_t row = rows; row-- > 0;) {
      Lanes sum{};
      for (std::size_t other = 0; other <= row; ++other) {
        for (int lane = 0; lane < kLanes; ++lane) sum[lane] += weights(row, other) * fields[other * stride][lane];
      }
      fields[row * stride] = sum;
    }
  }
};

}  // namespace

// With M = W C W', the cost is (W g)' M^-1 (W g), and M's eigenvalues are within the distance of 1.
std::optional<Whitening> Whitening::of(std::span<const Interval> covariance, std::span<const std::uint32_t> order) {
  const std::size_t size = order.size();
  Matrix centres(size, size);
  Matrix radii(size, size);
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < size; ++column) {
      const Interval entry =
          hull(covariance[order[row] * size + order[column]], covariance[order[column] * size + order[row]]);
      centres(row, column) = entry.mid();
      radii(row, column) = sum_up(entry.width());
    }
  }
  const std::optional<Matrix> factor = cholesky_factor(centres);
  if (!factor) return std::nullopt;
  Whitening whitening;
  whitening.weights_ = inverse_of_lower(*factor);
  const double distance = distance_from_identity(whitening.weights_, centres, std::move(radii));
  if (!(distance < 0.5)) return std::nullopt;
  whitening.shrinkage_ = sum_down(1 / sum_up(sqrt(sum_up(1 + distance))));
  const Interval shrinkage = Interval::point(whitening.shrinkage_);
  whitening.excess_ =
      (Interval::point(1) / (shrinkage * shrinkage * (Interval::point(1) - Interval::point(distance)))).hi;
  return whitening;
}

void Whitening::apply(const Term& term, KernelKind kind, Lanes* fields, std::size_t stride, std::size_t rows) const {
  const Transform transform{weights_, shrinkage_, stride, rows};
  transform.bounds(fields + kValueLo, 0);
  for (const Term::Column& column : term.columns) {
    if (kind == KernelKind::Linear) {
      transform.bounds(fields + column.field, column.axes.size());
    } else {
      transform.estimates(fields + column.field);
    }
  }
}

}  // namespace hullfit
