#include "runtime/search/cutting/smear.h"

#include <numeric>

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

// How many rows choose the cuts: reading a strip is cheap, and probing a row takes a test for each axis.
constexpr std::size_t kRowsRead = 24;
constexpr std::size_t kRowsProbed = 8;
/// Above this share of error, the slopes of strips no longer tell which axes matter.
constexpr double kTrustedNonlinear = 0.2;
/// A decided row says little about where to cut, but is better than none.
constexpr double kDecidedVote = 0.01;

// Sizes of a smear: as good as infinite, and, in bars, those for `Smear::is_vast` and `Smear::dwarfs_bars`.
constexpr double kHuge = 1e280;
constexpr double kVast = 1e12;
constexpr double kDwarfing = 32;

/// A strip counts for more the more it is smeared beyond its bar, but not so much that one drowns the others. Without
/// a bar, its smear over the whole cluster is the measure. Either way its vote fades as its own axes get short, so that
/// strips which depend on different parameters take turns.
inline double importance(double smear, double bar, double over_cluster) {
  return sqrt(greater(lesser(smear / (bar < kHuge && bar > 0 ? bar : over_cluster), 1e4), 1e-4));
}

/// How many times as long as each cell the cluster is.
struct Stretch {
  Stretch(const InclusionTest& inclusion, BoxView extent) {
    constexpr double kMost = 1e20;
    std::fill_n(by_axis.begin(), extent.size(), Lanes{});
    std::fill_n(least.values, kLanes, kMost);
    for (const int axis : inclusion.criteria.used_axes) {
      for (int lane = 0; lane < kLanes; ++lane) {
        by_axis[axis][lane] =
            greater(lesser(half_width(extent[axis]) / half_width(inclusion.cells.edge(lane, axis)), kMost), 1.0);
        least[lane] = lesser(by_axis[axis][lane], least[lane]);
      }
    }
  }

  std::array<Lanes, kMostParameters> by_axis;
  Lanes least;
};

/// A few positions in a tally's list of rows.
class Choice {
 public:
  /// Among the first `count` rows: one that is open for each of the lanes, then others that are open in any. Only those
  /// tell where to cut, and a list that a cell has inherited from far above may have very few of them.
  Choice(const Tally& tally, std::size_t count, LaneMask lanes, std::size_t most) {
    LaneMask unserved = lanes;
    for (std::uint32_t index = 0; index < count && size_ < most; ++index) {
      const LaneMask open = lanes & ~(tally.verdicts[index].miss | tally.verdicts[index].hit);
      const bool has_room = size_ + std::popcount(unserved) < most;
      if ((open & (has_room ? lanes : unserved)) != 0) positions_[size_++] = index;
      unserved &= ~open;
    }
    if (size_ > 0) return;
    size_ = std::min(count, most);
    std::iota(positions_.begin(), positions_.end(), 0);
  }

  const std::uint32_t* begin() const { return positions_.data(); }
  const std::uint32_t* end() const { return begin() + size_; }

 private:
  std::array<std::uint32_t, kRowsRead> positions_;
  std::size_t size_ = 0;
};

