#pragma once

#include <span>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// For each variable and row, the value without noise at these parameters. A measured variable that stands alone takes
/// the formula's value, and a count its mean. In an implicit equation, the row moves by its bars to a near point of the
/// curve. Other values stay. Throws `InputError` for a row at which the equations cannot hold.
std::vector<std::vector<double>> true_rows(const Result& design, std::span<const double> truth);

/// The variable that the fit's first equation measures: one that stands alone, or else the first with a bar; or -1.
int measured_variable(const Description& model, const Fit& fit);

/// Whether it is an equation of least squares whose errors are all 1, or those of a covariance.
bool has_no_bars(const Description& model, const Fit& fit, const Equation& equation);

/// How far the truth may lie below a value and above it: the arms of its bar, or the distances to its limits.
struct Arms {
  double below = 0;
  double above = 0;
};

Arms arms_of(const Variable& variable, const Measurements& measured, std::size_t row);

}  // namespace hullfit
