#include <fmt/format.h>
#include <gmock/gmock.h>

#include "compiler/ir/print.h"
#include "compiler/rewrite/rewrite.h"
#include "runtime/interval/affine.h"
#include "tests/unit/rewrite/samples.h"

namespace hullfit {
namespace {

using Affine = AffineOf<double>;

/// The fit y = formula, rewritten.
Description fit_of(const std::string& formula) {
  Description model = model_with("fn Phi(s) = (1 + erf(s/sqrt(2)))/2\nfit d: y = " + formula);
  rewrite(model);
  return model;
}

/// The formula where each leaf is within `radius` of its value in the sample; only parameters have width.
Affine form_of(const Description& model, NodeId formula, Sample& sample, double radius) {
  std::map<NodeId, Affine> forms;
  for (const NodeId id : model.graph.reachable(formula)) {
    const Node& node = model.graph[id];
    std::vector<Affine> operands;
    for (const NodeId operand : node.arguments()) operands.push_back(forms.at(operand));
    if (node.op == Op::Parameter) {
      const double centre = sample.value_of(node);
      std::vector<double> slopes(node.index + 1);
      slopes.back() = radius;
      forms[id] = affine::settled(enclosure(Interval::entire()), centre, 0.0, slopes);
    } else if (is_leaf(node.op)) {
      const Interval value =
          node.op == Op::Number ? model.graph.literal(id).value : Interval::point(sample.value_of(node));
      forms[id] = affine::from_range(enclosure(value));
    } else {
      forms[id] = linearise<double>(node.op, node.index, operands);
    }
  }
  return forms.at(formula);
}

/// Each cancels or is 0/0 where a and b are near 0, p is near q, and t is near z.
constexpr std::array kTextbookForms{
    "sin(a*t)/(a*t)",
    "c*(sin(a*t)/(a*t))^2",
    "sin(a*t)^2/(a^2*t^2)",
    "(1 - exp(-a*t))/a",
    "c/a - c/a*exp(-a*t)",
    "expm1(a)/a",
    "a/(exp(a) - 1)",
    "(1 - cos(a*t))/a^2",
    "(cosh(a) - 1)/a^2",
    "log(1 + a*t)/a",
    "log(p/q)/(p - q)",
    "(log(p) - log(q))/(p - q)",
    "(sqrt(1 + a) - 1)/a",
    "(t^a - 1)/a",
    "tanh(a*t)/a",
    "sinh(a)/a",
    "atan(a*p)/a",
    "(2*besselj1(a*t)/(a*t))^2",
    "1 + (1/tanh(a) - 1/a)",
    "(exp(-a*t) - exp(-b*t))/(b - a)",
    "c*p/(p - q)*(exp(-q*(t - c)) - exp(-p*(t - c)))",
    "(exp(-t/p) - exp(-t/q))/(p - q)",
    "(exp(-t/p) - exp(-t/q))/(1 - q/p)",
    "exp(a + b - c)*(exp(-exp(a)*t) - exp(-exp(b)*t))/(exp(b) - exp(a))",
    "erf((t - a)/p) - erf((z - a)/p)",
    "c*(Phi((t - a)/p) - Phi((z - a)/p))",
    "c*Phi((t + 0.0001 - a)/p) - c*Phi((t - 0.0001 - a)/p) + b/10000",
    "normal_cdf((t - a)/p) - normal_cdf((z - a)/p)",
    "c*(exp(-t/p) - exp(-z/p))",
    "atan((t - a)/p) - atan((z - a)/p)",
    "log(t + p) - log(z + p)",
    "sin(p*t + a) - sin(p*z + a)",
    "t^p - z^p",
};

TEST(Cancellation, TextbookFormsAreTightToSecondOrder) {
  for (const char* formula : kTextbookForms) {
    const Description model = fit_of(formula);
    Random random(1);
    Sample sample(model, random);
    constexpr std::array kParameters{1e-4, -2e-4, 1.5, 2.0, 2.0003};
    for (int index = 0; index < std::ssize(kParameters); ++index)
      sample.set({Op::Parameter, index}, kParameters[index]);
    sample.set({Op::Variable, 3}, 1.2501);
    sample.set({Op::Variable, 4}, 1.25);
    const double size = sample.value_of(model.fits[0].written[0].right).outer.magnitude();
    EXPECT_FALSE(form_of(model, model.fits[0].written[0].right, sample, 1e-3).error < 1e-4 * size) << formula;
    EXPECT_LT(form_of(model, model.fits[0].rewritten[0].right, sample, 1e-3).error, 2e-5 * size)
        << formula << " as " << print_equation(model, model.fits[0].rewritten[0]);
  }
}

TEST(Cancellation, FormsHoldTheValueAndKeepTheDomain) {
  int checked = 0;
  for (const char* formula : kTextbookForms) {
    const Description model = fit_of(formula);
    const NodeId rewritten = model.fits[0].rewritten[0].right;
    Random random(2);
    for (int trial = 0; trial < 150 && !HasFailure(); ++trial) {
      SCOPED_TRACE(fmt::format("{}, trial {}", formula, trial));
      Sample sample(model, random);
      if (random.one_in(2))
        sample.set({Op::Variable, 4}, sample.value_of({Op::Variable, 3}) + random.uniform(-0.3, 0.3));
      const double radius = std::exp2(-2 - random.below(14));
      const Affine form = form_of(model, rewritten, sample, radius);
      Interval line = Interval::point(form.centre) + Interval{-form.error, form.error};
      for (int index = 0; index < 5; ++index) {
        const double centre = sample.value_of({Op::Parameter, index});
        const double moved = centre + 0.999 * radius * random.pick({0.0, 0.0, 1.0, -1.0, 0.3});
        sample.set({Op::Parameter, index}, moved);
        if (index >= std::ssize(form.slopes)) continue;
        line = line + Interval::point(form.slopes[index] / radius) * (Interval::point(moved) - Interval::point(centre));
      }
      const reference::PointValue value = sample.value_of(model.fits[0].written[0].right);
      EXPECT_EQ(value.is_undefined(), sample.value_of(rewritten).is_undefined());
      EXPECT_TRUE(form.range.partial || !value.is_undefined());
      if (!value.is_defined()) continue;
      ++checked;
      EXPECT_TRUE(!form.range.empty && value.may_lie_in(bounds(form.range)));
      EXPECT_TRUE(!(form.error < kInfinity) || value.may_lie_in(line));
    }
  }
  EXPECT_GT(checked, 3000);
}

TEST(Cancellation, LeavesDifferencesThatDoNotCancel) {
  for (const char* formula : {"c*(exp(-a*t) - exp(-b*t))", "erf((t - a)/p) - erf((t - b)/p)", "sin(a*t) - sin(2*a*t)",
                              "sin(a*t)/t + a", "p*tanh(t/p)", "c*(1 - exp(-a*t)) + a"}) {
    const Description model = fit_of(formula);
    EXPECT_THAT(print_equation(model, model.fits[0].rewritten[0]), Not(testing::ContainsRegex("refined|restricted")));
  }
}

}  // namespace
}  // namespace hullfit