HULLFIT_VECTORISED void add_strips(const Tally& tally, LaneMask lanes, int strip_count, int dimension, bool has_bars,
                                   const Stretch& stretch, Smear& smear, Lanes& total) {
  for (const std::size_t index : Choice(tally, tally.strip_rows, lanes, kRowsRead)) {
    const Lanes* strip = &tally.strips[index * strip_count * (kStripSlopes + dimension)];
    const std::int64_t decided = tally.verdicts[index].miss | tally.verdicts[index].hit;
    for (int k = 0; k < strip_count; ++k, strip += kStripSlopes + dimension) {
      Lanes weight = radius_of(strip, dimension);
      Lanes over_cluster{};
      for (int axis = 0; axis < dimension; ++axis) {
#pragma GCC unroll 1
        for (int lane = 0; lane < kLanes; ++lane)
          over_cluster[lane] += abs(strip[kStripSlopes + axis][lane]) * stretch.by_axis[axis][lane];
      }
#pragma GCC unroll 1
      for (std::int64_t lane = 0; lane < kLanes; ++lane) {
        const double error = lesser(strip[kStripError][lane], kHuge) + 1 / kHuge;
        const double whole = weight[lane] + error;
        const double bar = has_bars ? strip[kStripHi][lane] - strip[kStripLo][lane] - 2 * error : kInfinity;
        const double vote = ((decided >> lane & 1) != 0 ? kDecidedVote : 1) *
                            importance(whole, bar, over_cluster[lane] + error * stretch.least[lane]);
        weight[lane] = vote / whole;
        smear.nonlinear[lane] += weight[lane] * error;
        total[lane] += vote;
      }
      for (int axis = 0; axis < dimension; ++axis) {
#pragma GCC unroll 1
        for (int lane = 0; lane < kLanes; ++lane) {
          smear.by_axis[axis][lane] += weight[lane] * abs(strip[kStripSlopes + axis][lane]);
        }
      }
    }
  }
}

void normalise(Smear& smear, int dimension, const Lanes& total) {
  for (int lane = 0; lane < kLanes; ++lane)
    smear.nonlinear[lane] = total[lane] > 0 ? smear.nonlinear[lane] / total[lane] : 1;
  for (int axis = 0; axis < dimension; ++axis) {
    for (int lane = 0; lane < kLanes; ++lane) smear.by_axis[axis][lane] /= total[lane] + 1 / kHuge;
  }
}

/// The middle, unless that is about zero: a factor of zero would hide how much the other factors matter.
double typical_point(const Interval& edge) {
  return abs(edge.mid()) < 0.01 * half_width(edge) ? edge.hi / 2 : edge.mid();
}

/// One cell's centre, widened back to the cell along one axis.
struct Line {
  int lane;
  int axis;
};

/// What one strip shows of a line.
struct Reading {
  double smear;
  double error;
  double bar;
};

/// Measures the smear of a few rows along each axis in turn, through the centre of each cell.
class Prober {
 public:
  Prober(InclusionTest& inclusion, LaneMask lanes, const Stretch& stretch)
      : inclusion_(inclusion), stretch_(stretch), axes_(inclusion.criteria.used_axes) {
    for (const int lane : lanes_in(lanes)) {
      for (const int axis : axes_) lines_.push_back({lane, axis});
    }
    for (std::size_t index = 0; index < inclusion.criteria.all.size(); ++index) {
      const Tally& tally = inclusion.tally(index);
      OpenRows& rows = rows_.emplace_back();
      for (const std::size_t position : Choice(tally, tally.rows.size(), lanes, kRowsProbed)) {
        rows.push_back(tally.rows[position]);
        decided_.insert(decided_.end(), inclusion.criteria.all[index].plan.strip_count,
                        tally.verdicts[position].miss | tally.verdicts[position].hit);
      }
    }
    readings_.resize(lines_.size() * decided_.size());
  }

  void run(const Frame& frame, Cells& spare, Smear& smear) {
    for (std::size_t first = 0; first < lines_.size(); first += kLanes) {
      place_lines(first, spare);
      spare.shear(frame);
      read_lines(first, spare);
    }
    Lanes total{};
    smear.clear(frame.dimension());
    for (std::size_t first = 0; first < lines_.size(); first += axes_.size()) add_cell(first, smear, total);
    normalise(smear, frame.dimension(), total);
  }

 private:
  void place_lines(std::size_t first, Cells& spare) const {
    for (int slot = 0; slot < kLanes; ++slot) {
      const Line& line = lines_[std::min(first + slot, lines_.size() - 1)];
      for (int axis = 0; axis < spare.dimension(); ++axis) {
        const Interval edge = inclusion_.cells.edge(line.lane, axis);
        spare.set(slot, axis, axis == line.axis ? edge : Interval::point(typical_point(edge)));
      }
    }
  }

