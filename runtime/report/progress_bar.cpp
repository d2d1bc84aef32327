#include "runtime/report/progress_bar.h"

#include <fmt/core.h>

#include <algorithm>

namespace hullfit {
namespace {

constexpr const char* kWipeLine = "\r\x1b[K";

}  // namespace

std::string describe_progress(const Progress& progress, double seconds) {
  constexpr int kWidth = 24;
  const double fraction = std::clamp(progress.fraction, 0.0, 1.0);
  const std::string bar(static_cast<std::size_t>(fraction * kWidth), '#');
  return fmt::format("[{:-<{}}] {:3}%  {:.1f} s  {} boxes  {} region{}", bar, kWidth, static_cast<int>(100 * fraction),
                     seconds, progress.boxes_tested, progress.clusters, progress.clusters == 1 ? "" : "s");
}

ProgressBar::~ProgressBar() {
  if (drawn_) std::fputs(kWipeLine, terminal_);
}

void ProgressBar::update(const Progress& progress) {
  const double seconds = stopwatch_.seconds();
  if (seconds < next_draw_) return;
  next_draw_ = seconds + 0.1;
  drawn_ = true;
  std::fputs((kWipeLine + describe_progress(progress, seconds)).c_str(), terminal_);
}

}  // namespace hullfit
