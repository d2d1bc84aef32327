#pragma once

#include "runtime/interval/arithmetic.h"

// Conditions over a box, and the operations that choose by them.

namespace hullfit {

/// "May" is about some point of the box, "must" about all of them. Where a condition is undefined it is neither.
template <class V>
struct Truth {
  MaskOf<V> may_hold;
  MaskOf<V> may_fail;
  MaskOf<V> must_hold;
  MaskOf<V> must_fail;
};

template <class V>
Truth<V> truth_of(const EnclosureOf<V>& condition) {
  const auto one = condition.hi > V(0.5);
  const auto zero = condition.lo < V(0.5);
  return {one && !condition.empty, zero && !condition.empty, !zero && !condition.partial, !one && !condition.partial};
}

template <class V>
EnclosureOf<V> condition_of(const Truth<V>& truth) {
  return {select(truth.may_hold && !truth.may_fail, V(1.0), V(0.0)), select(truth.may_hold, V(1.0), V(0.0)),
          !truth.may_hold && !truth.may_fail, !truth.must_hold && !truth.must_fail};
}

template <class V>
EnclosureOf<V> comparison(const MaskOf<V>& always, const MaskOf<V>& never, const EnclosureOf<V>& a,
                          const EnclosureOf<V>& b) {
  const auto somewhere = !a.empty && !b.empty;
  const auto everywhere = !a.partial && !b.partial;
  return condition_of(Truth<V>{somewhere && !never, somewhere && !always, everywhere && always, everywhere && never});
}

template <class V>
EnclosureOf<V> less(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return comparison(a.hi < b.lo, a.lo >= b.hi, a, b);
}

template <class V>
EnclosureOf<V> less_equal(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return comparison(a.hi <= b.lo, a.lo > b.hi, a, b);
}

template <class V>
EnclosureOf<V> equal(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return comparison(a.hi <= b.lo && b.hi <= a.lo, a.hi < b.lo || b.hi < a.lo, a, b);
}

template <class V>
EnclosureOf<V> logical_not(const EnclosureOf<V>& a) {
  return {V(1.0) - a.hi, V(1.0) - a.lo, a.empty, a.partial};
}

template <class V>
EnclosureOf<V> logical_and(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  const Truth<V> p = truth_of(a);
  const Truth<V> q = truth_of(b);
  return condition_of(Truth<V>{p.may_hold && q.may_hold, p.may_fail || q.may_fail, p.must_hold && q.must_hold,
                               p.must_fail || q.must_fail});
}

template <class V>
EnclosureOf<V> logical_or(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return logical_not(logical_and(logical_not(a), logical_not(b)));
}

template <class V>
EnclosureOf<V> choose(const EnclosureOf<V>& condition, const EnclosureOf<V>& a, const EnclosureOf<V>& b,
                      const V& side) {
  const Truth<V> truth = truth_of(condition);
  const auto uses_a = truth.may_hold && !a.empty && side >= V(0.0);
  const auto uses_b = truth.may_fail && !b.empty && side <= V(0.0);
  return {select(uses_a, select(uses_b, lesser(a.lo, b.lo), a.lo), b.lo),
          select(uses_a, select(uses_b, greater(a.hi, b.hi), a.hi), b.hi), !uses_a && !uses_b,
          !((truth.must_hold && uses_a && !a.partial) || (truth.must_fail && uses_b && !b.partial))};
}

template <class V>
EnclosureOf<V> restricted(const EnclosureOf<V>& value, const EnclosureOf<V>& domain) {
  return joined(value.lo, value.hi, value, domain);
}

template <class V>
MaskOf<V> refinement_applies(const EnclosureOf<V>& better, const EnclosureOf<V>& guard) {
  return truth_of(guard).must_hold && !better.partial;
}

template <class V>
EnclosureOf<V> refined(const EnclosureOf<V>& original, const EnclosureOf<V>& better, const EnclosureOf<V>& guard) {
  const auto applies = refinement_applies(better, guard);
  return narrowed(original, select(applies, better.lo, original.lo), select(applies, better.hi, original.hi));
}

}  // namespace hullfit
