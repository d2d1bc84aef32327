// Cases that have lost values in other interval libraries, on the interpreter and on generated code of every width.

#include <gtest/gtest.h>

#include <cfenv>

#include "compiler/check/check.h"
#include "compiler/rewrite/rewrite.h"
#include "runtime/model/interpreter.h"
#include "runtime/reference/boost_interval.h"
#include "runtime/reference/point_value.h"
#include "tests/unit/evaluators/kernel_bench.h"

namespace hullfit {
namespace {

/// The fit `y = formula`, for a formula of a and b.
Description model_of(const std::string& formula, bool rewriting = false) {
  Description model = check_model({"trap.fit",
                                   "param a in [-1e308, 1e308]\nparam b in [-1e308, 1e308]\n"
                                   "data d from \"d.csv\" {\n y = y +- 1\n}\nfit d: y = " +
                                       formula});
  if (rewriting) rewrite(model);
  return model;
}

/// For each box, the enclosures from every evaluator.
std::vector<std::vector<Enclosure>> enclosures(const Description& model, const std::vector<ParameterBox>& boxes) {
  std::vector<std::vector<Enclosure>> all;
  for (const ParameterBox& box : boxes) {
    const auto leaf_value = [&](const Node& leaf) { return enclosure(box[leaf.index]); };
    all.push_back({evaluate(model.graph, model.fits[0].rewritten[0].right, leaf_value)});
  }
  LaneBoxes lanes{};
  std::ranges::copy(boxes, lanes.begin());
  for (const VectorWidth width : vector_widths()) {
    const auto values = KernelBench(model, width).enclosures(lanes);
    for (std::size_t lane = 0; lane < boxes.size(); ++lane) all[lane].push_back(values[lane]);
  }
  return all;
}

std::vector<Enclosure> enclosures(const std::string& formula, Interval a, Interval b = {}, bool rewriting = false) {
  return enclosures(model_of(formula, rewriting), {{a, b}}).front();
}

/// Every evaluator holds `inner` and stays within `outer`.
void expect_between(const std::vector<Enclosure>& values, Interval inner, Interval outer, bool partial = false) {
  for (const Enclosure& value : values) {
    EXPECT_FALSE(value.empty);
    EXPECT_EQ(value.partial, partial);
    EXPECT_TRUE(bounds(value).contains(inner) && outer.contains(bounds(value))) << text_of(bounds(value));
  }
}

/// Every evaluator holds the true value at a point, and is no wider than this share of it.
void expect_tight_at(const std::string& formula, double a, double share = 1e-14) {
  SCOPED_TRACE(formula);
  const Description model = model_of(formula);
  const Interval truth =
      reference::point_value(model.graph, model.fits[0].written[0].right, [&](const Node&) { return a; }).outer;
  const double slack = share * truth.magnitude();
  expect_between(enclosures(model, {{Interval::point(a)}}).front(), truth, {truth.lo - slack, truth.hi + slack});
}

void expect_empty(const std::vector<Enclosure>& values) {
  for (const Enclosure& value : values) EXPECT_TRUE(value.empty);
}

TEST(Trap, RoundingSurvivesTheOptimiser) {
  expect_between(enclosures("(a + 1e-30) - a", {1, 1}), {1e-30, 1e-30}, {-2e-15, 2e-15});
  expect_tight_at("a/3*3 + 0.1", 1);
  EXPECT_EQ(std::fegetround(), FE_TONEAREST);
}

TEST(Trap, WideningKeepsZerosAndSigns) {
  expect_between(enclosures("1/a^2", {0, 1}), {1, kInfinity}, {0.99, kInfinity}, true);
  expect_between(enclosures("1/(a*b)", {0, 1}, {0, 1}), {1, kInfinity}, {0.99, kInfinity}, true);
  expect_between(enclosures("sqrt(sin(a) + b*b)", {0, 1}, {0, 1}), {0, 1.3}, {0, 1.4});
}

TEST(Trap, FunctionsHoldBeyondTheLibrarysRange) {
  expect_tight_at("asinh(a)", 1e200);
  expect_tight_at("acosh(a)", 1e200);
  expect_tight_at("log1p(a)", 1e308);
  expect_tight_at("sin(a)", 1e22);
  expect_between(enclosures("sinh(a)", {710, 710}), {1.1169973830808555e308, 1.1169973830808557e308},
                 {1e307, kInfinity});
}

TEST(Trap, InfinitiesMakeNoNaN) {
  expect_between(enclosures("b*exp(a)", {0, 1000}, {0, 0}), {0, 0}, {0, 0});
  expect_between(enclosures("exp(a) - exp(b)", {800, 900}, {800, 900}), Interval::entire(), Interval::entire());
  expect_between(enclosures("exp(a)/exp(b)", {800, 900}, {800, 900}), {1e-43, 1e43}, {0, kInfinity});
  expect_between(enclosures("min(max(exp(a) - exp(b), 0), 1)", {800, 900}, {800, 900}), {0, 1}, {0, 1});
}

TEST(Trap, AngleJumpsAcrossItsCut) {
  expect_between(enclosures("atan2(a, b)", {-1, 1}, {-2, -1}), {-3.141592653589793, 3.141592653589793}, {-3.15, 3.15},
                 true);
  expect_between(enclosures("atan2(a, b)", {-0.0, 1}, {-1, -1}), {2.36, 3.141592653589793}, {2.35, 3.15});
}

TEST(Trap, PowerOfZeroNeedsAPositiveExponent) {
  expect_between(enclosures("a^b", {0, 0}, {1, 2}), {0, 0}, {0, 0});
  expect_between(enclosures("a^b", {0, 0}, {-1, 2}), {0, 0}, {0, 0}, true);
  expect_empty(enclosures("a^b", {0, 0}, {-1, 0}));
}

TEST(Trap, DivisionByAnIntervalWithZeroIsUnboundedNotEmpty) {
  expect_between(enclosures("1/a", {-1, 1}), Interval::entire(), Interval::entire(), true);
  expect_empty(enclosures("1/a", {0, 0}));
}

TEST(Trap, BoxPartlyOutsideADomainIsNeverAHit) {
  expect_between(enclosures("sqrt(a)", {-1, 1}), {0, 1}, {0, 1.01}, true);
  expect_between(enclosures("0*log(a) + b", {0, 1}, {1, 1}), {1, 1}, {0.99, 1.01}, true);
}

TEST(Trap, RewritingKeepsTheDomain) {
  expect_empty(enclosures("a/a + b", {0, 0}, {}, true));
  expect_empty(enclosures("sqrt(a)^2 + a", {-2, -1}, {}, true));
  expect_empty(enclosures("exp(log(a)) + a", {-2, 0}, {}, true));
  expect_between(enclosures("a/(b + a)", {0, 0}, {1, 2}, true), {0, 0}, {0, 0});
}

TEST(Trap, RewrittenConstantsAreEnclosed) {
  expect_between(enclosures("0.1*a + 0.2*a", {1, 1}, {}, true), {0.3, std::nextafter(0.3, 1)}, {0.29, 0.31});
}

TEST(Trap, BoostPolicyRoundsFunctionsOutward) {
  // The doubles nearest to e and to log(2) lie below them.
  const reference::BoostInterval e = exp(reference::BoostInterval(1));
  EXPECT_EQ((Interval{e.lower(), e.upper()}), (Interval{0x1.5bf0a8b145769p+1, 0x1.5bf0a8b14576ap+1}));
  const reference::BoostInterval ln2 = log(reference::BoostInterval(2));
  EXPECT_EQ((Interval{ln2.lower(), ln2.upper()}), (Interval{0x1.62e42fefa39efp-1, 0x1.62e42fefa39f0p-1}));
  EXPECT_EQ(std::fegetround(), FE_TONEAREST);
}

}  // namespace
}  // namespace hullfit
