#pragma once

#include <vector>

#include "runtime/analysis/result.h"
#include "runtime/figures/panel.h"

// Guaranteed bands: they hold the curve of every solution of a cluster, at every point and not only on a grid.

namespace hullfit {

/// Over `x`, every curve stays between the chords that join the ends of `left` and `right`.
/// Those are empty if no curve is defined there.
struct BandStrip {
  Interval x;
  Interval left;
  Interval right;
};

/// The band of a formula of one data variable, in strips from one end of the panel to the other. The panel decides
/// only how fine the strips are. `share` is this band's part of the work that all bands together may take.
std::vector<BandStrip> curve_band(const Result& result, std::size_t cluster, NodeId formula, int variable,
                                  const Panel& panel, double share);

/// Not guaranteed: the part of a band that the curves of sampled solutions span at the ends of its strips. Empty unless
/// that is much narrower, which means that the proof was loose or the cluster has far, thin tips.
std::vector<BandStrip> sampled_part(const std::vector<BandStrip>& band, const Result& result, std::size_t cluster,
                                    NodeId formula, int variable, const Panel& panel);

Path outline_of(const std::vector<BandStrip>& band, const Panel& panel);

/// The cells of the panel in which an equation of two data variables may hold.
Mask plane_band(const Result& result, std::size_t cluster, const Equation& equation, int across, int up,
                const Panel& panel, double share);

}  // namespace hullfit
