#include "tests/unit/cost/explorer.h"

#include <numeric>

namespace hullfit {
namespace {

constexpr int kRounds = 24;

}  // namespace

// Half of the trials go on along the way so far, which follows a narrow valley.
Point Explorer::lowest(Point best, BoxView box, const Score& score) {
  const Point start = best;
  double least = kInfinity;
  double step = 0.25;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<Point> trials(kLanes, best);
    for (int lane = 1; lane < kLanes; ++lane) {
      const double onward = lane % 2 == 0 ? random_.pick({0.01, 0.2, 2.0}) : 0;
      const double length = step * random_.pick({1.0, 0.03});
      for (std::size_t axis = 0; axis < best.size(); ++axis) {
        const double size = std::min(box[axis].width(), 10 + std::abs(best[axis]));
        const double move =
            onward * (best[axis] - start[axis]) + random_.pick({0.0, length}) * size * random_.uniform(-1, 1);
        trials[lane][axis] = std::clamp(best[axis] + move, box[axis].lo, box[axis].hi);
      }
    }
    inclusion_.test_points(trials);
    const double before = least;
    for (const int lane : lanes_in(inclusion_.inner())) {
      const double value = score(trials[lane], -inclusion_.merit(lane));
      if (value >= least) continue;
      least = value;
      best = trials[lane];
    }
    step *= least < before ? 1.5 : 0.4;
  }
  return best;
}

Point Explorer::cheapest(Point start, BoxView box) {
  return lowest(std::move(start), box, [](const Point&, double cost) { return cost; });
}

Point Explorer::outermost(Point start, BoxView box, const Point& direction, double ceiling) {
  return lowest(std::move(start), box, [&](const Point& point, double cost) {
    return cost <= ceiling ? -std::inner_product(point.begin(), point.end(), direction.begin(), 0.0) : kInfinity;
  });
}

}  // namespace hullfit
