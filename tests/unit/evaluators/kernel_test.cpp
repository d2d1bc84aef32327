#include <fmt/format.h>
#include <gtest/gtest.h>

#include "compiler/codegen/codegen.h"
#include "compiler/ir/print.h"
#include "compiler/rewrite/rewrite.h"
#include "runtime/reference/box_value.h"
#include "runtime/reference/point_value.h"
#include "tests/random/random.h"
#include "tests/unit/evaluators/kernel_bench.h"

namespace hullfit {
namespace {

using reference::PointValue;
using Point = std::array<double, 2>;

/// A point of one lane's box, and a row that it is known to hit.
struct Witness {
  int lane;
  Point point;
  Row row;
  PointValue value;  ///< Of the first equation's formula.
};

/// Tests the kernels of a fit `y = f`, with perhaps `z = g`, against the references for the formulas as written.
/// The fit may instead be written `f - y = 0`.
class KernelCheck {
 public:
  KernelCheck(const Description& model, std::vector<NodeId> formulas, Random& random)
      : model_(model), formulas_(std::move(formulas)), random_(random), bench_(model) {}

  /// Draws boxes, and checks the interpreted kernels on them. Generated kernels must then give the same bits.
  void run(bool is_ordinary, const std::vector<KernelBench>& generated) {
    is_ordinary_ = is_ordinary;
    for (ParameterBox& box : boxes_) box = {interval(), interval()};
    const std::vector<Witness> witnesses = draw_witnesses();
    std::vector<Row> rows;
    rows.reserve(2 * witnesses.size() + 1);
    for (const Witness& witness : witnesses) rows.push_back(witness.row);
    for (std::size_t index = 0; index < witnesses.size(); index += 2) rows.push_back(with_other_bands(rows[index]));
    rows.push_back({Interval::entire(), Interval::entire(), interval(), Interval::point(random_.ordinary_number())});

    const auto run_all = [&](KernelKind kind, int jump) {
      KernelOutput output = bench_.run(kind, boxes_, rows, jump);
      for (const KernelBench& bench : generated) {
        EXPECT_TRUE(bench.run(kind, boxes_, rows, jump).has_same_bits_as(output)) << fit_text();
      }
      return output;
    };
    const KernelOutput natural = run_all(KernelKind::Natural, 0);
    const KernelOutput linear = run_all(KernelKind::Linear, 0);
    for (int row = 0; row < std::ssize(witnesses); ++row) check_witness(witnesses[row], row, natural, linear);
    for (int row = 0; row < std::ssize(rows); ++row) {
      const int lane = random_.below(kLanes);
      if (natural.hits(row, lane) || linear.hits(row, lane)) check_hit(rows[row], lane);
    }
    for (int jump = 1; jump <= bench_.jump_count(); ++jump) {
      const KernelOutput above = run_all(KernelKind::Natural, jump);
      const KernelOutput below = run_all(KernelKind::Natural, -jump);
      for (int row = 0; row < std::ssize(witnesses); ++row) {
        const int lane = witnesses[row].lane;
        EXPECT_FALSE(above.misses(row, lane) && below.misses(row, lane)) << text(witnesses[row]);
      }
    }
  }

  int witnesses_checked = 0;
  int hits_checked = 0;

 private:
  Interval interval() { return is_ordinary_ ? random_.ordinary_interval() : random_.any_interval(); }
  bool is_implicit() const { return model_.fits[0].written[0].right != formulas_[0]; }
  Point point_of(int lane) { return {random_.point_in(boxes_[lane][0]), random_.point_in(boxes_[lane][1])}; }

  /// The bands are as narrow as doubles allow, so that the least loss shows.
  std::vector<Witness> draw_witnesses() {
    std::vector<Witness> witnesses;
    for (int trial = 0; trial < 2 * kLanes; ++trial) {
      Witness witness{trial % kLanes, point_of(trial % kLanes)};
      witness.row[kUncertainX] = interval();
      witness.row[kExactT] = Interval::point(interval().lo);
      const double x = random_.point_in(witness.row[kUncertainX]);
      bool has_values = true;
      for (int index = static_cast<int>(formulas_.size()) - 1; index >= 0; --index) {
        witness.value = reference::point_value(model_.graph, formulas_[index], [&](const Node& leaf) {
          return leaf.op == Op::Parameter ? witness.point[leaf.index]
                 : leaf.index == kExactT  ? witness.row[kExactT].lo
                                          : x;
        });
        witness.row[index] = witness.value.outer;
        has_values = has_values && witness.value.is_defined() && std::isfinite(witness.value.outer.magnitude());
      }
      if (has_values) witnesses.push_back(witness);
    }
    return witnesses;
  }

