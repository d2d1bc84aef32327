#pragma once

#include <vector>

#include "compiler/rewrite/algebra.h"
#include "compiler/rewrite/domain.h"

namespace hullfit::rewriting {

/// Another form of a term. Wherever the term is defined and the guards hold, this is defined and has the same value.
struct Step {
  TermId term = kZero;
  std::vector<Guard> guards;
  /// It may cancel or overflow where the term does not, so it can only serve beside the term.
  bool fragile = false;
};

using Steps = std::vector<Step>;

inline Guard nonzero(TermId term) { return {Guard::Need::NonZero, term}; }
inline Guard positive(TermId term) { return {Guard::Need::Positive, term}; }

}  // namespace hullfit::rewriting
