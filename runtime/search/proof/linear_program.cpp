#include "runtime/search/proof/linear_program.h"

#include <algorithm>

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

// Strips are scaled to about 1, so smaller violations and pivots than these are rounding errors.
constexpr double kFeasibility = 1e-10;
constexpr double kSmallestPivot = 1e-11;

/// The strip that the point violates most, and about by how much. `count` is a multiple of `kLanes`.
/// The strip's number replaces the last bits of its violation, so that one maximum finds both without a branch.
HULLFIT_VECTORISED std::pair<std::size_t, double> price(const double* slopes, std::size_t stride, std::size_t count,
                                                        std::span<const double> point, const double* lo,
                                                        const double* hi) {
  constexpr std::int64_t kNumberBits = (1 << 24) - 1;
  std::array<std::int64_t, kLanes> worst{};
  for (std::size_t first = 0; first < count; first += kLanes) {
    Lanes value{};
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      const double* column = slopes + axis * stride + first;
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) value[lane] += column[lane] * point[axis];
    }
#pragma GCC unroll 1
    for (std::int64_t lane = 0; lane < kLanes; ++lane) {
      const double violation = greater(value[lane] - hi[first + lane], lo[first + lane] - value[lane]);
      const std::int64_t number = static_cast<std::int64_t>(first) + lane;
      worst[lane] = std::max(worst[lane], (std::bit_cast<std::int64_t>(violation) & ~kNumberBits) | number);
    }
  }
  std::int64_t most = 0;
  for (const std::int64_t each : worst) most = std::max(most, each);
  return {most & kNumberBits, std::bit_cast<double>(most & ~kNumberBits)};
}

bool is_moderate(double size) { return size > 1e-280 && size < 1e280; }

/// The power of two that brings a positive number between 1 and 2.
double normaliser(double size) {
  constexpr std::uint64_t kExponent = 0x7ffULL << 52;
  return 1 / std::bit_cast<double>(std::bit_cast<std::uint64_t>(size) & kExponent);
}

}  // namespace

LinearProgram::LinearProgram(int dimension) : dimension_(dimension), edges_(dimension * dimension) {}

void LinearProgram::reset(std::size_t most_strips) {
  stride_ = (most_strips + kLanes - 1) / kLanes * kLanes;
  if (slopes_.size() < stride_ * dimension_) slopes_.resize(stride_ * dimension_);
  lo_.assign(stride_, -kInfinity);
  hi_.assign(stride_, kInfinity);
  owners_.clear();
  first_strips_.clear();
  limits_.clear();
  std::fill_n(box.begin(), dimension_, Interval{-1, 1});
}

void LinearProgram::add(const double* slopes, double lo, double hi, int owner) {
  double radius = 0;
  for (int axis = 0; axis < dimension_; ++axis) radius += abs(slopes[axis * kLanes]);
  if (!is_moderate(radius) || (lo <= -radius && hi >= radius)) return;
  const double scale = normaliser(radius);
  const std::size_t strip = size();
  for (int axis = 0; axis < dimension_; ++axis) slopes_[axis * stride_ + strip] = slopes[axis * kLanes] * scale;
  // Limits beyond the reach of the slopes only matter by their sign; clamping keeps the arithmetic finite.
  lo_[strip] = std::clamp(lo * scale, -4.0, 4.0);
  hi_[strip] = std::clamp(hi * scale, -4.0, 4.0);
  limits_.push_back({lo_[strip], hi_[strip]});
  owners_.push_back(owner);
  if (owner >= std::ssize(first_strips_)) first_strips_.resize(owner + 1, strip);
  cost += 2 * dimension_ + 6;
}

void LinearProgram::set_active(int owner, bool is_active) {
  if (owner >= std::ssize(first_strips_)) return;
  for (std::size_t strip = first_strips_[owner]; strip < size() && owners_[strip] == owner; ++strip) {
    lo_[strip] = is_active ? limits_[strip].lo : -kInfinity;
    hi_[strip] = is_active ? limits_[strip].hi : kInfinity;
  }
}

double LinearProgram::slope(const Face& face, int axis) const {
  if (face.strip < 0) return -1 - face.strip == axis ? face.sign : 0;
  return face.sign * slopes_[axis * stride_ + face.strip];
}

double LinearProgram::limit(const Face& face) const {
  const Interval limits = face.strip < 0 ? box[-1 - face.strip] : Interval{lo_[face.strip], hi_[face.strip]};
  return face.sign > 0 ? limits.hi : -limits.lo;
}

// Starts from a corner of the box, with small positive multipliers against stalling.
void LinearProgram::start(const Vector& objective) {
  std::ranges::fill(edges_, 0.0);
  for (int k = 0; k < dimension_; ++k) {
    const double side = objective[k] < 0 ? -1 : 1;
    basis_[k] = {-1 - k, side};
    edges_[k * dimension_ + k] = side;
    multipliers_[k] = std::max(abs(objective[k]), 1e-9 * (1 + 0.37 * k));
    vertex_[k] = side > 0 ? box[k].hi : box[k].lo;
  }
}

