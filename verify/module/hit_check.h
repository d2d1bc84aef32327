#pragma once

#include "verify/module/leaves.h"

namespace hullfit::audit {

/// Counts the rows that one fit hits, straight from the definition: its equations hold somewhere in the row's box.
class HitCheck {
 public:
  HitCheck(const Description& model, const Inputs& inputs, const Fit& fit, const StatedRule::OfFit& rule);

  Finding reaches_quorum(std::span<const Interval> parameters) const;

 private:
  struct Gap {
    NodeId formula;        ///< The left side less the right.
    std::vector<int> own;  ///< The uncertain variables that no other equation has.
  };
  using RowBox = std::vector<Range>;  // by variable

  RowBox box_of(std::size_t row) const;
  Finding hits(std::size_t row, Leaves& leaves) const;
  Finding has_root(const RowBox& box, Leaves& leaves) const;
  bool changes_sign(const Gap& gap, const RowBox& box, Leaves& leaves) const;

  const Description& model_;
  const Inputs& inputs_;
  const DataSet& data_;
  std::int64_t quorum_;
  BoostInterval extension_;
  Graph graph_;
  std::vector<Gap> gaps_;
  std::vector<int> variables_;
  std::vector<int> worth_cutting_;
};

}  // namespace hullfit::audit
