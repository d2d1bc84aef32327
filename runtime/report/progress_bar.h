#pragma once

#include <cstdio>
#include <string>

#include "runtime/analysis/stopwatch.h"
#include "runtime/search/search.h"

namespace hullfit {

/// "[#####-----]  50%  1.2 s  3456 boxes  2 regions"
std::string describe_progress(const Progress& progress, double seconds);

/// Redraws one line of a terminal, and wipes it at the end. A short search shows nothing.
class ProgressBar {
 public:
  explicit ProgressBar(std::FILE* terminal) : terminal_(terminal) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void update(const Progress& progress);

 private:
  std::FILE* terminal_;
  Stopwatch stopwatch_;
  double next_draw_ = 0.5;
  bool drawn_ = false;
};

}  // namespace hullfit
