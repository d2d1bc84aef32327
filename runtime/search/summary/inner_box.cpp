#include "runtime/search/summary/inner_box.h"

#include "runtime/search/cover/outline.h"
#include "runtime/search/proof/inner_part.h"
#include "runtime/search/vocabulary/random.h"

namespace hullfit {
namespace {

/// Each step, of growing a box or of proving it, gets this much work, or that of this many tests of all rows.
constexpr double kCostOfStep = 1e8;
constexpr double kFewestTests = 500;
constexpr std::uint64_t kCostOfTrial = 2000;  ///< Beside that of its test.

constexpr std::size_t kMostSeeds = 32;
constexpr std::size_t kMostStarts = 4;  ///< The seeds with most room, from which boxes are grown.
constexpr int kMostHalvings = 60;
/// Growth ends after this many failures in a row, for each free parameter.
constexpr std::size_t kPatience = 250;
/// A face moves by between a half and this power of a half of its edge.
constexpr std::size_t kFinestMove = 10;

constexpr std::size_t kMostAxesForCorners = 8;
constexpr int kInsideProbes = 16;
/// A box is grown again around the obstacles that its proof met, until the proof keeps this share of it.
constexpr double kGoodProof = 0.99;
constexpr double kWorthProving = 1.005;  ///< Times the volume that is proved already.
constexpr int kMostProofs = 4;
constexpr std::size_t kMostObstaclesPerProof = 64;

/// Grows boxes by random moves of their faces. First it accepts only what one inclusion test proves, which works in
/// any dimension. Then it accepts a box if some points of it are solutions, and leaves the proof to the end.
class InnerBoxSearch {
 public:
  InnerBoxSearch(const Paving& paving, const Region& region, double effort, const std::function<bool()>& must_stop)
      : paving_(paving),
        region_(region),
        criteria_(paving.criteria),
        axes_(criteria_.free_axes),
        inclusion_(criteria_),
        must_stop_(must_stop),
        cost_of_step_(effort * std::max(kCostOfStep, kFewestTests * static_cast<double>(criteria_.cost_of_all_rows))),
        limits_(criteria_.sure_ranges) {
    for (const int axis : axes_) limits_[axis] = intersect(limits_[axis], region.extent().hull[axis]);
  }

  Box run(std::span<const Point> seeds) {
    std::vector<Box> starts;
    for (const Point& seed : seeds) {
      if (starts.empty() || !must_stop_()) add_box_around(seed, starts);
    }
    std::ranges::stable_sort(starts, std::greater(), [&](const Box& box) { return volume_of(box); });
    starts.resize(std::min(starts.size(), kMostStarts));
    for (Box& box : starts) {
      grow(box, &InnerBoxSearch::is_proved_at_once);
      keep_if_best(box);
      if (axes_.size() <= kMostAxesForCorners) grow_and_prove(std::move(box));
    }
    return best_;
  }

 private:
  using Check = bool (InnerBoxSearch::*)(const Box&);

  long double volume_of(const Box& box) const {
    if (box.empty()) return 0;
    long double volume = 1;
    for (const int axis : axes_) volume *= half_width(box[axis]) / scale_of(limits_[axis]);
    return volume;
  }

  void begin_step() { inclusion_.tester.work = {}; }
  bool may_try_again() {
    inclusion_.tester.work.cost += kCostOfTrial;
    return static_cast<double>(inclusion_.tester.work.cost) < cost_of_step_ && !must_stop_();
  }

  /// A box of solutions is connected, so it lies in the cluster of any one of its points.
  bool is_in_cluster(Box box) const {
    for (const int axis : axes_) box[axis] = Interval::point(box[axis].mid());
    return paving_.owns(region_, box);
  }

  void keep_if_best(const Box& proved) {
    if (volume_of(proved) > volume_of(best_) && is_in_cluster(proved)) best_ = proved;
  }

  bool is_proved_at_once(const Box& box) {
    int tests = 0;
    return prove_inner_part(inclusion_, paving_.level(), box, [&] { return ++tests == 1; }).box == box;
  }

  void add_box_around(const Point& seed, std::vector<Box>& boxes) {
    Box box = limits_;
    for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
      if (is_proved_at_once(box)) return boxes.push_back(std::move(box));
      for (const int axis : axes_) {
        const double reach = std::ldexp(half_width(limits_[axis]), -halvings);
        box[axis] = intersect(limits_[axis], {seed[axis] - reach, seed[axis] + reach});
      }
    }
  }

  /// In the unit cube: its corners, the middles of its faces, and some points inside.
  std::vector<Point> probe_places() const {
    const std::size_t size = axes_.size();
    std::vector<Point> places;
    for (std::size_t corner = 0; corner < std::size_t{1} << size; ++corner) {
      Point& place = places.emplace_back();
      for (std::size_t k = 0; k < size; ++k) place.push_back(static_cast<double>(corner >> k & 1));
    }
    for (std::size_t face = 0; face < 2 * size; ++face)
      places.emplace_back(size, 0.5)[face / 2] = static_cast<double>(face % 2);
    const Kronecker sequence(size);
    for (int index = 0; index < kInsideProbes; ++index) {
      Point& place = places.emplace_back();
      for (std::size_t k = 0; k < size; ++k) place.push_back(sequence.at(index, k));
    }
    return places;
  }

