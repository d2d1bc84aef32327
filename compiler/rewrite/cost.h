#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/model/description.h"

namespace hullfit::rewriting {

/// What a value depends on, which decides how often the kernels compute it. Stages combine with `|`.
using Stage = std::uint8_t;
inline constexpr Stage kOnce = 0;
inline constexpr Stage kPerRow = 1;
inline constexpr Stage kPerBox = 2;
inline constexpr Stage kPerTest = kPerRow | kPerBox;

/// The price of a form: first how often variables with width occur in it, then its operations.
struct Cost {
  double uncertain = 0;   ///< Occurrences of uncertain variables.
  double parameters = 0;  ///< Occurrences of free parameters.
  double operations = 0;  ///< In additions per test of a row.
  std::uint64_t variables =
      0;  ///< A bit for each variable with width. Large models share bits, which wastes only effort.
  Stage stage = kOnce;

  bool has_width() const { return variables != 0; }
  /// Errs towards true when variables share a bit, as does `uncertain_repeats`.
  bool has_repeats() const;
  double uncertain_repeats() const;
  /// Splitting a box removes the excess from a repeated parameter, but not that from a repeated measurement.
  double occurrences() const { return 3 * uncertain + parameters; }
  /// Takes in an operand.
  void include(const Cost& part);
};

double price_of(Op op, Stage stage);

/// Whether a form is worth having in place of another. Fewer parameters do not justify many more operations.
bool improves(const Cost& form, const Cost& other);

/// The costs of the nodes of a growing graph. Occurrences are those that decide the enclosure's width: in the value
/// of a `Restricted` and in the better form of a `Refined`.
class Census {
 public:
  explicit Census(const Description& model) : model_(model) {}

  /// Leaves `operations` at zero, and takes constant time.
  Cost occurrences(NodeId node);
  /// Counts a shared operation once.
  Cost cost(std::span<const NodeId> roots);
  Cost cost(NodeId root) { return cost(std::span(&root, 1)); }

 private:
  Cost leaf_cost(const Node& leaf) const;

  const Description& model_;
  std::vector<Cost> costs_;
};

struct Repeat {
  NodeId leaf;
  double count;
};

/// The variables with width that occur more than once in all these formulas together, counted as `Census` does.
std::vector<Repeat> find_repeats(const Description& model, std::span<const NodeId> roots);

}  // namespace hullfit::rewriting
