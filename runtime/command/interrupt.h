#pragma once

#include <atomic>

namespace hullfit {

/// From now on Ctrl-C and SIGTERM set the returned flag instead of ending the process. Another one that comes more
/// than a second later does end it.
const std::atomic<bool>& catch_interrupts();

}  // namespace hullfit
