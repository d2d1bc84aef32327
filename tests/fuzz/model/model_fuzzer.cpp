// Any bytes are either refused with a printable message, or give a description that the later stages can rely on.

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <string>

#include "compiler/check/check.h"
#include "runtime/model/constants.h"
#include "runtime/support/error.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", what);
  std::abort();
}

void expect_formula(const Description& model, NodeId root, std::initializer_list<Op> leaves, bool is_test = false) {
  expect(root != kNoNode, "every formula is present");
  expect(is_condition(model.graph[root].op) == is_test, "conditions stand only where conditions belong");
  for (const NodeId id : model.graph.reachable(root)) {
    const Node& node = model.graph[id];
    expect(std::ranges::count(node.arguments(), kNoNode) == 0, "every operand is present");
    if (!is_leaf(node.op) || node.op == Op::Number || node.op == Op::Constant) continue;
    expect(std::ranges::count(leaves, node.op) > 0, "a formula has only the leaves that its place allows");
  }
}

void expect_sound_variable(const Description& model, const Variable& variable) {
  if (variable.kind != Variable::Kind::Limits) expect_formula(model, variable.value, {Op::Column});
  if (!variable.is_uncertain() || variable.given) return;
  for (const NodeId bound : {variable.below, variable.above}) {
    variable.data >= 0 ? expect_formula(model, bound, {Op::Column}) : expect_formula(model, bound, {});
  }
}

/// An `InputError` from here is a finding too: the checker should have reported it.
void expect_sound(const Description& model) noexcept {  // NOLINT(bugprone-exception-escape)
  const std::vector<Interval> constants = evaluate_constants(model);
  for (const Parameter& parameter : model.parameters) {
    const auto value = [&](NodeId bound) {
      expect_formula(model, bound, {});
      return evaluate_constant(model, bound, constants, parameter.place, "a bound");
    };
    expect(value(parameter.lo).lo <= value(parameter.hi).hi, "ranges are in order");
  }
  for (const Variable& variable : model.variables) expect_sound_variable(model, variable);
  for (const DataBlock& data : model.data) {
    if (data.where != kNoNode) expect_formula(model, data.where, {Op::Column}, true);
  }
  for (const Fit& fit : model.fits) {
    for (const auto& [left, right] : fit.written) {
      for (const NodeId side : {left, right}) expect_formula(model, side, {Op::Parameter, Op::Variable});
    }
  }
  for (const Requirement& each : model.requirements)
    expect_formula(model, each.written, {Op::Parameter, Op::Variable}, true);
  for (const Derived& each : model.derived) expect_formula(model, each.written, {Op::Parameter, Op::Variable});
}

void expect_printable(const std::string& message) {
  expect(message.find(": error: ") != std::string::npos, "a message names its place");
  expect(!find_invalid_utf8(message), "a message is UTF-8");
  expect(std::ranges::none_of(message, [](unsigned char c) { return c < ' ' && c != '\n'; }),
         "a message has no controls");
}

/// A text that starts with '=' is a formula for `eval`. In a model, what follows a form feed is every imported file.
void check_text(const std::string& text) {
  if (text.starts_with('=')) {
    const auto [model, root] = check_expression(text.substr(1), {"x=[-1,2]", "n=2"});
    return expect_formula(model, root, {Op::Variable});
  }
  const std::size_t cut = std::min(text.find('\f'), text.size());
  const SourceFile source{"m.fit", text.substr(0, cut)};
  CheckOptions options{.read_import = [&](const std::string& path) { return SourceFile{path, text.substr(cut)}; }};
  if (text.starts_with(' ')) options.overrides = {{"c", "-2"}};
  expect_sound(check_model(source, options));
  expect(!print_ast(source).empty(), "a model has a syntax tree");
}

}  // namespace
}  // namespace hullfit

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  try {
    hullfit::check_text({bytes, bytes + size});
  } catch (const hullfit::InputError& error) {
    hullfit::expect_printable(error.what());
  }
  return 0;
}
