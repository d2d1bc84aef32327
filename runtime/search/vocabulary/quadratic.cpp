#include "runtime/search/vocabulary/quadratic.h"

#include <algorithm>
#include <numeric>

namespace hullfit {
namespace {

/// Turns two rows, from column `first` on, so that the second begins with a zero.
void rotate(double* upper, double* lower, int first, int size) {
  if (lower[first] == 0) return;
  const double largest = std::max(std::abs(upper[first]), std::abs(lower[first]));
  const double a = upper[first] / largest;
  const double b = lower[first] / largest;
  const double inverse = 1 / std::sqrt(a * a + b * b);
  const double cosine = a * inverse;
  const double sine = b * inverse;
  for (int column = first; column < size; ++column) {
    const double top = upper[column];
    upper[column] = cosine * top + sine * lower[column];
    lower[column] = cosine * lower[column] - sine * top;
  }
  lower[first] = 0;
}

}  // namespace

void Quadratic::reset(int size) {
  factor.rows = factor.columns = size;
  factor.entries.assign(size * size, 0);
  gradient.assign(size, 0);
}

HULLFIT_VECTORISED void Quadratic::add_rows(Lanes* columns, std::size_t packs) {
  for (int pivot = 0; pivot < size(); ++pivot) {
    const Lanes* below = columns + pivot * packs;
    const double squares = dot(below, below, packs);
    if (squares == 0) continue;
    const double top = factor(pivot, pivot);
    const double norm = std::copysign(std::sqrt(top * top + squares), top);
    const double head = top + norm;
    const double scale = 1 / (norm * head);
    factor(pivot, pivot) = -norm;
    for (int other = pivot + 1; other < size(); ++other) {
      const double share = (head * factor(pivot, other) + dot(below, columns + other * packs, packs)) * scale;
      factor(pivot, other) -= share * head;
      if (share != 0) add_multiple(columns + other * packs, -share, below, packs);
    }
  }
}

void Quadratic::add_row(Point& row) {
  for (int pivot = 0; pivot < size(); ++pivot) rotate(&factor(pivot, 0), row.data(), pivot, size());
}

double Quadratic::column_norm(int variable) const {
  double squares = 0;
  for (int row = 0; row <= variable; ++row) squares += factor(row, variable) * factor(row, variable);
  return std::sqrt(squares);
}

double Quadratic::value(const Point& step) const {
  double sum = 0;
  for (int row = 0; row < size(); ++row) {
    double image = 0;
    for (int column = row; column < size(); ++column) image += factor(row, column) * step[column];
    sum += image * image + 2 * gradient[row] * step[row];
  }
  return sum;
}

bool Quadratic::is_finite() const {
  const auto is_finite = [](double entry) { return std::isfinite(entry); };
  return std::ranges::all_of(factor.entries, is_finite) && std::ranges::all_of(gradient, is_finite);
}

void ActiveSetPath::move(int from, int to) {
  const int size = static_cast<int>(order_.size());
  for (; from != to; from += from < to ? 1 : -1) {
    const int left = from < to ? from : from - 1;
    std::swap(order_[left], order_[left + 1]);
    for (int row = 0; row <= left + 1; ++row) std::swap(factor_(row, left), factor_(row, left + 1));
    rotate(&factor_(left, 0), &factor_(left + 1, 0), left, size);
  }
}

// The step 0 is the least point for a gradient of 0, so the gradient is brought in by degrees.
void ActiveSetPath::minimise(const Quadratic& quadratic, BoxView bounds) {
  free_ = quadratic.size();
  factor_ = quadratic.factor;
  bounds_.assign(bounds.begin(), bounds.end());
  order_.resize(free_);
  std::iota(order_.begin(), order_.end(), 0);
  for (Point* each : {&step_, &multipliers_, &image_, &rates_}) each->assign(free_, 0);
  Point change = quadratic.gradient;
  for (int variable = free_ - 1; variable >= 0; --variable) {
    const double slope = change[variable];
    if (!bounds[variable].is_point() && !(slope > 0 && bounds[variable].lo == 0) &&
        !(slope < 0 && bounds[variable].hi == 0))
      continue;
    move(variable, --free_);
    std::swap(multipliers_[variable], change[variable]);
  }
  value_ = 0;
  follow(change, 1, kInfinity);
  value_ = quadratic.value(step_);
}

std::optional<double> ActiveSetPath::tilt(const Point& direction, double level) {
  Point change = direction;
  for (double& entry : change) entry = -entry;
  const double length = follow(change, kInfinity, level);
  return length < kInfinity ? std::optional(length) : std::nullopt;
}

double ActiveSetPath::find_rates(const Point& change) {
  const int size = static_cast<int>(order_.size());
  double curvature = 0;
  for (int position = 0; position < size; ++position) {
    double sum = change[order_[position]];
    for (int row = 0; row < std::min(position, free_); ++row) sum += factor_(row, position) * image_[row];
    if (position >= free_) {
      rates_[position] = sum;
    } else {
      image_[position] = -sum / factor_(position, position);
      curvature += image_[position] * image_[position];
    }
  }
  for (int position = free_ - 1; position >= 0; --position) {
    double sum = image_[position];
    for (int column = position + 1; column < free_; ++column) sum -= factor_(position, column) * rates_[column];
    rates_[position] = sum / factor_(position, position);
  }
  return curvature;
}

double ActiveSetPath::follow(const Point& change, double length, double level) {
  const int size = static_cast<int>(order_.size());
  double done = 0;
  // Ties could make the path cycle.
  for (int events = 0; events < 4 * size + 4; ++events) {
    const double curvature = find_rates(change);
    // Since the least point, the quadratic has risen by 2 * curvature * done for each unit of `done`.
    const double to_level = std::sqrt(done * done + std::max(level - value_, 0.0) / curvature) - done;
    double advance = to_level < length - done ? to_level : length - done;
    int event = -1;
    for (int position = 0; position < size; ++position) {
      const int variable = order_[position];
      const Interval& edge = bounds_[variable];
      const double rate = rates_[position];
      const bool is_released = !edge.is_point() && (step_[variable] == edge.lo ? rate < 0 : rate > 0);
      if (position < free_ ? rate == 0 : !is_released) continue;
      const double gap = position < free_ ? (rate > 0 ? edge.hi : edge.lo) - step_[variable] : -multipliers_[variable];
      if (!(gap / rate < advance)) continue;
      advance = std::max(gap / rate, 0.0);
      event = position;
    }
    if (!(advance < kInfinity)) return kInfinity;
    for (int position = 0; position < size; ++position) {
      const int variable = order_[position];
      double& moved = position < free_ ? step_[variable] : multipliers_[variable];
      moved += advance * rates_[position];
      if (position < free_) moved = std::clamp(moved, bounds_[variable].lo, bounds_[variable].hi);
    }
    value_ += (2 * done + advance) * advance * curvature;
    done += advance;
    if (event < 0) break;
    const int variable = order_[event];
    multipliers_[variable] = 0;
    if (event < free_) step_[variable] = rates_[event] > 0 ? bounds_[variable].hi : bounds_[variable].lo;
    const int target = event < free_ ? --free_ : free_++;
    move(event, target);
  }
  return done;
}

}  // namespace hullfit