  Row with_other_bands(Row row) {
    for (const int band : {kY, kZ})
      row[band] = row[band] + hull(random_.ordinary_interval(), random_.ordinary_interval());
    return row;
  }

  void check_witness(const Witness& witness, int row, const KernelOutput& natural, const KernelOutput& linear) {
    ++witnesses_checked;
    const int lane = witness.lane;
    EXPECT_FALSE(natural.misses(row, lane)) << text(witness);
    EXPECT_FALSE(linear.misses(row, lane)) << text(witness);
    if (!is_implicit()) {
      EXPECT_TRUE(witness.value.may_lie_in(linear.range(row, lane))) << text(witness);
    }
    for (int strip = 0; strip < linear.strips_per_row; ++strip) {
      const auto field = [&](int index) { return linear.field(row, strip, index, lane); };
      const Interval limits{field(kStripLo), field(kStripHi)};
      EXPECT_TRUE(strip_position({field(kStripSlopes), field(kStripSlopes + 1)}, witness).may_lie_in(limits))
          << "strip " << text_of(limits) << ": " << text(witness);
    }
  }

  /// slopes . t at the witness.
  PointValue strip_position(const Point& slopes, const Witness& witness) const {
    Graph graph;
    std::vector<double> inputs;
    const auto input = [&](double value) {
      inputs.push_back(value);
      return graph.leaf(Op::Parameter, static_cast<int>(inputs.size()) - 1);
    };
    NodeId sum = input(0);
    for (int parameter = 0; parameter < 2; ++parameter) {
      const Axis axis = axis_of(boxes_[witness.lane][parameter]);
      if (axis.slope == 0) continue;
      const NodeId offset = graph.make(Op::Sub, input(witness.point[parameter]), input(axis.centre));
      const NodeId t = graph.make(Op::Div, offset, input(axis.slope));
      sum = graph.make(Op::Add, sum, graph.make(Op::Mul, input(slopes[parameter]), t));
    }
    return reference::point_value(graph, sum, [&](const Node& leaf) { return inputs[leaf.index]; });
  }

  /// Every point of the box hits the row, so the reference must fail to exclude some part of the row's x.
  void check_hit(Row row, int lane) {
    ++hits_checked;
    constexpr int kParts = 8;
    const Witness claim{lane, point_of(lane), row};
    const Interval x = row[kUncertainX];
    const auto cut = [&](int part) { return std::lerp(x.lo, x.hi, static_cast<double>(part) / kParts); };
    for (int part = 0; part < kParts; ++part) {
      row[kUncertainX] = {cut(part), cut(part + 1)};
      bool may_hit = true;
      for (std::size_t index = 0; index < formulas_.size(); ++index) {
        const Enclosure value = reference::box_value(model_.graph, formulas_[index], [&](const Node& leaf) {
          return leaf.op == Op::Parameter ? Interval::point(claim.point[leaf.index]) : row[leaf.index];
        });
        may_hit = may_hit && !value.empty && bounds(value).touches(row[index]);
      }
      if (may_hit) return;
    }
    ADD_FAILURE() << "false hit: " << text(claim);
  }

  std::string fit_text() const {
    std::string out;
    for (const Equation& equation : model_.fits[0].rewritten) out += print_equation(model_, equation) + "; ";
    return out;
  }

  std::string text(const Witness& witness) const {
    const Row& row = witness.row;
    return fmt::format("{}a {} in {}, b {} in {}, x {}, t {}, y {}, z {}", fit_text(), witness.point[0],
                       text_of(boxes_[witness.lane][0]), witness.point[1], text_of(boxes_[witness.lane][1]),
                       text_of(row[kUncertainX]), row[kExactT].lo, text_of(row[kY]), text_of(row[kZ]));
  }

