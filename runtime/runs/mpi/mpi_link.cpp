#include <mpi.h>

#include <algorithm>
#include <list>
#include <map>
#include <vector>

#include "runtime/runs/link.h"

// A failure inside MPI ends every rank, by MPI's default error handler, so no call's result needs checking.

namespace hullfit {
namespace {

/// MPI counts in `int`, so a long message goes in pieces.
constexpr std::size_t kPieceBytes = 64 << 20;
enum Tag : int { kLastPiece, kEarlierPiece };

bool is_complete(MPI_Request& request) {
  int flag = 0;
  MPI_Test(&request, &flag, MPI_STATUS_IGNORE);
  return flag != 0;
}

class MpiLink : public Link {
 public:
  MpiLink() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  ~MpiLink() override {
    for (Departure& departure : departures_) MPI_Wait(&departure.request, MPI_STATUS_IGNORE);
    MPI_Finalize();
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  void send(int to, Bytes bytes) override {
    for (std::size_t start = 0; start <= bytes->size(); start += kPieceBytes) {
      const std::size_t size = std::min(kPieceBytes, bytes->size() - start);
      departures_.push_back({bytes});
      MPI_Isend(bytes->data() + start, static_cast<int>(size), MPI_BYTE, to,
                size < kPieceBytes ? kLastPiece : kEarlierPiece, MPI_COMM_WORLD, &departures_.back().request);
    }
  }

  std::optional<Message> receive() override {
    departures_.remove_if([](Departure& departure) { return is_complete(departure.request); });
    start_arrivals();
    for (auto sender = senders_.begin(); sender != senders_.end(); ++sender) {
      if (!sender->second.complete_message()) continue;
      Message message{sender->first, std::move(sender->second.message)};
      sender->second.message.clear();
      if (sender->second.pieces.empty()) senders_.erase(sender);
      return message;
    }
    return std::nullopt;
  }

 private:
  struct Departure {
    Bytes bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  struct Piece {
    std::string bytes;
    bool is_last = false;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  /// What is on its way from one rank.
  struct Sender {
    std::list<Piece> pieces;
    std::string message;

    bool complete_message() {
      while (!pieces.empty() && is_complete(pieces.front().request)) {
        const bool is_last = pieces.front().is_last;
        message += pieces.front().bytes;
        pieces.pop_front();
        if (is_last) return true;
      }
      return false;
    }
  };

  void start_arrivals() {
    while (true) {
      int has_come = 0;
      MPI_Message handle = MPI_MESSAGE_NULL;
      MPI_Status status;
      MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &has_come, &handle, &status);
      if (has_come == 0) return;
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      std::list<Piece>& pieces = senders_[status.MPI_SOURCE].pieces;
      pieces.push_back({std::string(size, '\0'), status.MPI_TAG == kLastPiece});
      MPI_Imrecv(pieces.back().bytes.data(), size, MPI_BYTE, &handle, &pieces.back().request);
    }
  }

  int rank_ = 0;
  int size_ = 1;
  std::list<Departure> departures_;
  std::map<int, Sender> senders_;
};

}  // namespace
}  // namespace hullfit

hullfit::Link* hullfit_open_link() {
  int level = MPI_THREAD_SINGLE;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &level);
  if (level >= MPI_THREAD_SERIALIZED) return new hullfit::MpiLink;
  MPI_Finalize();
  return nullptr;
}
