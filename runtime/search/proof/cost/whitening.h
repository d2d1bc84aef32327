#pragma once

#include <optional>

#include "runtime/model/test_plan.h"
#include "runtime/search/vocabulary/box.h"
#include "runtime/search/vocabulary/dense.h"

namespace hullfit {

/// Turns correlated gaps g into values z whose squares sum to g' C^-1 g, as nearly as `excess` says, and to no more.
/// Each z depends on its own row and the earlier ones.
class Whitening {
 public:
  /// `covariance` is row-major, and `order` gives each row's position in it.
  /// Nothing if it is not proved positive definite.
  static std::optional<Whitening> of(std::span<const Interval> covariance, std::span<const std::uint32_t> order);

  /// Whitens what a kernel wrote of a term for the first `rows` rows, which lie `stride` apart.
  void apply(const Term& term, KernelKind kind, Lanes* fields, std::size_t stride, std::size_t rows) const;
  /// The cost is at most this many times the sum of the squares.
  double excess() const { return excess_; }

 private:
  Matrix weights_;  // W, near the inverse of C's Cholesky factor
  double shrinkage_ = 1;
  double excess_ = 1;
};

}  // namespace hullfit
