#pragma once

#include <optional>

#include "runtime/search/proof/linear_program.h"
#include "runtime/search/proof/poll.h"
#include "runtime/search/proof/rule.h"

// Rows that can each be hit somewhere in a cell often cannot be hit together. Their strips show that.

namespace hullfit {

/// The most misses to spare with which linear programs are still worth solving.
inline constexpr int kMostSlack = 8;

/// Those lanes of a linear poll in which, at every point, too many of the open rows are missed.
LaneMask outvoted_everywhere(const Poll& poll, LaneMask lanes);

/// Whether a lane of a linear poll has so few misses to spare that conflicts between rows can use them up.
bool has_little_slack(const Poll& poll, int lane);

class Contractor {
 public:
  explicit Contractor(int dimension) : program_(dimension) {}

  /// Shrinks `box`, the cell in this lane of a linear poll, without losing a solution.
  Contraction contract(const Poll& poll, int lane, std::span<Interval> box);

  /// An upper bound on `slopes . t` over the solutions in that cell, or minus infinity if there are none.
  double maximise(const Poll& poll, int lane, std::span<const double> slopes);

  /// After `contract`, a coordinate of the point most likely to be a solution, as a share of the way from the cell's
  /// middle to its face.
  double likely(int axis) const { return vertices_ == 0 ? 0 : vertex_sum_[axis] / vertices_; }

 private:
  /// Disjoint sets of rows, each of which cannot be hit together.
  using Conflicts = std::vector<std::vector<int>>;

  /// Returns how many of the rows loaded may be missed, or -1 if loading them is not worth it.
  int load_strips(const Poll& poll, int lane);
  void load_clip(const Cells& cells, int lane);
  std::vector<int> missable_support() const;
  std::optional<std::vector<int>> find_conflict();
  void add_conflicts(Conflicts& conflicts, int most);
  bool needs_more_misses_than(int slack, Conflicts conflicts);
  void note_vertex();
  bool tighten_box();

  LinearProgram program_;
  std::span<const int> axes_;
  std::vector<bool> is_kept_;  // rows assumed to be hit
  int programs_left_ = 0;
  std::array<double, kMostParameters> vertex_sum_{};
  int vertices_ = 0;
};

}  // namespace hullfit