bool LinearProgram::most_violated(Face& face) {
  const std::size_t count = (size() + kLanes - 1) / kLanes * kLanes;
  auto [strip, worst] =
      price(slopes_.data(), stride_, count, std::span(vertex_).first(dimension_), lo_.data(), hi_.data());
  cost += 60 + dimension_ * (count / 6 + 2 * dimension_);
  if (worst > 0) {
    face = {static_cast<int>(strip), 1};
    double value = 0;
    for (int axis = 0; axis < dimension_; ++axis) value += slope(face, axis) * vertex_[axis];
    face.sign = value - hi_[strip] > lo_[strip] - value ? 1 : -1;
  }
  for (int axis = 0; axis < dimension_; ++axis) {
    const double violation = std::max(vertex_[axis] - box[axis].hi, box[axis].lo - vertex_[axis]);
    if (violation <= worst) continue;
    worst = violation;
    face = {-1 - axis, vertex_[axis] > box[axis].hi ? 1.0 : -1.0};
  }
  return worst > kFeasibility;
}

void LinearProgram::pivot(int leaving, const Face& entering, const Vector& in_basis) {
  const int n = dimension_;
  const double step = multipliers_[leaving] / in_basis[leaving];
  double* edge = &edges_[leaving * n];
  double excess = -limit(entering);
  const double inverse = 1 / in_basis[leaving];
  for (int axis = 0; axis < n; ++axis) {
    edge[axis] *= inverse;
    excess += slope(entering, axis) * vertex_[axis];
  }
  for (int k = 0; k < n; ++k) {
    vertex_[k] -= excess * edge[k];
    if (k == leaving) continue;
    multipliers_[k] = std::max(multipliers_[k] - step * in_basis[k], 0.0);
    for (int axis = 0; axis < n; ++axis) edges_[k * n + axis] -= in_basis[k] * edge[axis];
  }
  multipliers_[leaving] = step;
  basis_[leaving] = entering;
}

// For any multipliers y >= 0 of faces A t <= b:  c . t <= y . b + (c - y A) . t, and the box bounds the last term.
double LinearProgram::certify(const Vector& objective, const Vector& multipliers, const Face* extra) {
  Vector remainder = objective;
  double bound = 0;
  double weight = 1;
  support_.clear();
  const auto use = [&](const Face& face, double multiplier) {
    if (face.strip < 0 || !(multiplier > 0)) return;
    for (int axis = 0; axis < dimension_; ++axis) remainder[axis] -= multiplier * slope(face, axis);
    bound += multiplier * limit(face);
    weight += multiplier;
    support_.push_back(owners_[face.strip]);
  };
  for (int k = 0; k < dimension_; ++k) use(basis_[k], multipliers[k]);
  if (extra != nullptr) use(*extra, 1);
  for (int axis = 0; axis < dimension_; ++axis) {
    bound += remainder[axis] * (remainder[axis] > 0 ? box[axis].hi : box[axis].lo);
  }
  // No partial sum exceeds 6 * weight, and fewer than 3 * (dimension + 2) roundings reach any term.
  const double result = bound + weight * (12 * kUlp * (dimension_ + 2));
  return std::isnan(result) ? kInfinity : result;
}

double LinearProgram::maximise(int axis, double sign) {
  Vector objective{};
  objective[axis] = sign;
  return solve(objective);
}

double LinearProgram::maximise(std::span<const double> slopes) {
  double radius = 0;
  for (const double slope : slopes) radius += abs(slope);
  support_.clear();
  if (!is_moderate(radius)) return kInfinity;
  const double scale = normaliser(radius) / 4;
  Vector objective{};
  std::ranges::transform(slopes, objective.begin(), [&](double slope) { return slope * scale; });
  const double bound = solve(objective);
  return std::isinf(bound) ? bound : round_up(bound / scale);
}

double LinearProgram::solve(const Vector& objective) {
  start(objective);
  found_vertex_ = false;
  for (int iteration = 0; iteration < 8 * dimension_ + 8; ++iteration) {
    Face entering{};
    found_vertex_ = !most_violated(entering);
    if (found_vertex_) break;
    Vector slopes;
    for (int k = 0; k < dimension_; ++k) slopes[k] = slope(entering, k);
    Vector in_basis;
    int leaving = -1;
    for (int k = 0; k < dimension_; ++k) {
      in_basis[k] = 0;
      for (int j = 0; j < dimension_; ++j) in_basis[k] += slopes[j] * edges_[k * dimension_ + j];
      if (in_basis[k] > kSmallestPivot &&
          (leaving < 0 || multipliers_[k] * in_basis[leaving] < multipliers_[leaving] * in_basis[k])) {
        leaving = k;
      }
    }
    if (leaving >= 0) {
      pivot(leaving, entering, in_basis);
      continue;
    }
    // The entering face opposes a positive combination of the basis: Farkas's proof that nothing is left.
    for (int k = 0; k < dimension_; ++k) in_basis[k] = -in_basis[k];
    if (certify({}, in_basis, &entering) < 0) return -kInfinity;
    break;
  }
  return certify(objective, multipliers_, nullptr);
}

}  // namespace hullfit
