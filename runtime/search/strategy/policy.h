#pragma once

#include <optional>

#include "runtime/search/cover/paving.h"

namespace hullfit {

/// Whether a resolution on every parameter is a reason to pave the whole boundary.
enum class Resolutions : std::uint8_t { Pave, Ignore };

/// What the stated accuracy asks of a cluster, and how much work it is worth.
class Policy {
 public:
  Policy(const Paving& paving, const SearchOptions& options, Resolutions resolutions);

  /// The work that the region needs next, or nothing once it is settled. `spent` is the cost of the search so far.
  std::optional<Refinement> next_refinement(Region& region, std::uint64_t spent, Workers& workers) const;
  /// Whether the work has to end for lack of effort, even in the middle of a refinement.
  bool is_exhausted(const Refinement& refinement, std::uint64_t spent) const;

  /// Aims at the cells that the region's feasible points do not account for. With `gradually`, at the outer ones first.
  Demand hull_demand(const Region& region, bool gradually) const;
  /// The largest distance from a hull bound to `reach`, in units of what is allowed.
  double looseness(const Region& region, BoxView reach) const;

  bool has_tight_bounds(const Region& region) const;
  /// Whether the search for gaps that the region is due has been left out or cut short.
  bool may_have_gaps(const Region& region) const;

  /// Every free parameter has a resolution.
  bool is_paved() const { return is_paved_; }
  /// Exact equations leave the solution set no volume, and sampling no chance. Descents on a cost do not mind.
  bool is_thin() const { return criteria_.equalities > 0 && !criteria_.minimises_cost(); }
  /// Whether feasible points that lie apart are taken for different solutions, and the space between them is to be
  /// cleared.
  bool keeps_groups_apart(const Region& region) const;
  /// The cost after which tightening ends.
  std::uint64_t effort() const { return effort_; }

 private:
  /// The distance allowed between a limit and a solution. Where the solutions span decades, it is at most a share of
  /// their value too; for other axes that share is 0.
  double allowed_gap(const Region& region, int axis) const;
  std::vector<double> relative_gaps(const Region& region) const;
  double looseness(const Region& region, BoxView reach, std::span<const double> relative) const;
  std::uint64_t effort_for(const Region& region) const;
  std::optional<Demand> resolution_demand(const Region& region) const;
  std::optional<Demand> bounds_demand(const Region& region) const;
  bool is_frayed() const;
  std::vector<double> gap_widths(const Region& region) const;
  bool is_paved_to(const Region& region, const std::vector<double>& widths, double factor) const;
  std::optional<Demand> separation_demand(const Region& region) const;
  std::optional<Demand> affordable_separation_demand(const Region& region) const;
  std::optional<Demand> volume_demand(const Region& region) const;

  std::optional<Refinement> parallelotope_refinement(Region& region) const;

  const Paving& paving_;
  const Criteria& criteria_;
  double tolerance_;
  int dimension_;
  bool is_paved_;
  std::uint64_t effort_;
};

}  // namespace hullfit
