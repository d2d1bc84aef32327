#pragma once

#include <optional>

#include "runtime/search/search.h"
#include "runtime/search/vocabulary/box.h"
#include "tests/random/random.h"

namespace hullfit {

/// y = f(parameters, x) for a random f, with rows planted around a known solution, and MPFR to inclusion any point.
class RandomFit {
 public:
  /// Nothing if the formula is undefined or huge at the planted point.
  static std::optional<RandomFit> make(std::uint64_t seed);

  Problem problem(const CompiledModel& model) const;

  /// Near the planted point at any scale, or anywhere in the ranges.
  Point sample(Random& random) const;

  /// What MPFR proves of each row at the point: 1 for a hit, -1 for a miss, 0 for neither.
  std::vector<int> row_verdicts(const Point& point) const;
  /// The same for being a solution.
  int verdict(const Point& point) const;

  Description description;
  Point planted;
  Box ranges;

 private:
  void add_parameters(Random& random);
  NodeId random_formula(Random& random, NodeId x);
  bool plant_rows(Random& random);
  double leaf_value(const Node& leaf, const Point& point, double x) const;

  NodeId formula_ = kNoNode;
  std::vector<Interval> xs_;
  std::vector<Interval> ys_;
  std::vector<DataSet> data_;
  std::int64_t quorum_ = 0;
};

}  // namespace hullfit