  /// A probe that fails is tried first the next time.
  bool seems_inner(const Box& box) {
    const auto is_inside = [&](const Point& point) {
      return std::ranges::all_of(axes_, [&](int axis) { return box[axis].contains(point[axis]); });
    };
    if (std::ranges::any_of(obstacles_, is_inside)) return false;
    if (places_.empty()) places_ = probe_places();
    for (std::size_t first = 0; first < places_.size(); first += kLanes) {
      std::vector<Point> points(std::min<std::size_t>(kLanes, places_.size() - first), centre_of(box));
      for (std::size_t index = 0; index < points.size(); ++index) {
        for (std::size_t k = 0; k < axes_.size(); ++k) {
          const auto [lo, hi] = box[axes_[k]];
          const double share = places_[first + index][k];
          points[index][axes_[k]] = std::clamp(lo * (1 - share) + hi * share, lo, hi);
        }
      }
      inclusion_.test_points(points, paving_.level());
      const LaneMask failed = first_lanes(points.size()) & ~inclusion_.inner();
      if (failed == 0) continue;
      const auto culprit = places_.begin() + static_cast<std::ptrdiff_t>(first) + std::countr_zero(failed);
      std::rotate(places_.begin(), culprit, culprit + 1);
      return false;
    }
    return true;
  }

  /// Moves some faces in and some out, so that the volume grows a little.
  Box mutation_of(Box box) {
    const double chance = std::array{1.0, 0.5, 1 / static_cast<double>(axes_.size())}[random_.below(3)];
    const bool is_symmetric = random_.below(2) == 0;
    std::vector<double> moves(2 * axes_.size());
    double sum = 0;
    for (std::size_t face = 0; face < moves.size(); ++face) {
      const double move = random_.uniform() < chance ? 2 * random_.uniform() - 1 : 0;
      sum += moves[face] = is_symmetric && face % 2 == 1 ? moves[face - 1] : move;
    }
    const auto moving = static_cast<double>(std::ssize(moves) - std::ranges::count(moves, 0.0));
    const double gain = random_.uniform();
    const double step = std::ldexp(1.0, -static_cast<int>(random_.below(kFinestMove)));
    for (double& move : moves) move = move == 0 ? 0 : step * (move + (gain * gain * gain - sum) / moving);
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      Interval& edge = box[axes_[k]];
      const Interval moved{edge.lo - moves[2 * k] * half_width(edge), edge.hi + moves[2 * k + 1] * half_width(edge)};
      edge = intersect(moved, limits_[axes_[k]]);
      if (edge.is_empty()) return {};
    }
    return box;
  }

  void grow(Box& box, Check is_acceptable) {
    begin_step();
    for (std::size_t failures = 0; failures < kPatience * axes_.size() && may_try_again(); ++failures) {
      Box trial = mutation_of(box);
      if (!(volume_of(trial) > volume_of(box) && (this->*is_acceptable)(trial))) continue;
      if (volume_of(trial) > volume_of(box) * (1 + std::ldexp(1.0, -static_cast<int>(kFinestMove)))) failures = 0;
      box = std::move(trial);
    }
  }

  void grow_and_prove(Box box) {
    for (int proofs = 0; proofs < kMostProofs; ++proofs) {
      grow(box, &InnerBoxSearch::seems_inner);
      if (volume_of(box) < kWorthProving * volume_of(best_)) return;
      begin_step();
      InnerPart proved = prove_inner_part(inclusion_, paving_.level(), box, [&] { return may_try_again(); });
      keep_if_best(proved.box);
      if (proved.box.empty() || proved.obstacles.empty() || volume_of(proved.box) > kGoodProof * volume_of(box)) return;
      const std::size_t stride = proved.obstacles.size() / kMostObstaclesPerProof + 1;
      for (std::size_t index = 0; index < proved.obstacles.size(); index += stride)
        obstacles_.push_back(std::move(proved.obstacles[index]));
      box = std::move(proved.box);
    }
  }

  const Paving& paving_;
  const Region& region_;
  const Criteria& criteria_;
  const std::vector<int>& axes_;
  InclusionTest inclusion_;
  const std::function<bool()>& must_stop_;
  double cost_of_step_;
  Box limits_;
  SplitMix random_{1};
  std::vector<Point> places_;
  std::vector<Point> obstacles_;
  Box best_;
};

}  // namespace

std::vector<Interval> find_inner_box(const Solution& solution, std::size_t cluster, double effort,
                                     const std::function<bool()>& must_stop) {
  const Cluster& found = solution.clusters[cluster];
  if (!found.confirmed) return {};
  std::vector<Point> seeds(2);
  for (const ParameterSummary& parameter : found.parameters) {
    seeds.front().push_back(parameter.best);
    seeds.back().push_back(std::isfinite(parameter.moments.mean) ? parameter.moments.mean : parameter.best);
  }
  for (std::size_t index = 0; index < found.samples.size(); index += found.samples.size() / kMostSeeds + 1)
    seeds.push_back(found.samples[index].parameters);
  const Paving& paving = *solution.paving->paving;
  return InnerBoxSearch(paving, paving.region(cluster), effort, must_stop).run(seeds);
}

}  // namespace hullfit
