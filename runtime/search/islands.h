#pragma once

#include <optional>
#include <vector>

#include "runtime/search/box.h"

namespace hullfit {

/// A tiny box of parameters that no splitting will ever discard.
struct Witness {
  Box box;
  std::int64_t hits = 0;
  bool proved = true;  ///< It holds a solution; otherwise rounding keeps the question open.
};

/// Witnesses that are believed to belong to one solution.
struct Island {
  std::vector<Witness> witnesses;
  Box reach;  ///< Their hull.

  void add(Witness witness);
};

/// The witnesses of one cluster. With many parameters a coarse cluster may hold several solutions, and the space
/// between their islands must be cleared to tell them apart.
class Islands {
 public:
  /// Adds the witness to an island that it is close to, or founds one.
  void add(Witness witness, bool keep_apart);
  void add(Island island) { all.push_back(std::move(island)); }
  /// Joins islands that overlap, or all of them, and forgets most witnesses that are neither extreme nor the best.
  void tidy(bool keep_apart);

  /// Whether a witness that is far from every island would be forgotten.
  bool is_full() const;
  /// The hull of all witnesses, or of the proved ones.
  std::optional<Box> reach(bool proved_only) const;
  /// The proved witness with the most hits, else any with the most, else null.
  const Witness* best() const;

  std::vector<Island> all;
};

}  // namespace hullfit
