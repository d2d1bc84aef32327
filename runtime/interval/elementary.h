#pragma once

#include <array>

#include "runtime/interval/chord.h"
#include "runtime/interval/op.h"
#include "runtime/interval/vector_width.h"

// The built-in functions that are too large to inline into generated code: those of `is_elementary`, and pow,
// atan2, hypot and Faddeeva's. They are compiled ahead of time, once for each vector width.

namespace hullfit {

/// A function over an interval. The chord is filled only on request, and not for pow, atan2 and hypot.
template <class V>
struct ImageOf {
  EnclosureOf<V> range;
  ChordOf<V> chord;
  V second_at, second_slope;  ///< With two arguments the chord is a plane, and has this term for the second.
};

/// The arguments and results of one call for all lanes. Flags are 0 or 1, and do not include those of the arguments.
struct ElementaryCall {
  Lanes first_lo, first_hi, second_lo, second_hi, side;
  Lanes lo, hi, empty, partial;
  Lanes at, value, slope, error, second_at, second_slope;
  int order;
};

using ElementaryFunction = void (*)(ElementaryCall*);
/// Entry `2 * op` gives the range, entry `2 * op + 1` the chord as well.
using ElementaryTable = std::array<ElementaryFunction, 2 * kOpCount>;

const ElementaryTable& elementary_table(VectorWidth width);

/// One lane of the same, with the same bits. `order` is that of the derivative, for the functions that number them.
ImageOf<double> elementary(Op op, int order, const Enclosure& first, const Enclosure& second, double side,
                           bool with_chord);

/// The function at a point, nearly to the last place; NaN outside its domain.
double elementary_value(Op op, int order, double first, double second);

}  // namespace hullfit
