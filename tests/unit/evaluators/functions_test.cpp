// Every function of the table, and each numbered derivative, against its oracle where random points would not look.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstring>
#include <numbers>
#include <regex>
#include <set>

#include "compiler/check/builtins.h"
#include "compiler/check/check.h"
#include "runtime/interval/function_facts.h"
#include "runtime/model/derivative.h"
#include "runtime/reference/big_float.h"
#include "runtime/reference/point_value.h"
#include "tests/random/random.h"
#include "tests/unit/evaluators/kernel_bench.h"

namespace hullfit {
namespace {

using reference::BigFloat;
using reference::PointValue;

/// In each binade, doubles that are nearest to multiples of pi/2: the convergents of its continued fraction.
std::vector<double> nearest_to_quarter_turns() {
  constexpr mpfr_prec_t kBits = 1400;
  std::vector<double> found{563416747700.224609375, std::ldexp(6381956970095103.0, 797)};
  for (int exponent = -52; exponent < 971; exponent += exponent < 8 ? 1 : 23) {
    BigFloat rest(0, kBits);
    mpfr_const_pi(rest.get(), MPFR_RNDN);
    mpfr_d_div(rest.get(), std::ldexp(2.0, exponent), rest.get(), MPFR_RNDN);
    for (double earlier = 0, denominator = 1; denominator < 0x1p53;) {
      if (denominator > 0x1p49) found.push_back(std::ldexp(denominator, exponent));
      mpfr_frac(rest.get(), rest.get(), MPFR_RNDN);
      mpfr_d_div(rest.get(), 1, rest.get(), MPFR_RNDN);
      earlier = std::exchange(denominator, std::floor(rest.rounded(MPFR_RNDD)) * denominator + earlier);
    }
  }
  return found;
}

/// Where SLEEF or special_functions.h changes its method, where values overflow or underflow, and the ends of domains.
std::vector<double> joints() {
  return {0,
          5e-324,
          1e-310,
          kTiny,
          1e-306,
          1e-154,
          1e-16,
          1e-8,
          0.25,
          1 / std::numbers::e,
          0.36786104738,
          0.5,
          0.7071067811865476,
          0.75,
          1,
          1.1,
          1.5,
          1.84,
          2,
          2.08,
          2.3,
          2.5,
          3,
          3.7,
          4.2,
          6,
          10,
          15,
          18.714973875,
          25,
          26.54,
          26.63,
          27.3,
          36.736800569677,
          37.5,
          38.5,
          40,
          170,
          171,
          171.6243769563027,
          172,
          177.5,
          184,
          190,
          708.4,
          709,
          709.782712893384,
          710.4758600739439,
          716.4,
          745.1332191019412,
          1000,
          1e14,
          0x1p50,
          0x1p51,
          0x1p52,
          0x1p53,
          1e150,
          1.3407807929942596e154,
          2e305,
          2.56e305,
          1e307,
          kLargest};
}

/// Zeros, poles and turning points.
std::vector<double> own_hard_arguments(Op op) {
  switch (op) {
    case Op::Sin:
    case Op::Cos:
    case Op::Tan:
    case Op::Sinc: return nearest_to_quarter_turns();
    case Op::Gamma:
    case Op::Lgamma:
      return {1.4616321449683623,
              0.5040830082644554,
              1.5734984731623904,
              2.4570247382208006,
              2.7476826467274127,
              3.1435808883499798,
              3.955294284858598,
              4.039361839740537,
              9.000002755714823,
              4,
              5,
              17,
              100,
              169,
              175,
              180,
              1e6 + 0.5,
              0x1p51 - 0.5,
              0x1p51 + 0.5};
    case Op::BesselJ0:
    case Op::BesselJ1:
      return {2.404825557695773,  5.520078110286311, 24.352471530749302, 27.493479132040253, 313.37426607752786,
              3.8317059702075125, 7.015586669815619, 22.760084380592772, 25.903672087618382, 1.8411837813406593};
    default: return {};
  }
}

struct Subject {
  Op op;
  int order;
};

std::vector<Subject> subjects() {
  std::vector<Subject> all;
  for (const Op op : numeric_operations()) {
    if (!is_elementary(op) && !is_faddeeva(op)) continue;
    Graph graph;
    const NodeId x = graph.leaf(Op::Parameter, 0);
    const Node slope = graph[derivative(graph, graph.make(op, x, is_faddeeva(op) ? x : kNoNode), x)];
    const int orders = slope.op == op && slope.index == 1 ? 5 : 1;
    for (int order = 0; order < orders; ++order) all.push_back({op, order});
  }
  return all;
}

class EachFunction : public testing::TestWithParam<Subject> {
 protected:
  PointValue truth(double x, double y) const {
    Graph graph;
    const NodeId second = arity(op_) == 2 ? graph.leaf(Op::Parameter, 1) : kNoNode;
    const NodeId call = graph.add({op_, order_, {graph.leaf(Op::Parameter, 0), second, kNoNode}});
    return reference::point_value(graph, call, [&](const Node& leaf) { return leaf.index == 0 ? x : y; });
  }

