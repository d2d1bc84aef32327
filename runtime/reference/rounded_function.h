#pragma once

#include <cstdint>

#include "runtime/interval/op.h"

namespace hullfit::reference {

enum class Toward : std::uint8_t { Down, Up };

/// A built-in function, correctly rounded by MPFR, whatever the rounding mode of the CPU. `second` is for pow, atan2
/// and hypot. Poles and infinite arguments give the limits that C prescribes.
double rounded_function(Op op, Toward direction, double first, double second = 0);

}  // namespace hullfit::reference
