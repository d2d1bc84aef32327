#pragma once

#include <functional>
#include <string>

namespace hullfit {

/// Where to tell the user how a run goes. Either may be called from any thread.
struct Notices {
  std::function<void(const std::string&)> note = [](const std::string&) {};
  std::function<void(const std::string&)> warning = [](const std::string&) {};
};

}  // namespace hullfit