  ImageOf<double> image(const Interval& x, const Interval& y, double side = 0) const {
    return elementary(op_, order_, enclosure(x), enclosure(y), side, true);
  }

  /// The range, the two sides of a pole and the chord over a box hold the value at one of its points.
  void check_point(const Interval& x, const Interval& y, double at_x, double at_y, const PointValue& value) {
    SCOPED_TRACE(fmt::format("at {}, {} in {}, {}: {}", at_x, at_y, text_of(x), text_of(y), text_of(value.outer)));
    const ImageOf<double> f = image(x, y);
    EXPECT_TRUE(f.range.empty || (f.range.lo <= f.range.hi && f.range.lo < kInfinity && f.range.hi > -kInfinity));
    EXPECT_TRUE(f.range.partial || !value.is_undefined());
    if (!value.is_defined()) return;
    ++checked_;
    const auto holds = [&](const Enclosure& range) { return !range.empty && value.may_lie_in(bounds(range)); };
    EXPECT_TRUE(holds(f.range)) << text_of(bounds(f.range));
    EXPECT_TRUE(holds(image(x, y, -1).range) || holds(image(x, y, 1).range));
    if (!(f.chord.error < kInfinity && std::isfinite(f.chord.value + f.chord.slope + f.second_slope))) return;
    const auto term = [](double slope, double point, double at) {
      return Interval::point(slope) * (Interval::point(point) - Interval::point(at));
    };
    const Interval line = Interval::point(f.chord.value) + term(f.chord.slope, at_x, f.chord.at) +
                          term(f.second_slope, at_y, f.second_at) + Interval{-f.chord.error, f.chord.error};
    EXPECT_TRUE(value.may_lie_in(line)) << "chord " << text_of(line);
  }

  /// All widths give the bits of one lane, whatever the other lanes hold.
  void check_widths(const Interval& x, const Interval& y) {
    const int lane = random_.below(kLanes);
    call_.first_lo[lane] = x.lo, call_.first_hi[lane] = x.hi, call_.second_lo[lane] = y.lo,
    call_.second_hi[lane] = y.hi;
    call_.order = order_;
    const ImageOf<double> f = image(x, y);
    for (const VectorWidth width : vector_widths()) {
      elementary_table(width)[2 * static_cast<int>(op_) + 1](&call_);
      if (f.range.empty) continue;
      EXPECT_EQ((Interval{call_.lo[lane], call_.hi[lane]}), bounds(f.range)) << text_of(x);
      if (!(f.chord.error < kInfinity)) continue;
      EXPECT_EQ(std::tie(call_.value[lane], call_.slope[lane], call_.error[lane]),
                std::tie(f.chord.value, f.chord.slope, f.chord.error))
          << text_of(x);
    }
  }

  /// The point alone, and at the end and inside of intervals from a few units in the last place to very wide.
  void check_around(double x) {
    const double y = arity(op_) == 1 ? x : random_.one_in(4) ? 0 : std::abs(spread_number());
    const PointValue value = truth(x, y);
    const auto around = [&](double centre, int trial) {
      const double scale =
          std::exp2(random_.uniform(trial % 2 == 0 ? -54 : -8, 3)) * (trial < 4 ? std::abs(centre) : 1);
      const auto arm = [&] { return trial == 0 || random_.one_in(3) ? 0 : scale * random_.uniform(0, 1); };
      return Interval{centre - std::min(arm(), kLargest), centre + std::min(arm(), kLargest)};
    };
    for (int trial = 0; trial < 10; ++trial) {
      const Interval box_x = around(x, trial);
      const Interval box_y = around(y, trial);
      check_point(box_x, box_y, x, y, value);
      check_widths(box_x, box_y);
    }
  }

