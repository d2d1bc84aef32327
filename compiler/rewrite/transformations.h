#pragma once

#include "compiler/rewrite/step.h"

// The rules that take more than a pattern, because they act on any number of terms or factors. Each adds to `steps`
// every way in which it applies at the top of `term`. The table in rules.cpp says what they do.
namespace hullfit::rewriting {

void factor_out(Algebra& algebra, TermId term, Steps& steps);
void nest_powers(Algebra& algebra, TermId term, Steps& steps);
void complete_square(Algebra& algebra, TermId term, Steps& steps);
void quarter_squares(Algebra& algebra, TermId term, Steps& steps);
void divide_linear_forms(Algebra& algebra, TermId term, Steps& steps);
void cancel_polynomials(Algebra& algebra, TermId term, Steps& steps);
void divide_through(Algebra& algebra, TermId term, Steps& steps);
void divide_under_root(Algebra& algebra, TermId term, Steps& steps);
void distribute_power(Algebra& algebra, TermId term, Steps& steps);
void relate_exponentials(Algebra& algebra, TermId term, Steps& steps);
void use_parity(Algebra& algebra, TermId term, Steps& steps);
void add_harmonics(Algebra& algebra, TermId term, Steps& steps);

/// Keeps the zeros of the term but not its values, so it applies only to the difference of an equation's sides.
void scale_equation(Algebra& algebra, TermId term, Steps& steps);

}  // namespace hullfit::rewriting
