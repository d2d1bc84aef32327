#pragma once

#include <functional>
#include <vector>

#include "runtime/search/proof/inclusion_test.h"
#include "runtime/search/vocabulary/dense.h"
#include "runtime/search/vocabulary/feasible_points.h"
#include "runtime/search/vocabulary/random.h"

namespace hullfit {

/// A population of proved solutions that moves by differential evolution: a step is a multiple of the difference of
/// two members, so the steps take on the shape of the solution set, however thin and slanted it is.
class Walkers {
 public:
  /// Starts from the proved feasible points of a group, of which there must be one.
  Walkers(const PointGroup& group, InclusionTest& inclusion, std::uint64_t seed);

  bool is_complete() const { return members_.size() >= size_; }
  /// Fills the population with solutions near its members. The columns of `shape` span the likely directions.
  void fill(const Matrix& shape);

  /// Moves the members at random; in the long run they are uniform over the solution set. A step tests `kLanes` points.
  void mix(std::size_t steps);
  /// Moves the population towards larger values of `score(parameters, hits)`.
  void climb(std::size_t steps, const std::function<double(const Point&, double)>& score, bool depends_on_hits);

  std::vector<FeasiblePoint> points() const;

 private:
  struct Member {
    Point point;
    double merit;
    double score = 0;
  };

  void step_from(std::size_t base, double length, Point& trial);
  double random_length();

  InclusionTest& inclusion_;
  SplitMix random_;
  std::size_t size_;
  std::vector<Member> members_;
  std::vector<Point> trials_;
};

}  // namespace hullfit
