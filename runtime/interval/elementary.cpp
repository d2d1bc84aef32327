#include "runtime/interval/elementary.h"

#include <sleef.h>

#include "runtime/interval/elementary_rules.h"

namespace hullfit {

template <>
struct rules::Math<double> {
  static constexpr int kWidth = 1;
  static double load(const double* from) { return *from; }
  static void store(double* to, double value) { *to = value; }
  static bool any(bool mask) { return mask; }
  HULLFIT_SLEEF_FUNCTIONS(double, 1, purec)
};

namespace {

using Math = rules::Math<double>;

template <Op op>
double value_at(double first, double second, int order) {
  if constexpr (op == Op::Pow) {
    return first > 0 || (first == 0 && second > 0) ? Math::pow(abs(first), second) : kUndefined;
  } else if constexpr (op == Op::Atan2) {
    return first == 0 && second == 0 ? kUndefined : Math::atan2(first + 0.0, second);
  } else if constexpr (op == Op::Hypot) {
    return Math::hypot(first, second);
  } else if constexpr (is_faddeeva(op)) {
    return second >= 0 ? rules::faddeeva<op>(first, second).value : kUndefined;
  } else {
    constexpr FunctionFacts kFacts = rules::kRow<op>.facts;
    const auto [ends, is_open] = kFacts.domain;
    const bool on_edge = is_open && std::isfinite(first) && (first == ends.lo || first == ends.hi);
    const bool on_pole = kFacts.shape == FunctionShape::Gamma && first <= 0 && first == std::floor(first);
    if (!ends.contains(first) || on_edge || on_pole || order > rules::kHighestOrder) return kUndefined;
    return rules::estimate<op>(first, order).value;
  }
}

}  // namespace

const ElementaryTable& elementary_table([[maybe_unused]] VectorWidth width) {
#ifdef __x86_64__
  if (width == VectorWidth::Avx512) return rules::kAvx512Table;
  if (width == VectorWidth::Avx2) return rules::kAvx2Table;
#endif
  static constexpr ElementaryTable kPortableTable = rules::table_for<double>();
  return kPortableTable;
}

ImageOf<double> elementary(Op op, int order, const Enclosure& first, const Enclosure& second, double side,
                           bool with_chord) {
  using Function = ImageOf<double> (*)(const Enclosure&, const Enclosure&, const double&, int);
  static constexpr auto kImages =
      rules::tabulate<Function>([]<Op each, bool chord>() { return &rules::image_of<each, chord, double>; });
  return kImages[2 * static_cast<int>(op) + (with_chord ? 1 : 0)](first, second, side, order);
}

double elementary_value(Op op, int order, double first, double second) {
  static constexpr auto kValues =
      rules::tabulate<double (*)(double, double, int)>([]<Op each, bool>() { return &value_at<each>; });
  return kValues[2 * static_cast<int>(op)](first, second, order);
}

}  // namespace hullfit
