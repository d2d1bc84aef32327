#pragma once

#include "runtime/analysis/point_formula.h"
#include "runtime/figures/fit_view.h"

// The curve of one parameter point, in plain floating point.

namespace hullfit {

Path trace_curve(PointFormula formula, int variable, const Panel& panel);

/// Of an implicit equation.
Path trace_contour(const Result& result, const EquationView& view, std::span<const double> point, const Panel& panel);

}  // namespace hullfit
