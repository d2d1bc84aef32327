#pragma once

#include "runtime/search/proof/cost/plane.h"
#include "runtime/search/proof/cost/term_evaluator.h"
#include "runtime/search/proof/poll.h"

namespace hullfit {

/// Every term of a cost on one cell, between bounds that are linear in each variable. A row's value is
///
///     sum over the columns k of  y[k] * (something between lower[k] and upper[k], plus slopes[k] . t)
///
/// where t in [-1, 1] are the coordinates of the nonlinear parameters, and y[k] is 1 or a linear parameter, scaled by a
/// power of two into [-2, 2]. The bounds do not widen with the y, so linear parameters need no cuts.
class LinearEnclosure {
 public:
  /// Stands for infinity among the bounds. All others are far smaller.
  static constexpr double kUnbounded = 1e120;

  /// A run of the rows of one term, eight to a `Lanes`. Rows of zeros fill the last, and cost nothing.
  struct Block {
    const Term* term;
    TermValues values;
    std::size_t first_pack;  ///< Its place among all rows.
  };

  explicit LinearEnclosure(const Criteria& criteria) : criteria_(criteria) {}

  /// Starts over on a lane of the poll, with a row for each measured constant and each open requirement.
  /// `delta` only says how stiff the latter are to be.
  void begin(const Poll& requirements, int lane, double delta);
  /// Widens what a linear kernel wrote, once for all lanes, so that `add` can take it.
  static void prepare(const TermEvaluator::Run& run, const Cells& cells);
  void add(const TermEvaluator::Run& run);

  /// The plane that these multipliers of the rows prove. Any will do; they are first made admissible.
  void certify(Lanes* multipliers, Plane& plane) const;

  std::span<const Block> blocks() const { return blocks_; }
  std::size_t packs() const { return packs_; }
  /// The limits of the variables: the t, the linear parameters, and one for each requirement's row.
  const Box& box() const { return box_; }
  int curved_count() const { return static_cast<int>(criteria_.curved_axes.size()); }
  int variable_of(int parameter) const;
  /// A parameter is `origin + unit * variable`.
  double origin(int parameter) const { return origins_[parameter]; }
  double unit(int parameter) const { return units_[parameter]; }

 private:
  /// `offset + factors . variables`
  struct LinearRow {
    Interval offset;
    std::vector<std::pair<int, Interval>> factors;
  };

  void add_requirement(const Lanes* strip, const Cells& cells, double delta);
  void add_linear_rows();
  Block& add_block(const Term& term, TermValues values, std::size_t rows);

  const Criteria& criteria_;
  int lane_ = 0;
  Box box_;
  Point origins_;
  Point units_;
  std::vector<LinearRow> linear_rows_;
  Term linear_term_;
  std::vector<Block> blocks_;
  std::vector<std::vector<Lanes>> storage_;  // for each block; kept from cell to cell
  std::size_t packs_ = 0;
};

}  // namespace hullfit
