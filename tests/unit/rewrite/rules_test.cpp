#include "compiler/rewrite/rules.h"

#include <gtest/gtest.h>

#include <set>

#include "compiler/ir/print.h"
#include "compiler/rewrite/read_term.h"
#include "compiler/rewrite/write_term.h"
#include "tests/unit/rewrite/samples.h"

namespace hullfit::rewriting {
namespace {

/// A step of a rule, as formulas.
struct Claim {
  NodeId before;
  NodeId after;
  NodeId guard;
};

void collect_parts(const Algebra& algebra, TermId term, std::set<TermId>& parts) {
  if (!parts.insert(term).second) return;
  for (const TermId operand : algebra[term].operands) collect_parts(algebra, operand, parts);
  for (const Factor& factor : algebra[term].factors) collect_parts(algebra, factor.base, parts);
}

/// Every step that the rule takes from any part of the formula.
std::vector<Claim> claims_of(const Rule& rule, Description& model, NodeId formula) {
  Census census(model);
  DeclaredRanges declared(model);
  Algebra algebra;
  Domain domain(algebra, declared);
  std::set<TermId> parts;
  try {
    collect_parts(algebra, read_term(model.graph, formula, census, algebra, domain), parts);
  } catch (const Abandoned&) {
    return {};  // It divides by zero.
  }
  std::vector<Claim> claims;
  for (const TermId part : parts) {
    Steps steps;
    rule.apply(algebra, part, steps);
    for (const Step& step : steps) {
      claims.push_back({write_term(model.graph, algebra, part), write_term(model.graph, algebra, step.term),
                        write_guards(model.graph, algebra, step.guards)});
    }
  }
  return claims;
}

/// Returns the number of points at which the claim said something.
int check_claim(const Claim& claim, bool keeps_values, Description& model, Random& random) {
  const NodeId difference = model.graph.make(Op::Sub, claim.before, claim.after);
  int checked = 0;
  for (int trial = 0; trial < 8; ++trial) {
    Sample sample(model, random);
    const reference::PointValue before = sample.value_of(claim.before);
    if (!before.is_defined() || !is_true(sample.value_of(claim.guard))) continue;
    const reference::PointValue after = sample.value_of(claim.after);
    const auto text = [&] { return print_equation(model, {claim.before, claim.after}); };
    EXPECT_FALSE(after.is_undefined()) << text();
    if (!after.is_defined()) continue;
    ++checked;
    if (keeps_values) {
      EXPECT_TRUE(sample.value_of(difference).may_lie_in({0, 0})) << text();
    } else {
      EXPECT_FALSE(before.outer == Interval() && !after.may_lie_in({0, 0})) << text();
      EXPECT_FALSE(after.outer == Interval() && !before.may_lie_in({0, 0})) << text();
    }
  }
  return checked;
}

std::vector<const Rule*> all_rules() {
  std::vector<const Rule*> all{&equation_rule()};
  for (const Rule& rule : rules()) all.push_back(&rule);
  return all;
}

class EachRule : public testing::TestWithParam<const Rule*> {};

// Starts from the rule's lit test, so a rule without one fails here.
TEST_P(EachRule, KeepsValuesAndDomain) {
  const Rule& rule = *GetParam();
  const bool keeps_values = &rule != &equation_rule();
  Description model =
      check_model(read_model_file(HULLFIT_SOURCE_DIR "/tests/lit/rewrite/rules/" + std::string(rule.name) + ".fit"));
  Graph& graph = model.graph;
  const Equation written = model.fits.at(0).written.at(0);
  const NodeId example = keeps_values ? written.right : graph.make(Op::Sub, written.left, written.right);
  ASSERT_FALSE(claims_of(rule, model, example).empty());

  std::vector<NodeId> leaves = graph.reachable(example);
  std::erase_if(leaves, [&](NodeId id) { return graph[id].op != Op::Variable && graph[id].op != Op::Parameter; });
  Random random(1);
  int checked = 0;
  for (int trial = 0; trial < 30; ++trial) {
    // Random formulas stand for the example's variables, and the example is put to a power or into a product.
    NodeId instance = graph.substitute(example, [&](NodeId id) {
      const bool is_replaced = std::ranges::count(leaves, id) > 0 && random.one_in(2);
      return is_replaced ? random.repetitive_formula(graph, leaves, 1 + random.below(2)) : kNoNode;
    });
    if (random.one_in(3)) instance = graph.power(instance, random.pick({-1, -2, 2, 3}));
    if (random.one_in(3)) instance = graph.make(Op::Mul, instance, random.repetitive_formula(graph, leaves, 1));
    for (const Claim& claim : claims_of(rule, model, instance))
      checked += check_claim(claim, keeps_values, model, random);
  }
  EXPECT_GE(checked, 15);
}

INSTANTIATE_TEST_SUITE_P(Rules, EachRule, testing::ValuesIn(all_rules()), [](const auto& info) {
  std::string name(info.param->name);
  std::ranges::replace(name, '-', '_');
  return name;
});

}  // namespace
}  // namespace hullfit::rewriting
