#include "tests/planted/scalar_kernel.h"

#include <algorithm>

#include "runtime/model/row_test.h"

namespace hullfit {
namespace {

struct OneLane {
  const KernelCall& call;
  int lane;
  const double* row = nullptr;
  const Lanes* row_in_lanes = nullptr;

  double range(int index) const { return call.ranges[index][lane]; }
  double form(int index) const { return call.forms[index][lane]; }
  double constant(int index) const { return call.constants[index]; }
  double record(int index) const { return row_in_lanes != nullptr ? row_in_lanes[index][lane] : row[index]; }
  double residual() const { return call.residual; }
  double jump() const { return call.jump; }
};

struct OnDoubles {
  static constexpr auto enclose = hullfit::enclose<double>;
  static constexpr auto linearise = hullfit::linearise<double>;
};

void interpret(const KernelCall& call, bool is_linear) {
  const TestPlan& plan = *call.plan;
  std::fill_n(call.verdicts, call.row_count, Verdict{});
  for (int lane = 0; lane < kLanes; ++lane) {
    OneLane memory{call, lane};
    RowTest<double, OneLane, OnDoubles> test(plan, is_linear, memory, {});
    Lanes* field = call.strips;
    for (std::uint64_t index = 0; index < call.row_count; ++index) {
      memory.row = call.records + std::size_t{call.rows[index]} * plan.record_size;
      if (call.record_lanes != nullptr) memory.row_in_lanes = call.record_lanes + index * plan.record_size;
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

Kernel scalar_kernel(KernelKind kind) {
  if (kind == KernelKind::Linear) return [](KernelCall* call) { interpret(*call, true); };
  return [](KernelCall* call) { interpret(*call, false); };
}

}  // namespace hullfit
