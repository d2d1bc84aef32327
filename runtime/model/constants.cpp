#include "runtime/model/constants.h"

#include "runtime/model/interpreter.h"
#include "runtime/support/error.h"

namespace hullfit {

std::vector<Interval> evaluate_constants(const Description& model, const std::map<std::string, Interval>& overrides) {
  std::vector<Interval> values;
  values.reserve(model.constants.size());
  for (const Constant& constant : model.constants) {
    const auto given = overrides.find(constant.name);
    values.push_back(given != overrides.end() ? given->second
                                              : evaluate_constant(model, constant.value, values, constant.place,
                                                                  "the constant '" + constant.name + "'"));
  }
  return values;
}

Interval evaluate_constant(const Description& model, NodeId formula, std::span<const Interval> constants,
                           const Place& place, const std::string& what) {
  const Enclosure value =
      evaluate(model.graph, formula, [&](const Node& leaf) { return enclosure(constants[leaf.index]); });
  const auto fail = [&](const char* cause) { throw InputError(place.text() + ": error: " + what + cause); };
  if (value.empty) fail(" is undefined: it divides by zero or leaves a function's domain");
  if (value.partial) fail(" lies within rounding error of a pole, a jump or the edge of a function's domain");
  if (std::isinf(value.lo) || std::isinf(value.hi)) fail(" is too large: numbers end at 1.8e308");
  return bounds(value);
}

}  // namespace hullfit
