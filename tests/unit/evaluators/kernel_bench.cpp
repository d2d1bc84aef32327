#include "tests/unit/evaluators/kernel_bench.h"

#include <fmt/format.h>

#include <cstring>
#include <numeric>

#include "compiler/check/check.h"
#include "compiler/codegen/codegen.h"
#include "runtime/model/interpreter.h"
#include "tests/planted/scalar_kernel.h"

namespace hullfit {

Description bench_model() {
  static const Description model = check_model({"bench.fit", R"(
param a in [-1e308, 1e308]
param b in [-1e308, 1e308]
data d from "d.csv" {
  y = y +- 1
  z = z +- 1
  x = x +- 1
  t = t
}
fit d: y = a
)"});
  return model;
}

Description operation_model(Op op, int exponent) {
  Description model = bench_model();
  Graph& graph = model.graph;
  const NodeId second = arity(op) > 1 ? graph.leaf(Op::Parameter, 1) : kNoNode;
  Fit& fit = model.fits[0];
  fit.written[0].right = graph.add({op, exponent, {graph.leaf(Op::Parameter, 0), second, kNoNode}});
  fit.rewritten = fit.written;
  return model;
}

std::vector<VectorWidth> vector_widths() {
  std::vector<VectorWidth> widths{VectorWidth::Portable, VectorWidth::Avx2, VectorWidth::Avx512};
  std::erase_if(widths, [](VectorWidth width) { return width > widest_vector_width(); });
  return widths;
}

std::string text_of(const Interval& x) { return fmt::format("[{}, {}]", x.lo, x.hi); }

Axis axis_of(const Interval& side) {
  const double slope = std::max((side - Interval::point(side.mid())).magnitude(), 1e-300);
  return std::isfinite(side.magnitude()) && std::isfinite(slope) ? Axis{side.mid(), slope} : Axis{};
}

bool KernelOutput::has_same_bits_as(const KernelOutput& other) const {
  const auto same = [](const auto& a, const auto& b) {
    return std::ranges::equal(std::as_bytes(std::span(a)), std::as_bytes(std::span(b)));
  };
  return same(verdicts, other.verdicts) && same(strips, other.strips);
}

KernelBench::KernelBench(const Description& model) : plan_(plan_test(model, 0)) {
  compiled_.kernel = [](std::size_t, KernelKind kind) { return scalar_kernel(kind); };
}

KernelBench::KernelBench(const Description& model, VectorWidth width)
    : plan_(plan_test(model, 0)), compiled_(jit_compile(model, width)) {}

void KernelBench::store_inputs(const std::vector<Input>& inputs, const Row& row, double* to) const {
  for (const Input& input : inputs) {
    const Enclosure value =
        evaluate(plan_.graph, input.node, [&](const Node& leaf) { return enclosure(row[leaf.index]); });
    to[input.offset] = value.lo;
    to[input.offset + 1] = value.hi;
    if (input.has_flag) to[input.offset + 2] = value.empty ? kEmpty : value.partial ? kPartial : kDefined;
  }
}

KernelOutput KernelBench::run(KernelKind kind, const LaneBoxes& boxes, const std::vector<Row>& rows, int jump) const {
  constexpr int kFormSize = kFormSlopes + 2;
  std::array<Lanes, 4> ranges{};
  std::array<Lanes, 2 * kFormSize> forms{};
  for (int lane = 0; lane < kLanes; ++lane) {
    for (int parameter = 0; parameter < 2; ++parameter) {
      const Interval& side = boxes[lane][parameter];
      ranges[2 * parameter][lane] = side.lo;
      ranges[2 * parameter + 1][lane] = side.hi;
      const Axis axis = axis_of(side);
      Lanes* form = &forms[parameter * kFormSize];
      form[kFormCentre][lane] = axis.centre;
      form[kFormError][lane] = axis.slope == 0 ? kInfinity : 0;
      form[kFormRadius][lane] = form[kFormSlopes + parameter][lane] = axis.slope;
    }
  }

  std::vector<double> constants(plan_.constants_size);
  store_inputs(plan_.constant_inputs, {}, constants.data());
  std::vector<double> records(rows.size() * plan_.record_size);
  for (std::size_t index = 0; index < rows.size(); ++index) {
    double* record = records.data() + index * plan_.record_size;
    store_inputs(plan_.row_inputs, rows[index], record);
    for (const UncertainInput& input : plan_.uncertain) {
      double* limits = record + input.offset;
      limits[kLowerOuter] = limits[kLowerInner] = rows[index][input.variable].lo;
      limits[kUpperOuter] = limits[kUpperInner] = rows[index][input.variable].hi;
    }
  }
  std::vector<std::uint32_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);

  const int strips = kind == KernelKind::Linear ? plan_.strip_count : 0;
  KernelOutput output{std::vector<Verdict>(rows.size()), std::vector<Lanes>(rows.size() * strips * (kStripSlopes + 2)),
                      strips};
  KernelCall call{.ranges = ranges.data(),
                  .forms = forms.data(),
                  .constants = constants.data(),
                  .records = records.data(),
                  .rows = order.data(),
                  .row_count = rows.size(),
                  .jump = static_cast<double>(jump),
                  .functions = elementary_table(compiled_.width).data(),
                  .plan = &plan_,
                  .verdicts = output.verdicts.data(),
                  .strips = output.strips.data()};
  compiled_.kernel(0, kind)(&call);
  return output;
}

std::array<Enclosure, kLanes> KernelBench::enclosures(const LaneBoxes& boxes) const {
  // An unbounded band is missed only where the formula is empty, and hit only where it is not partial.
  const KernelOutput output = run(KernelKind::Linear, boxes, {Row{Interval::entire()}});
  std::array<Enclosure, kLanes> values{};
  for (int lane = 0; lane < kLanes; ++lane) {
    const Interval range = output.range(0, lane);
    values[lane] = {range.lo, range.hi, output.misses(0, lane), !output.hits(0, lane)};
  }
  return values;
}

}  // namespace hullfit
