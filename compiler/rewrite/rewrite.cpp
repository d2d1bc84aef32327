#include "compiler/rewrite/rewrite.h"

#include "compiler/rewrite/rewriter.h"
#include "runtime/model/cost_formulas.h"
#include "runtime/model/linear_parts.h"

namespace hullfit {
namespace {

/// A cost needs the value of each side, and its linear parameters where they are. So each coefficient is rewritten on
/// its own. A density is left as it is, since its logarithm is taken apart later.
void rewrite_costs(Description& model, rewriting::Rewriter& rewriter) {
  for (Fit& fit : model.fits) fit.rewritten = fit.written;
  const std::vector<bool> is_linear = linear_parameters(model);
  for (Fit& fit : model.fits) {
    if (fit.options.method == Method::Likelihood) continue;
    for (Equation& equation : fit.rewritten) {
      for (NodeId* side : {&equation.left, &equation.right}) {
        LinearParts parts = linear_parts(model.graph, *side, is_linear).value();
        for (auto& [parameter, part] : parts) part = rewriter.formula(part);
        *side = sum_of_parts(model.graph, parts);
      }
    }
  }
}

void rewrite_hits(Description& model, rewriting::Rewriter& rewriter) {
  for (Fit& fit : model.fits) {
    fit.rewritten = fit.written;
    for (Equation& equation : fit.rewritten) {
      std::vector<NodeId> others;
      for (const Equation& other : fit.rewritten) {
        if (&other != &equation) others.insert(others.end(), {other.left, other.right});
      }
      equation = rewriter.equation(equation, others);
    }
  }
}

}  // namespace

void rewrite(Description& model) {
  rewriting::Rewriter rewriter(model);
  model.minimises_cost() ? rewrite_costs(model, rewriter) : rewrite_hits(model, rewriter);
  for (Requirement& requirement : model.requirements) requirement.rewritten = rewriter.formula(requirement.written);
  for (Derived& derived : model.derived) derived.rewritten = rewriter.formula(derived.written);
}

}  // namespace hullfit
