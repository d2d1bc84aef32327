#pragma once

#include <optional>

#include "runtime/figures/figures.h"
#include "runtime/figures/fit_view.h"

// The kinds of figure. `draw_figures` chooses among them, and names them.

namespace hullfit {

inline constexpr double kFigureWidth = 540;

/// The rows with the model's curve and band. `share` is the figure's part of the work allowed for bands.
Figure draw_fit(const FitView& view, const EquationView& equation, double share);

Figure draw_residuals(const FitView& view);

/// The solution set, or one cluster of it, projected on each of the `free` parameters and each pair.
Figure draw_corner(const Result& result, std::optional<std::size_t> only_cluster, std::vector<std::size_t> free);

/// The same under a cost: each parameter's cost profile, and each pair's contour.
Figure draw_profiles(const Result& result, std::optional<std::size_t> only_cluster, std::vector<std::size_t> free);

}  // namespace hullfit
