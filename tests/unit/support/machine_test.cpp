#include "runtime/support/machine.h"

#include <gmock/gmock.h>
#include <xmmintrin.h>

#include <atomic>
#include <cfenv>

#include "runtime/support/default_arithmetic.h"
#include "runtime/support/output_file.h"
#include "runtime/support/threads.h"
#include "tests/unit/support/scratch_folder.h"

namespace hullfit {
namespace {

GroupLimits limits_in(const std::string& groups, const std::map<std::string, std::string>& files) {
  const ScratchFolder root;
  const auto create = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories(std::filesystem::path(root / name).parent_path());
    write_file(root / name, text + '\n');
  };
  create("proc/self/cgroup", groups);
  for (const auto& [name, text] : files) create("sys/fs/cgroup/" + name, text);
  return read_group_limits(root / "");
}

TEST(ControlGroups, TheTightestAncestorCounts) {
  const GroupLimits limits = limits_in("0::/job/step", {{"job/step/memory.max", "max"},
                                                        {"job/step/cpu.max", "max 100000"},
                                                        {"job/memory.max", "5000"},
                                                        {"job/cpu.max", "150000 100000"},
                                                        {"memory.max", "9000"},
                                                        {"other/memory.max", "1"}});
  EXPECT_EQ(limits.bytes, 5000);
  EXPECT_EQ(limits.cores, 1.5);
}

TEST(ControlGroups, AContainerOfVersion1SeesOnlyTheTop) {
  const GroupLimits limits = limits_in("5:cpuset:/box\n4:memory:/docker/box\n3:cpu,cpuacct:/docker/box",
                                       {{"memory/memory.limit_in_bytes", "7000"},
                                        {"cpu,cpuacct/cpu.cfs_quota_us", "50000"},
                                        {"cpu,cpuacct/cpu.cfs_period_us", "100000"}});
  EXPECT_EQ(limits.bytes, 7000);
  EXPECT_EQ(limits.cores, 0.5);
}

TEST(ControlGroups, MayHaveNoLimits) {
  const GroupLimits limits =
      limits_in("1:cpu:/\n0::/", {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}});
  EXPECT_EQ(limits.bytes, std::nullopt);
  EXPECT_EQ(limits.cores, std::nullopt);
}

TEST(Threads, RunEveryJobInDefaultArithmeticAndRestoreTheCallers) {
  const auto mode = [] { return _mm_getcsr() & ~_MM_EXCEPT_MASK; };
  const DefaultArithmetic restore;
  const unsigned standard = mode();
  std::fesetround(FE_UPWARD);
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  const unsigned hosts = mode();
  for (const int count : {1, 3}) {
    std::atomic<int> in_standard_mode = 0;
    Threads(count).for_each(100, [&](std::size_t) { in_standard_mode += mode() == standard ? 1 : 0; });
    EXPECT_EQ(in_standard_mode, 100);
    EXPECT_EQ(mode(), hosts);
  }
}

}  // namespace
}  // namespace hullfit
