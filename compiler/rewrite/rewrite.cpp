#include "compiler/rewrite/rewrite.h"

#include "compiler/rewrite/rewriter.h"

namespace hullfit {

void rewrite(Description& model) {
  rewriting::Rewriter rewriter(model);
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
  for (Requirement& requirement : model.requirements) requirement.rewritten = rewriter.formula(requirement.written);
  for (Derived& derived : model.derived) derived.rewritten = rewriter.formula(derived.written);
}

}  // namespace hullfit
