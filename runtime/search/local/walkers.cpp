#include "runtime/search/local/walkers.h"

#include <algorithm>

namespace hullfit {

Walkers::Walkers(const PointGroup& group, InclusionTest& inclusion, std::uint64_t seed)
    : inclusion_(inclusion),
      random_(seed),
      size_(16 + 4 * inclusion.criteria.free_axes.size()),
      trials_(kLanes, Point(inclusion.criteria.dimension())) {
  for (const FeasiblePoint& feasible : group.points) {
    if (feasible.proved) members_.push_back({centre_of(feasible.box), feasible.merit});
  }
}

void Walkers::fill(const Matrix& shape) {
  constexpr int kMostAttempts = 100;
  double length = 1;
  for (int attempt = 0; attempt < kMostAttempts && !is_complete() && !inclusion_.is_overdue(); ++attempt) {
    for (Point& trial : trials_) {
      trial = members_[random_.below(members_.size())].point;
      for (std::size_t column = 0; column < shape.columns; ++column) {
        const double along = length * (2 * random_.uniform() - 1);
        for (std::size_t axis = 0; axis < shape.rows; ++axis) trial[axis] += along * shape(axis, column);
      }
    }
    inclusion_.test_points(trials_);
    for (const int lane : lanes_in(inclusion_.inner())) members_.push_back({trials_[lane], inclusion_.merit(lane)});
    length *= inclusion_.inner() == 0 ? 0.4 : std::popcount(inclusion_.inner()) > kLanes / 2 ? 2 : 1;
  }
}

/// Spread evenly over a few octaves, as a curved set needs shorter steps than a straight one.
double Walkers::random_length() { return (0.6 + 0.6 * random_.uniform()) / static_cast<double>(1 << random_.below(4)); }

void Walkers::step_from(std::size_t base, double length, Point& trial) {
  const std::size_t count = members_.size();
  const std::size_t first = 1 + random_.below(count - 1);
  const std::size_t second = 1 + (first + random_.below(count - 2)) % (count - 1);
  const Point& from = members_[(base + first) % count].point;
  const Point& to = members_[(base + second) % count].point;
  for (std::size_t axis = 0; axis < trial.size(); ++axis) {
    trial[axis] = members_[base].point[axis] + length * (to[axis] - from[axis]);
  }
}

void Walkers::mix(std::size_t steps) {
  for (std::size_t step = 0; step < steps && members_.size() >= kLanes && !inclusion_.is_overdue(); ++step) {
    const auto base = [&](int lane) { return (step * kLanes + lane) % members_.size(); };
    for (int lane = 0; lane < kLanes; ++lane) step_from(base(lane), random_length(), trials_[lane]);
    inclusion_.test_points(trials_);
    for (const int lane : lanes_in(inclusion_.inner())) members_[base(lane)] = {trials_[lane], inclusion_.merit(lane)};
  }
}

void Walkers::climb(std::size_t steps, const std::function<double(const Point&, double)>& score, bool depends_on_hits) {
  constexpr int kMostProposals = 8;
  for (Member& member : members_) member.score = score(member.point, member.merit);
  const auto worst = [&] { return std::ranges::min_element(members_, {}, &Member::score); };
  for (std::size_t step = 0; step < steps && members_.size() >= kLanes && !inclusion_.is_overdue(); ++step) {
    const double bar = worst()->score;
    for (Point& trial : trials_) {
      for (int proposal = 0; proposal < kMostProposals; ++proposal) {
        step_from(random_.below(members_.size()), random_length(), trial);
        for (const int axis : inclusion_.criteria.free_axes) {
          trial[axis] = std::min(std::max(trial[axis], inclusion_.criteria.sure_ranges[axis].lo),
                                 inclusion_.criteria.sure_ranges[axis].hi);
        }
        if (depends_on_hits || score(trial, 0) > bar) break;
      }
    }
    inclusion_.test_points(trials_);
    inclusion_.tester.work.cost += 500;
    for (const int lane : lanes_in(inclusion_.inner())) {
      const double value = score(trials_[lane], inclusion_.merit(lane));
      if (const auto replaced = worst(); value >= replaced->score)
        *replaced = {trials_[lane], inclusion_.merit(lane), value};
    }
  }
}

std::vector<FeasiblePoint> Walkers::points() const {
  std::vector<FeasiblePoint> points;
  for (const Member& member : members_) {
    Box box = inclusion_.criteria.sure_ranges;
    for (const int axis : inclusion_.criteria.free_axes) box[axis] = Interval::point(member.point[axis]);
    points.push_back({std::move(box), member.merit});
  }
  return points;
}

}  // namespace hullfit
