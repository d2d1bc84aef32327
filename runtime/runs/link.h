#pragma once

#include <memory>
#include <optional>
#include <string>

namespace hullfit {

/// Carries messages between the processes of one run, in order between any two. No call waits for another process,
/// and messages move only while `receive` is called. For one thread at a time.
class Link {
 public:
  using Bytes = std::shared_ptr<const std::string>;

  struct Message {
    int from = 0;
    std::string bytes;
  };

  /// Waits for what was sent to leave, and for the other processes to close theirs.
  virtual ~Link() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual void send(int to, Bytes bytes) = 0;
  virtual std::optional<Message> receive() = 0;
};

}  // namespace hullfit

/// The one entry of the MPI module. The caller owns the link, which is null if this MPI does not allow threads.
extern "C" [[gnu::visibility("default")]] hullfit::Link* hullfit_open_link();
