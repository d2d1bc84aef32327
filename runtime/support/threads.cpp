#include "runtime/support/threads.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <optional>

#include "runtime/support/default_arithmetic.h"
#include "runtime/support/machine.h"

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || __FINITE_MATH_ONLY__
#error "hullfit's guarantees need IEEE arithmetic; build it without -ffast-math or its parts"
#endif

namespace hullfit {

struct Threads::Pool {
  explicit Pool(int count) : arena(count) {
    if (count > tbb::info::default_concurrency()) permit.emplace(tbb::global_control::max_allowed_parallelism, count);
  }

  std::optional<tbb::global_control> permit;
  tbb::task_arena arena;
};

Threads::Threads(int count)
    : count_(count > 0 ? count : usable_cores()), pool_(count_ > 1 ? std::make_unique<Pool>(count_) : nullptr) {}

Threads::~Threads() = default;

void Threads::for_each(std::size_t jobs, const std::function<void(std::size_t)>& job) {
  const DefaultArithmetic callers;
  if (!pool_ || jobs == 1) {
    for (std::size_t index = 0; index < jobs; ++index) job(index);
    return;
  }
  const auto guarded = [&](std::size_t index) {
    const DefaultArithmetic workers;
    job(index);
  };
  pool_->arena.execute([&] { tbb::parallel_for(std::size_t{0}, jobs, guarded, tbb::simple_partitioner()); });
}

}  // namespace hullfit
