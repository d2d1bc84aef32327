#include "runtime/statistics/least_squares.h"

#include <Eigen/Core>
#include <Eigen/Householder>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace hullfit {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kSmallestSingularRatio = 1e-12;
constexpr int kStepsAhead = 6;

/// The triangular factor of a tall matrix that arrives row by row.
class StreamedQr {
 public:
  explicit StreamedQr(Index columns) : rows_(MatrixXd::Zero(columns + kBlock, columns)), used_(columns) {}

  void add(std::span<const double> leading, double last) {
    for (Index column = 0; column + 1 < rows_.cols(); ++column) rows_(used_, column) = leading[column];
    rows_(used_, rows_.cols() - 1) = last;
    if (++used_ == rows_.rows()) triangulate();
  }

  MatrixXd factor() {
    triangulate();
    return rows_.topRows(used_);
  }

 private:
  static constexpr Index kBlock = 256;

  void triangulate() {
    const Index columns = rows_.cols();
    VectorXd workspace(columns);
    for (Index k = 0; k < columns; ++k) {
      auto column = rows_.col(k).segment(k, used_ - k);
      auto below = column.tail(used_ - k - 1);
      double tau = 0;
      double diagonal = 0;
      column.makeHouseholderInPlace(tau, diagonal);
      rows_.block(k, k + 1, used_ - k, columns - k - 1).applyHouseholderOnTheLeft(below, tau, workspace.data());
      below.setZero();
      column[0] = diagonal;
    }
    used_ = columns;
  }

  MatrixXd rows_;
  Index used_;
};

/// The problem made linear at one point: chi2(point + step) is about |R step + projected|^2 plus a constant.
struct Linearisation {
  VectorXd point;
  MatrixXd r;
  VectorXd projected;  ///< Its length is the distance to the linear problem's minimum, in standard deviations.
  double chi2 = 0;
  std::int64_t residuals = 0;
};

std::optional<Linearisation> linearise(const ResidualFunction& residuals, const VectorXd& point) {
  const Index unknowns = point.size();
  Linearisation result{point};
  StreamedQr qr(unknowns + 1);
  const bool defined = residuals({point.data(), static_cast<std::size_t>(unknowns)},
                                 [&](double residual, std::span<const double> gradient) {
                                   qr.add(gradient, residual);
                                   ++result.residuals;
                                 });
  const MatrixXd factor = qr.factor();
  if (!defined || !factor.allFinite()) return std::nullopt;
  result.r = factor.topLeftCorner(unknowns, unknowns);
  result.projected = factor.col(unknowns).head(unknowns);
  result.chi2 = factor.col(unknowns).squaredNorm();
  return result;
}

/// The singular values of R with its columns scaled to length 1, which makes all else independent of units.
class ScaledSvd {
 public:
  explicit ScaledSvd(const MatrixXd& r) : scale_(r.cols()) {
    for (Index k = 0; k < r.cols(); ++k) scale_[k] = r.col(k).isZero(0) ? 1 : 1 / r.col(k).norm();
    svd_.compute(r * scale_.asDiagonal(), Eigen::ComputeFullU | Eigen::ComputeFullV);
  }

  double smallest() const { return svd_.singularValues().minCoeff(); }
  bool is_singular() const { return smallest() <= kSmallestSingularRatio; }

  VectorXd step(const VectorXd& projected, double damping) const {
    VectorXd along = svd_.matrixU().transpose().lazyProduct(projected);
    for (Index k = 0; k < along.size(); ++k) {
      const double value = svd_.singularValues()[k];
      along[k] *= value > kSmallestSingularRatio ? -value / (value * value + damping) : 0;
    }
    return scale_.cwiseProduct(svd_.matrixV().lazyProduct(along));
  }

