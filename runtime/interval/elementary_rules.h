#pragma once

#include <utility>

#include "runtime/interval/binary_rules.h"
#include "runtime/interval/unary_rules.h"

// The tables of the built-in functions, for any lane type. Included once for each vector width.

namespace hullfit::rules {

template <Op op>
inline constexpr bool kIsOutOfLine = is_function(op) && op != Op::Abs && op != Op::Min && op != Op::Max;

template <Op op, bool with_chord, class V>
ImageOf<V> image_of(const EnclosureOf<V>& first, const EnclosureOf<V>& second, const V& side, int order) {
  if constexpr (op == Op::Pow) {
    return {power_range(first, second)};
  } else if constexpr (op == Op::Atan2) {
    return {angle_range(first, second, side)};
  } else if constexpr (op == Op::Hypot) {
    return {hypot_range(first, second)};
  } else if constexpr (is_faddeeva(op)) {
    return faddeeva_image<op, with_chord>(first, second);
  } else {
    return unary<op, with_chord>(first, side, order);
  }
}

template <Op op, bool with_chord, class V>
[[gnu::flatten]] void on_all_lanes(ElementaryCall* call) {
  using M = Math<V>;
  for (int lane = 0; lane < kLanes; lane += M::kWidth) {
    const auto load = [&](const Lanes& from) { return M::load(from.values + lane); };
    const auto store = [&](Lanes& to, const V& value) { M::store(to.values + lane, value); };
    const EnclosureOf<V> first{load(call->first_lo), load(call->first_hi)};
    const EnclosureOf<V> second{load(call->second_lo), load(call->second_hi)};
    const ImageOf<V> image = image_of<op, with_chord>(first, second, load(call->side), call->order);
    store(call->lo, image.range.lo);
    store(call->hi, image.range.hi);
    store(call->empty, select(image.range.empty, V(1.0), V(0.0)));
    store(call->partial, select(image.range.partial, V(1.0), V(0.0)));
    if constexpr (with_chord) {
      store(call->at, image.chord.at);
      store(call->value, image.chord.value);
      store(call->slope, image.chord.slope);
      store(call->error, image.chord.error);
    }
    if constexpr (with_chord && arity(op) == 2) {
      store(call->second_at, image.second_at);
      store(call->second_slope, image.second_slope);
    }
  }
}

/// A table laid out like `ElementaryTable`, of `entry.operator()<op, with_chord>()`.
template <class Function, class Entry>
consteval std::array<Function, 2 * kOpCount> tabulate(const Entry& entry) {
  return [&]<int... kIndex>(std::integer_sequence<int, kIndex...>) {
    const auto at = [&]<int index>() -> Function {
      constexpr Op kOp = static_cast<Op>(index / 2);
      if constexpr (kIsOutOfLine<kOp>) {
        return entry.template operator()<kOp, index % 2 == 1 && kOp >= Op::FaddeevaRe>();
      } else {
        return nullptr;
      }
    };
    return std::array<Function, 2 * kOpCount> { at.template operator()<kIndex>()... };
  }(std::make_integer_sequence<int, 2 * kOpCount>());
}

template <class V>
consteval ElementaryTable table_for() {
  return tabulate<ElementaryFunction>([]<Op op, bool with_chord>() { return &on_all_lanes<op, with_chord, V>; });
}

extern const ElementaryTable kAvx2Table;
extern const ElementaryTable kAvx512Table;

}  // namespace hullfit::rules