  const Description& model_;
  std::vector<NodeId> formulas_;
  Random& random_;
  KernelBench bench_;
  LaneBoxes boxes_;
  bool is_ordinary_ = false;
};

std::vector<KernelBench> generated_kernels(const Description& model) {
  std::vector<KernelBench> benches;
  for (const VectorWidth width : vector_widths()) benches.emplace_back(model, width);
  return benches;
}

class EachKernel : public testing::TestWithParam<Op> {};

TEST_P(EachKernel, AgreesWithTheReferencesAtEveryWidth) {
  const Op op = GetParam();
  Random random(static_cast<int>(op));
  for (const int exponent : op == Op::PowInt ? std::vector{-2, -1, 2, 5} : std::vector{0}) {
    const Description model = operation_model(op, exponent);
    const std::vector<KernelBench> generated = generated_kernels(model);
    KernelCheck check(model, {model.fits[0].written[0].right}, random);
    for (int trial = 0; trial < 30 && !HasFailure(); ++trial) check.run(trial % 3 == 0, generated);
    EXPECT_GT(check.witnesses_checked, 50);
    EXPECT_GT(check.hits_checked, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Kernels, EachKernel, testing::ValuesIn(numeric_operations()),
                         [](const auto& info) { return std::string(name_of(info.param)); });

/// Adds small terms that are defined everywhere, and depend on each leaf in turn.
NodeId lengthened(Graph& graph, NodeId formula, const std::vector<NodeId>& leaves, int terms) {
  for (int term = 0; term < terms; ++term) {
    const NodeId shifted = graph.make(Op::Add, leaves[term % leaves.size()], graph.number(term + 1));
    const NodeId angle = graph.make(Op::Atan, graph.make(Op::Mul, shifted, leaves[1 + term % 2]));
    formula =
        graph.make(term % 2 == 0 ? Op::Add : Op::Sub, formula, graph.make(Op::Div, angle, graph.number(64 + term)));
  }
  return formula;
}

/// Explicit and implicit fits, with and without an uncertain x, of one or two equations, half of them rewritten.
void check_random_fits(int first_seed, int count, bool with_generated_code, int extra_terms = 0) {
  int witnesses = 0;
  int hits = 0;
  for (int seed = first_seed; seed < first_seed + count && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Random random(seed);
    Description model = bench_model();
    Graph& graph = model.graph;
    std::vector leaves{graph.leaf(Op::Variable, kExactT), graph.leaf(Op::Parameter, 0), graph.leaf(Op::Parameter, 1)};
    if (random.one_in(2)) leaves.insert(leaves.end(), 2, graph.leaf(Op::Variable, kUncertainX));
    Fit& fit = model.fits[0];
    fit.written.clear();
    std::vector<NodeId> formulas(random.one_in(5) ? 2 : 1);
    for (NodeId& formula : formulas) {
      formula = random.one_in(2) ? random.formula(graph, leaves, 3) : random.repetitive_formula(graph, leaves, 5);
      formula = lengthened(graph, formula, leaves, extra_terms);
      const NodeId band = graph.leaf(Op::Variable, static_cast<int>(fit.written.size()));
      const Equation implicit{graph.make(Op::Sub, formula, band), graph.number(0)};
      fit.written.push_back(random.one_in(5) ? implicit : Equation{band, formula});
    }
    fit.rewritten = fit.written;
    if (random.one_in(2)) rewrite(model);

    const std::vector<KernelBench> generated =
        with_generated_code ? generated_kernels(model) : std::vector<KernelBench>();
    KernelCheck check(model, formulas, random);
    for (const bool is_ordinary : {true, false}) check.run(is_ordinary, generated);
    witnesses += check.witnesses_checked;
    hits += check.hits_checked;
  }
  EXPECT_GT(witnesses, 10 * count);
  EXPECT_GT(hits, count);
}

TEST(Kernels, RandomFitsAgreeWithTheReferences) { check_random_fits(0, 600, false); }

TEST(Kernels, RandomFitsGiveTheSameBitsAtEveryWidth) { check_random_fits(1'000'000, 25, true); }

TEST(Kernels, LongFitsGiveTheSameBitsWhenCompiledInPieces) {
  constexpr int kTerms = 110;
  Description model = bench_model();
  Graph& graph = model.graph;
  const NodeId a = graph.leaf(Op::Parameter, 0);
  model.fits[0].rewritten[0].right = lengthened(graph, a, {a, a, graph.leaf(Op::Parameter, 1)}, kTerms);
  ASSERT_TRUE(is_compiled_in_pieces(plan_test(model, 0), KernelKind::Natural));
  check_random_fits(2'000'000, 6, true, kTerms);
}

}  // namespace
}  // namespace hullfit