  double spread_number() {
    const double size = random_.one_in(2) ? random_.uniform(0, random_.pick({1.0, 4.0, 30.0, 200.0}))
                                          : std::exp2(random_.uniform(-1, 1) * random_.pick({12, 12, 60, 1023}));
    return random_.one_in(2) ? -size : size;
  }

  Op op_ = GetParam().op;
  int order_ = GetParam().order;
  Random random_{static_cast<std::uint64_t>(op_) * 8 + order_};
  ElementaryCall call_{};
  int checked_ = 0;
};

TEST_P(EachFunction, HoldsAtHardArguments) {
  std::vector<double> arguments = own_hard_arguments(op_);
  std::ranges::copy(joints(), std::back_inserter(arguments));
  for (const double size : arguments) {
    for (const double x : {std::nextafter(size, 0.0), size, std::nextafter(size, kLargest)}) {
      for (const double sign : {1, -1}) check_around(sign * x);
    }
    if (HasFailure()) return;
  }
  EXPECT_GT(checked_, 500);
}

TEST_P(EachFunction, HoldsAcrossItsDomain) {
  for (int trial = 0; trial < 1500 && !HasFailure(); ++trial) check_around(spread_number());
  EXPECT_GT(checked_, 3000);
}

/// A loose enclosure loses nothing, so only this test would notice one.
TEST_P(EachFunction, IsTightAtPointsAndToSecondOrder) {
  for (const double size : {0.3, 0.7, 1.3, 2.6, 7.7, 26.1}) {
    for (const double x : {size, -size}) {
      const PointValue value = truth(x, size);
      if (!value.is_defined()) continue;
      const double scale = 1 + value.outer.magnitude();
      const auto box = [&](double width) { return image({x, x + width}, {size, size + width}); };
      EXPECT_LT(bounds(box(0).range).width(), 1e-12 * scale) << x;
      EXPECT_NEAR(elementary_value(op_, order_, x, size), value.outer.lo, 1e-12 * scale) << x;
      EXPECT_LT(box(1e-4).chord.error, 5e-6 * scale) << x;
      EXPECT_LT(box(1e-4).chord.error, box(1e-3).chord.error / 80 + 1e-12 * scale) << x;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Functions, EachFunction, testing::ValuesIn(subjects()), [](const auto& info) {
  return fmt::format("{}_{}", name_of(info.param.op), info.param.order);
});

TEST(Functions, ParitiesAreTrue) {
  for (const Op op : numeric_operations()) {
    if (!is_elementary(op) || facts_of(op).parity == Parity::Neither) continue;
    const double sign = facts_of(op).parity == Parity::Odd ? -1 : 1;
    EXPECT_DOUBLE_EQ(elementary_value(op, 0, -0.7, 0), sign * elementary_value(op, 0, 0.7, 0)) << name_of(op);
  }
}

/// The words in the first group of each match in one of the project's files.
std::set<std::string> words_listed(const std::string& path, const char* listing) {
  const std::string text = read_model_file(HULLFIT_SOURCE_DIR + path).text;
  const std::regex pattern(listing);
  const std::regex word(R"(\w+)");
  std::set<std::string> words;
  for (std::sregex_iterator list(text.begin(), text.end(), pattern); list != std::sregex_iterator(); ++list) {
    const std::string found = list->str(1);
    words.insert(std::sregex_token_iterator(found.begin(), found.end(), word), {});
  }
  return words;
}

TEST(Functions, TheManualAndTheEditorListThemAll) {
  const std::vector<std::string> names = builtin_function_names();
  const std::set<std::string> expected(names.begin(), names.end());
  EXPECT_EQ(words_listed("/docs/language.md", R"(\n\| ((?:`\w+` ){2,})\|)"), expected);
  EXPECT_EQ(words_listed("/editors/hullfit.tmLanguage.json", R"(\(\?:(abs\|[\w|]+)\))"), expected);
}

}  // namespace
}  // namespace hullfit
