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
  Reply,     ///< The index of a job, and its reply. Answers each `Job`.
  Failure,   ///< The cause. The helper then waits for `Quit`.
  Farewell,  ///< The last message. Answers `Quit`.
  // From the leader.
  Model,      ///< The helper's share of the cores, and the model's sources.
  Data,       ///< Packed data.
  Rules,      ///< The rest of the problem of the parcels that follow.
  Parcel,     ///< The batch, then for each task its index, its setting (empty if as before) and the task.
  Cancel,     ///< A batch whose outcomes are no longer needed.
  Job,        ///< An index and a request.
  Interrupt,  ///< Ends every job early.
  Quit,
};

template <class... Values>
Link::Bytes message(Topic topic, const Values&... values) {
  return std::make_shared<const std::string>(pack(topic, values...));
}

inline Link::Bytes failure_message(const std::exception& error) {
  const bool lacks_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  return message(Topic::Failure, std::string_view(lacks_memory ? "out of memory" : error.what()));
}

/// Calls `receive` until it has something. MPI's own waiting would keep a core busy; this sleeps for a small share of
/// the time that it has waited so far.
template <class Receive>
Link::Message wait_for(const Receive& receive) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  while (true) {
    if (std::optional<Link::Message> received = receive()) return std::move(*received);
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
    if (waited < 100us) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 32, 1ms));
    }
  }
}

inline Link::Message wait_for_message(Link& link) {
  return wait_for([&] { return link.receive(); });
}

}  // namespace hullfit
