#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace hullfit {

/// Every parallel loop goes through this, so that each job runs in `DefaultArithmetic`. The threads behind it are
/// shared with the host program, which may have left them in any mode.
class Threads {
 public:
  /// 0 stands for all usable cores.
  explicit Threads(int count);
  ~Threads();
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;

  int count() const { return count_; }

  /// Runs `job(0)` to `job(jobs - 1)`, in any order. Jobs may start further loops. One exception is passed on.
  void for_each(std::size_t jobs, const std::function<void(std::size_t)>& job);

 private:
  struct Pool;

  int count_;
  std::unique_ptr<Pool> pool_;  // none for one thread
};

}  // namespace hullfit
