#pragma once

#include <compare>
#include <optional>
#include <vector>

#include "runtime/interval/enclosure.h"
#include "runtime/model/description.h"

namespace hullfit {

/// The kinds of leaf, besides numbers and constants, that a formula can depend on. They combine as bits.
enum Uses : unsigned char {
  kUsesNothing = 0,
  kUsesParameter = 1,
  kUsesMeasurement = 2,
  kUsesLimits = 4,  ///< A `const` in limits, or an interval literal.
  kUsesColumn = 8,
};

struct WholeNumber {
  double value = 0;  ///< Exact up to 2^53.
  bool is_odd = false;
};

/// What is known at compile time of each node of a growing description: what it depends on, and its value if that is
/// nothing. Values are kept as exact fractions where possible, because no enclosure shows that 0.1*20 is an integer.
class Facts {
 public:
  explicit Facts(const Description& model);
  ~Facts();

  unsigned uses(NodeId node);
  bool is_constant(NodeId node) { return uses(node) == kUsesNothing; }

  // The rest is for constant nodes.

  Enclosure value(NodeId node);
  bool is_exact(NodeId node);
  /// Whether it mentions a named constant.
  bool can_be_set(NodeId node);
  std::optional<WholeNumber> whole_number(NodeId node);
  /// Unordered when the two are too close to tell.
  std::partial_ordering compare(NodeId a, NodeId b);
  /// `node / divisor` as a double; the nearest one if the node is a short decimal.
  double nearest(NodeId node, int divisor = 1);

 private:
  struct Fact;

  const Fact& of(NodeId node);
  Fact derive(NodeId id) const;

  const Description& model_;
  std::vector<Fact> facts_;
};

}  // namespace hullfit
