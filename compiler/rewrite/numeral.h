#pragma once

#include <gmpxx.h>

#include <optional>

#include "runtime/model/graph.h"

namespace hullfit::rewriting {

/// The literal's exact value; nothing for pi, e and numbers of extreme size or length.
std::optional<mpq_class> exact_value(const Literal& literal);

/// The narrowest interval around a number within the range of doubles.
Interval enclose(const mpq_class& value);

/// Nothing if the number, which must not be negative, has no finite decimal expansion.
std::optional<Literal> decimal_literal(const mpq_class& value);

}  // namespace hullfit::rewriting
