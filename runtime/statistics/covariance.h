#pragma once

#include <span>

// Symmetric matrices here are row-major.

namespace hullfit {

/// Whether it is, by more than rounding could hide. The diagonal must be positive.
bool is_positive_definite(std::span<const double> matrix, std::size_t size);

}  // namespace hullfit