  void read_lines(std::size_t first, Cells& spare) {
    std::size_t position = 0;
    for (std::size_t index = 0; index < inclusion_.criteria.all.size(); ++index) {
      const Criterion& criterion = inclusion_.criteria.all[index];
      const Lanes* strip = inclusion_.tester.strips_of(index, spare, rows_[index]).data();
      for (std::size_t k = 0; k < rows_[index].size() * criterion.plan.strip_count;
           ++k, ++position, strip += criterion.strip_size()) {
        for (const int slot : lanes_in(first_lanes(lines_.size() - first))) {
          const double error = std::min(strip[kStripError][slot], kHuge);
          readings_[(first + slot) * decided_.size() + position] = {
              abs(strip[kStripSlopes + lines_[first + slot].axis][slot]) + error, error,
              criterion.has_bars ? strip[kStripHi][slot] - strip[kStripLo][slot] - 2 * error : kInfinity};
        }
      }
    }
  }

  void add_cell(std::size_t first, Smear& smear, Lanes& total) const {
    const int lane = lines_[first].lane;
    for (std::size_t position = 0; position < decided_.size(); ++position) {
      const auto reading = [&](std::size_t k) { return readings_[(first + k) * decided_.size() + position]; };
      double whole = 1 / kHuge;
      double over_cluster = whole;
      double bar = kInfinity;
      for (std::size_t k = 0; k < axes_.size(); ++k) {
        whole += reading(k).smear;
        over_cluster += reading(k).smear * stretch_.by_axis[axes_[k]][lane];
        bar = lesser(reading(k).bar, bar);
      }
      const double vote = (has(decided_[position], lane) ? kDecidedVote : 1) * importance(whole, bar, over_cluster);
      total[lane] += vote;
      if (whole > kDwarfing * bar) smear.dwarfs_bars |= bit(lane);
      for (std::size_t k = 0; k < axes_.size(); ++k) {
        smear.by_axis[axes_[k]][lane] += vote / whole * reading(k).smear;
        smear.nonlinear[lane] += vote / whole * reading(k).error;
        if (reading(k).smear >= kHuge || (bar > 0 && reading(k).smear > kVast * bar))
          smear.is_vast[axes_[k]] |= bit(lane);
      }
    }
  }

  InclusionTest& inclusion_;
  const Stretch& stretch_;
  const std::vector<int>& axes_;
  std::vector<Line> lines_;
  std::vector<OpenRows> rows_;     // those probed, for each criterion
  std::vector<LaneMask> decided_;  // for each of their strips
  std::vector<Reading> readings_;
};

/// Reads the smear off the strips of a linear test.
void read_smear(const InclusionTest& inclusion, LaneMask lanes, const Stretch& stretch, Smear& smear) {
  const int dimension = inclusion.criteria.dimension();
  smear.clear(dimension);
  Lanes total{};
  for (std::size_t index = 0; index < inclusion.criteria.all.size(); ++index) {
    add_strips(inclusion.tally(index), lanes, inclusion.criteria.all[index].plan.strip_count, dimension,
               inclusion.criteria.all[index].has_bars, stretch, smear, total);
  }
  normalise(smear, dimension, total);
}

}  // namespace

void measure_smear(InclusionTest& inclusion, KernelKind kernel, const Frame& frame, BoxView extent, LaneMask lanes,
                   Cells& spare, Smear& smear) {
  if (inclusion.criteria.used_axes.size() == 1) return smear.clear(frame.dimension());
  const Stretch stretch(inclusion, extent);
  if (kernel == KernelKind::Natural) return Prober(inclusion, lanes, stretch).run(frame, spare, smear);
  read_smear(inclusion, lanes, stretch, smear);
  LaneMask curved = 0;
  for (const int lane : lanes_in(lanes)) curved |= smear.nonlinear[lane] > kTrustedNonlinear ? bit(lane) : 0;
  if (curved == 0) return;
  Smear probed;
  Prober(inclusion, curved, stretch).run(frame, spare, probed);
  for (const int lane : lanes_in(curved)) {
    for (const int axis : inclusion.criteria.used_axes) smear.by_axis[axis][lane] = probed.by_axis[axis][lane];
  }
}

}  // namespace hullfit
