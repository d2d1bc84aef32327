#include "runtime/model/kernel.h"

#include <algorithm>

#include "runtime/model/compiled_model.h"
#include "runtime/model/row_test.h"

namespace hullfit {
namespace {

struct OneLane {
  const KernelCall& call;
  int lane;
  const double* row = nullptr;

  double range(int index) const { return call.ranges[index][lane]; }
  double form(int index) const { return call.forms[index][lane]; }
  double constant(int index) const { return call.constants[index]; }
  double record(int index) const { return row[index]; }
  double residual() const { return call.residual; }
  double jump() const { return call.jump; }
};

void interpret(const KernelCall& call, bool is_linear) {
  const TestPlan& plan = *call.plan;
  std::fill_n(call.verdicts, call.row_count, Verdict{});
  for (int lane = 0; lane < kLanes; ++lane) {
    OneLane memory{call, lane};
    RowTest<double, OneLane> test(plan, is_linear, memory);
    Lanes* field = call.strips;
    for (std::uint64_t index = 0; index < call.row_count; ++index) {
      memory.row = call.records + std::size_t{call.rows[index]} * plan.record_size;
      const RowOutcome<double> outcome = test.test_row();
      const auto set = [&](LaneMask& mask, bool value) { mask |= value ? 1 << lane : 0; };
      set(call.verdicts[index].miss, outcome.miss);
      set(call.verdicts[index].hit, outcome.hit);
      set(call.verdicts[index].hard, outcome.hard);
      set(call.verdicts[index].partial, outcome.partial);
      for (const double value : outcome.fields) (*field++)[lane] = value;
    }
  }
}

}  // namespace

bool is_too_large_to_compile(const TestPlan& plan, KernelKind kind) {
  // LLVM's time grows faster than the size of a basic block; this many operations take it about two seconds.
  constexpr std::size_t kMostOperations = 800;
  std::size_t operations =
      std::ranges::count_if(plan.steps, [&](const Step& step) { return step.is_used_by[static_cast<int>(kind)]; });
  for (const Clause& clause : plan.clauses) operations += 2 * clause.witness_steps.size() + 4 * clause.free.size() + 1;
  return operations * (kind == KernelKind::Linear ? 2 + plan.slope_count() / 8 : 1) > kMostOperations;
}

Kernel interpreted_kernel(KernelKind kind) {
  if (kind == KernelKind::Linear) return [](KernelCall* call) { interpret(*call, true); };
  return [](KernelCall* call) { interpret(*call, false); };
}

}  // namespace hullfit
