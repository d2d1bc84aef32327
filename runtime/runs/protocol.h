#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <thread>

#include "runtime/runs/link.h"
#include "runtime/support/packing.h"

namespace hullfit {

/// What rank 0, the leader, and a helper say to each other. A message is its topic, then the values listed here.
enum class Topic : std::uint8_t {
  // From a helper.
  Hello,     ///< Its edition and its seat. The first message.
  Ready,     ///< The digest of its formulas, and its number of threads. Answers `Model`.
  Outcomes,  ///< The batch, then an index and an outcome for each task that was finished. Answers each `Parcel`.
  Failure,   ///< The cause. The helper then waits for `Quit`.
  Farewell,  ///< The last message. Answers `Quit`.
  // From the leader.
  Model,   ///< The helper's share of the cores, and the model's sources.
  Data,    ///< Packed data.
  Rules,   ///< The rest of the problem of the parcels that follow.
  Parcel,  ///< The batch, then for each task its index, its setting (empty if as before) and the task.
  Cancel,  ///< A batch whose outcomes are no longer needed.
  Quit,
};

template <class... Values>
Link::Bytes message(Topic topic, const Values&... values) {
  return std::make_shared<const std::string>(pack(topic, values...));
}

/// MPI's own waiting would keep a core busy. This sleeps for a small share of the time that it has waited so far.
inline Link::Message wait_for_message(Link& link) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  while (true) {
    if (std::optional<Link::Message> received = link.receive()) return std::move(*received);
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
    if (waited < 100us) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 32, 1ms));
    }
  }
}

}  // namespace hullfit
