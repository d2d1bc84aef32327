#pragma once

#include <cstdint>
#include <vector>

#include "runtime/analysis/inputs.h"
#include "runtime/interval/enclosure.h"
#include "verify/claims.h"

// All that the audit trusts is behind this interface. It is a module, so that only an audit loads MPFR and Arb.

namespace hullfit::audit {

/// Of a statement about a box of parameters: it holds at no point, neither is shown, or it holds at every point.
enum class Finding : std::uint8_t { Refuted, Open, Proved };

/// A closed range of real numbers, by an enclosure of each end.
struct Range {
  Interval lower;
  Interval upper;

  Interval outer() const { return {lower.lo, upper.hi}; }
  bool is_thin() const { return !(lower.hi < outer().mid() && outer().mid() < upper.lo); }
  /// Encloses one of its members.
  Interval member() const { return is_thin() ? lower : Interval::point(outer().mid()); }
};

/// A point, or a tiny box around one.
using Spot = std::vector<Interval>;

struct Judgement {
  Finding is_solution = Finding::Open;
  Interval cost = Interval::entire();  ///< Wherever in the spot it is defined.
};

/// Decides whether points are solutions under a stated rule, from the formulas as written. Thread-safe.
class PointCheck {
 public:
  virtual ~PointCheck() = default;

  /// For each parameter.
  virtual const std::vector<Range>& ranges() const = 0;
  virtual Judgement judge(const Spot& spot) const = 0;
  /// With each uncertain constant at one of its values.
  virtual Enclosure value_at(const Spot& spot, NodeId formula) const = 0;
};

}  // namespace hullfit::audit

/// The one entry of the module. The caller owns the check, which refers to the arguments.
extern "C" [[gnu::visibility("default")]] hullfit::audit::PointCheck* hullfit_open_point_check(
    const hullfit::Description& model, const hullfit::Inputs& inputs, const hullfit::StatedRule& rule);
