#pragma once

#include <set>
#include <unordered_map>
#include <vector>

#include "compiler/rewrite/algebra.h"
#include "runtime/interval/enclosure.h"

namespace hullfit::rewriting {

/// What a rule needs of a term.
struct Guard {
  enum class Need : std::uint8_t { NonZero, Positive };

  Need need;
  TermId term;

  auto operator<=>(const Guard&) const = default;
};

/// Encloses the nodes of a growing graph over the declared ranges, for any data and any values of the constants.
class DeclaredRanges {
 public:
  explicit DeclaredRanges(const Description& model) : model_(model) {}

  Enclosure of(NodeId node);

 private:
  Enclosure evaluate(NodeId id);
  Enclosure between(NodeId lo, NodeId hi) const;

  const Description& model_;
  std::vector<Enclosure> ranges_;
};

/// Where a formula is defined: wherever each of some terms, its witnesses, is. A witness is 1/divisor, a call of a
/// function that is not defined everywhere, or an atom. The normal form cancels witnesses, so they are noted first.
class Domain {
 public:
  Domain(Algebra& algebra, DeclaredRanges& declared) : algebra_(algebra), declared_(declared) {}

  void note_divisor(TermId divisor);
  void note_defined(TermId call_or_atom);

  /// The parts of the guards that follow neither from the domain nor from the declared ranges.
  std::vector<Guard> unproved(const std::vector<Guard>& guards);
  bool proves(const Guard& guard) { return unproved({guard}).empty(); }

  /// The witnesses that must stand beside these terms, so that together they are defined on this domain only.
  std::vector<TermId> witnesses_lost_by(const std::vector<TermId>& terms);

 private:
  void note_parts_of(TermId term, std::set<TermId>& seen);
  void collect_unproved(const Guard& guard, std::set<Guard>& open);
  bool is_nonzero(TermId base);
  bool is_defined(TermId call_or_atom);
  bool has_multiple_of(TermId divisor);
  Enclosure range(TermId term);
  Enclosure evaluate(TermId id);

  Algebra& algebra_;
  DeclaredRanges& declared_;
  std::set<TermId> divisors_;  // bases only
  std::set<TermId> defined_;
  std::unordered_map<TermId, Enclosure> ranges_;
};

}  // namespace hullfit::rewriting
