#include "runtime/search/summary/moments.h"

#include "runtime/search/local/descent.h"

namespace hullfit {

MomentSums::MomentSums(BoxView extent)
    : centre_(centre_of(extent)), first_(extent.size()), second_(extent.size(), extent.size()) {
  for (const Interval& edge : extent) scale_.push_back(scale_of(edge));
}

void MomentSums::add_point(const Point& point, double weight) {
  std::array<double, kMostParameters> offset;
  weight_ += weight;
  for (std::size_t row = 0; row < point.size(); ++row) {
    offset[row] = (point[row] - centre_[row]) / scale_[row];
    first_[row] += weight * offset[row];
    for (std::size_t column = 0; column <= row; ++column) second_(row, column) += weight * offset[row] * offset[column];
  }
}

CellSums::CellSums(const MomentSums& like)
    : centre_(like.centre_), scale_(like.scale_), first_(centre_.size()), second_(centre_.size() * centre_.size()) {
  for (double& scale : scale_) scale = 1 / scale;
}

HULLFIT_VECTORISED void CellSums::add(const Cells& cells, const Lanes& weights) {
  std::array<Lanes, kMostParameters> offsets;
  const std::size_t size = centre_.size();
#pragma GCC unroll 1
  for (int lane = 0; lane < kLanes; ++lane) weight_[lane] += weights[lane];
  for (std::size_t row = 0; row < size; ++row) {
    const Lanes lo = cells.coordinates()[2 * row];
    const Lanes hi = cells.coordinates()[2 * row + 1];
    const double centre = centre_[row];
    const double scale = scale_[row];
    Lanes weighted;
    HULLFIT_INDEPENDENT_PASSES
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double radius = (0.5 * hi[lane] - 0.5 * lo[lane]) * scale;
      offsets[row][lane] = (0.5 * lo[lane] + 0.5 * hi[lane] - centre) * scale;
      weighted[lane] = weights[lane] * offsets[row][lane];
      first_[row][lane] += weighted[lane];
      second_[row * size + row][lane] += weights[lane] * radius * radius * (1.0 / 3);
    }
    for (std::size_t column = 0; column <= row; ++column) {
      HULLFIT_INDEPENDENT_PASSES
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane)
        second_[row * size + column][lane] += weighted[lane] * offsets[column][lane];
    }
  }
}

void MomentSums::add(const CellSums& cells) {
  weight_ += sum_of(cells.weight_);
  for (std::size_t k = 0; k < first_.size(); ++k) first_[k] += sum_of(cells.first_[k]);
  for (std::size_t k = 0; k < second_.entries.size(); ++k) second_.entries[k] += sum_of(cells.second_[k]);
}

void MomentSums::add(const MomentSums& other) {
  weight_ += other.weight_;
  for (std::size_t k = 0; k < first_.size(); ++k) first_[k] += other.first_[k];
  for (std::size_t k = 0; k < second_.entries.size(); ++k) second_.entries[k] += other.second_.entries[k];
}

MomentSums::OfParameters MomentSums::of_parameters(const Frame& frame, BoxView hull) const {
  const int size = frame.dimension();
  Point mean(size);
  Matrix covariance(size, size);
  Matrix shear(size, size);
  for (int row = 0; row < size; ++row) {
    mean[row] = centre_[row] + scale_[row] * (first_[row] / weight_);
    for (int column = 0; column <= row; ++column) {
      covariance(row, column) = covariance(column, row) =
          second_(row, column) / weight_ - (first_[row] / weight_) * (first_[column] / weight_);
      shear(row, column) = frame.entry(row, column) * scale_[column] / scale_of(hull[row]);
    }
  }
  covariance = shear * covariance * transposed(shear);

  OfParameters result{frame.parameters_of(mean), Point(size), Matrix(size, size)};
  const auto spread = [&](int axis) { return std::sqrt(std::max(covariance(axis, axis), 0.0)); };
  for (int row = 0; row < size; ++row) {
    result.mean[row] = std::clamp(result.mean[row], hull[row].lo, hull[row].hi);
    result.sd[row] = spread(row) * scale_of(hull[row]);
    for (int column = 0; column <= row; ++column) {
      const double spreads = spread(row) * spread(column);
      const double correlation = row == column ? 1 : std::clamp(covariance(row, column) / spreads, -1.0, 1.0);
      result.correlation(row, column) = result.correlation(column, row) = spreads > 0 ? correlation : std::nan("");
    }
  }
  return result;
}

}  // namespace hullfit
