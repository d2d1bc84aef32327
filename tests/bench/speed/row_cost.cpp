// Prints what one row test costs, beside the time in which this CPU could issue the kernel's vector instructions.

#include <fmt/core.h>

#include <chrono>
#include <sstream>

#include "compiler/codegen/codegen.h"
#include "compiler/driver/driver.h"
#include "runtime/analysis/inputs.h"
#include "runtime/search/proof/row_tester.h"

namespace hullfit {
namespace {

constexpr int kRows = 200;

/// The fastest of some runs, in nanoseconds.
template <class Job>
double time_of(const Job& job) {
  double best = kInfinity;
  for (int run = 0; run < 2000; ++run) {
    const auto start = std::chrono::steady_clock::now();
    job();
    best = std::min(best, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

/// Of one operation on eight doubles, with as many independent ones under way as the CPU can take.
double time_of_one_operation() {
  using Vector = double __attribute__((vector_size(sizeof(Lanes))));
  constexpr int kChains = 12;
  constexpr int kSteps = 1000;
  volatile double one = 1;
  return time_of([&] {
           const Vector step = Vector{} + one;
           Vector sums[kChains] = {};
           Vector products[kChains] = {};
           for (int chain = 0; chain < kChains; ++chain) sums[chain] = products[chain] = step * (chain + one);
           for (int count = 0; count < kSteps; ++count) {
#pragma GCC unroll 12
             for (int chain = 0; chain < kChains; ++chain) {
               sums[chain] += step;
               products[chain] *= step;
             }
           }
           Vector total{};
           for (int chain = 0; chain < kChains; ++chain) total += sums[chain] + products[chain];
           one = total[0] > 0 ? 1 : 2;
         }) /
         (2 * kChains * kSteps);
}

/// The vector instructions for one row in the loop of the natural kernel, which comes first.
int loop_instructions(const CompiledModel& model) {
  const std::string assembly = emit_assembly(model.description, model.width);
  const std::size_t start = assembly.find("\n.LBB");
  std::istringstream loop(assembly.substr(start, assembly.find("\tret", start) - start));
  int count = 0;
  for (std::string line; std::getline(loop, line);) count += line.starts_with("\tv") ? 1 : 0;
  return count / rows_per_pass(plan_test(model.description, 0), KernelKind::Natural);
}

void measure(const std::string& equation, const std::string& x_bar, double operation) {
  std::string text = "param a in [1, 2]\nparam b in [1, 2]\nparam c in [1, 2]\ndata d from \"\"\"\nx, y\n";
  for (int row = 0; row < kRows; ++row) text += fmt::format("{}.1, {}\n", row + 3, row % 7 + 3);
  text += fmt::format("\"\"\" {{\nx = x {}\ny = y +- 0.1\n}}\nfit d: {}\n", x_bar, equation);
  const CompiledModel model = compile_model({"model.fit", text});
  const Inputs inputs = load_inputs(model.description, {});
  const Criteria criteria({.model = &model, .constants = inputs.constants, .data = inputs.data, .rules = {{1}}});
  RowTester tester(criteria);
  Cells cells(criteria.dimension());
  cells.split({}, criteria.ranges, {.axes = {0, 1, 2}, .count = 3});
  cells.place_unsheared();
  const OpenRowsView rows = OpenRowsView(criteria.all_rows).subspan(2);
  std::vector<Verdict> verdicts(kRows);

  const double natural = time_of([&] { tester.test(0, cells, 0, rows, verdicts.data()); });
  const double linear = time_of([&] { tester.strips_of(0, cells, rows); });
  const int instructions = loop_instructions(model);
  fmt::print("| `{}` | {:.2f} | {} | {:.2f} | {:.2f} |\n", equation, natural / kRows / kLanes, instructions,
             instructions * operation / kLanes, linear / kRows / kLanes);
}

}  // namespace
}  // namespace hullfit

int main() try {
  const double operation = hullfit::time_of_one_operation();
  fmt::print("| equation | ns a test | instructions for 8 | their least time, ns a test | with strips, ns a test |\n");
  fmt::print("|---|--:|--:|--:|--:|\n");
  hullfit::measure("y = a*x + b", "", operation);
  hullfit::measure("y = a/(1 + ((x - b)/c)^2)", "", operation);
  hullfit::measure("(x - a)^2 + (y - b)^2 = c^2", "+- 0.1", operation);
  hullfit::measure("y = a*exp(-x/b) + c", "", operation);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
