#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "compiler/rewrite/best_form.h"
#include "compiler/rewrite/cost.h"
#include "compiler/rewrite/domain.h"

namespace hullfit::rewriting {

/// Rewrites the formulas of one model, within one allowance of work. New nodes are added to the model's graph.
class Rewriter {
 public:
  explicit Rewriter(Description& model) : model_(model), census_(model), declared_(model) {}

  /// A formula or condition with the same values and the same domain.
  NodeId formula(NodeId root) { return refine(mend(simplify(root))); }

  /// An equation with the same solutions. `others` are the formulas with which it shares its uncertain variables.
  Equation equation(const Equation& written, const std::vector<NodeId>& others);

 private:
  struct Region;
  using RegionPass = NodeId (Rewriter::*)(NodeId);

  /// Takes the steps that need no guard.
  NodeId simplify(NodeId root);
  /// Treats differences that cancel, and removable singularities.
  NodeId mend(NodeId root);
  /// Puts forms that need a guard, or are fragile, beside those that repeat an uncertain variable.
  NodeId refine(NodeId root);

  NodeId rewrite_regions(NodeId root, RegionPass pass, bool divisors_apart);
  NodeId simplify_region(NodeId root);
  NodeId mend_region(NodeId root);
  NodeId refine_region(NodeId root);
  NodeId regroup(NodeId root);
  NodeId merge_sides(NodeId comparison, RegionPass pass);
  NodeId keep_cheaper(NodeId old_form, NodeId new_form);

  Equation solve(const Equation& sides, const std::vector<NodeId>& others);
  std::optional<Equation> isolate(Region& region, TermId difference, const std::vector<NodeId>& others);
  bool is_lone(NodeId side, const std::vector<NodeId>& others) const;

  /// Reads a formula and hands it to `use`, unless it is too large for the work that is left.
  void with_region(NodeId root, const std::function<void(Region&)>& use);

  Description& model_;
  Census census_;
  DeclaredRanges declared_;
  std::int64_t spent_ = 0;
};

}  // namespace hullfit::rewriting