  void describe(LocalMinimum& minimum) const {
    const MatrixXd root = svd_.matrixV() * svd_.singularValues().cwiseInverse().asDiagonal();
    for (Index i = 0; i < root.rows(); ++i) {
      minimum.sd.push_back(scale_[i] * root.row(i).norm());
      std::vector<double>& row = minimum.correlation.emplace_back();
      for (Index j = 0; j < root.rows(); ++j) {
        const double cosine = root.row(i).dot(root.row(j)) / (root.row(i).norm() * root.row(j).norm());
        row.push_back(i == j ? 1 : std::clamp(cosine, -1.0, 1.0));
      }
    }
  }

 private:
  VectorXd scale_;
  Eigen::JacobiSVD<MatrixXd, Eigen::NoQRPreconditioner> svd_;
};

/// Near the minimum chi2 changes by less than its own rounding, while the distance to the minimum still shows.
bool improves(const Linearisation& next, const Linearisation& current) {
  if (next.chi2 < current.chi2) return true;
  return next.chi2 <= current.chi2 * (1 + 1e-10) && next.projected.norm() < 0.95 * current.projected.norm();
}

bool is_within(const Linearisation& at, double ratio) { return at.projected.norm() <= ratio * std::sqrt(at.chi2); }

/// A full step along a curved ridge leaves the ridge, and the next few come back to it further on. Following them is
/// far quicker than creeping along with damped steps.
void look_ahead(const ResidualFunction& residuals, const Linearisation& current, std::optional<Linearisation>& next,
                int& evaluations) {
  for (int step = 0; step < kStepsAhead && next && !improves(*next, current); ++step) {
    ++evaluations;
    next = linearise(residuals, next->point + ScaledSvd(next->r).step(next->projected, 0));
  }
}

/// Returns false if the evaluations ran out.
bool descend(const ResidualFunction& residuals, Linearisation& current, int max_evaluations, int& evaluations) {
  ScaledSvd svd(current.r);
  double damping = 0;
  while (!is_within(current, 1e-11)) {
    const VectorXd trial = current.point + svd.step(current.projected, damping);
    if (trial == current.point || damping > 1e12) break;
    if (evaluations >= max_evaluations) return false;
    ++evaluations;
    std::optional<Linearisation> next = linearise(residuals, trial);
    if (damping == 0 && !is_within(current, 1e-3)) look_ahead(residuals, current, next, evaluations);
    if (next && improves(*next, current)) {
      current = std::move(*next);
      svd = ScaledSvd(current.r);
      damping /= 3;
    } else if (is_within(current, 1e-7)) {
      break;
    } else {
      // Damping has no effect until it reaches the smallest squared singular value.
      const double floor = std::max(svd.smallest(), 1e-8);
      damping = std::max(4 * damping, floor * floor / 4);
    }
  }
  return true;
}

}  // namespace

LocalMinimum minimise_squares(const ResidualFunction& residuals, std::span<const double> start, int max_evaluations) {
  LocalMinimum minimum;
  minimum.evaluations = 1;
  std::optional<Linearisation> at = linearise(residuals, Eigen::Map<const VectorXd>(start.data(), std::ssize(start)));
  if (!at) return minimum;

  const bool finished = descend(residuals, *at, max_evaluations, minimum.evaluations);
  minimum.point.assign(at->point.begin(), at->point.end());
  minimum.chi2 = at->chi2;
  minimum.residuals = at->residuals;

  // With error bars near the precision of a double, the descent stalls a fraction of a standard deviation away.
  const bool arrived = is_within(*at, 1e-6) || (finished && at->projected.norm() < 0.1);
  const ScaledSvd svd(at->r);
  if (svd.is_singular()) {
    minimum.outcome = LocalMinimum::Outcome::Singular;
  } else if (!arrived) {
    minimum.outcome = LocalMinimum::Outcome::NotConverged;
  } else {
    minimum.outcome = LocalMinimum::Outcome::Converged;
    svd.describe(minimum);
  }
  return minimum;
}

}  // namespace hullfit
