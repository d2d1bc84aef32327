#include "verify/audit.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>

#include "runtime/report/json.h"
#include "runtime/support/default_arithmetic.h"
#include "runtime/support/module.h"
#include "runtime/support/text.h"
#include "runtime/support/threads.h"
#include "verify/probes.h"

namespace hullfit {
namespace audit {
namespace {

/// For each kind of probe. A row takes some 20 microseconds, so a large table gets fewer points.
constexpr std::size_t kRowTests = 100'000;
constexpr std::size_t kMostPoints = 1000;
constexpr std::size_t kFewestPoints = 8;
/// An end of `reached` counts as proved again by a solution that is this near, as a share of the limits' width.
constexpr double kNearEnough = 1e-6;

std::size_t points_for(const Result& result) {
  std::size_t rows = 1;
  for (std::size_t fit = 0; fit < result.model().fits.size(); ++fit) rows += result.data_of(fit).size();
  return std::clamp(kRowTests / rows, kFewestPoints, kMostPoints);
}

std::unique_ptr<PointCheck> open_check(const Result& result, const StatedRule& rule) {
  const DefaultArithmetic arithmetic;  // a library may change the mode as it loads
  void* module = dlopen(module_path("hullfit_audit.so").c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = module != nullptr ? dlsym(module, "hullfit_open_point_check") : nullptr;
  if (entry == nullptr) {
    throw InputError(
        fmt::format("the audit's module could not be loaded ({}); install hullfit in full", terminal_safe(dlerror())));
  }
  return std::unique_ptr<PointCheck>(
      reinterpret_cast<decltype(&hullfit_open_point_check)>(entry)(result.model(), *result.inputs, rule));
}

class Audit {
 public:
  Audit(const std::string& stored, const Result& fresh)
      : fresh_(fresh),
        model_(fresh.model()),
        claims_(read_claims(stored, model_)),
        check_(open_check(fresh, claims_.rule)),
        probes_(claims_, check_->ranges()),
        threads_(fresh.run.threads) {}

  AuditReport run() {
    check_best_points();
    check_reached();
    const std::size_t count = points_for(fresh_);
    check_inner_boxes(count / 4);
    probe("drawn from the solutions of this run", samples(count / 4));
    probe("just outside the limits", probes_.just_outside(solutions_, count));
    probe("elsewhere in the ranges", probes_.across_ranges(count));
    return std::move(report_);
  }

 private:
  std::string describe(const Spot& spot) const {
    std::vector<std::string> values(spot.size());
    for (std::size_t axis = 0; axis < spot.size(); ++axis)
      values[axis] = fmt::format("{} = {}", model_.parameters[axis].name, spot[axis].mid());
    return fmt::format("({})", fmt::join(values, ", "));
  }

  /// Judges the spots, and holds each proved solution against the record.
  std::vector<Judgement> examine(const std::vector<Spot>& spots) {
    std::vector<Judgement> judgements(spots.size());
    threads_.for_each(spots.size(), [&](std::size_t index) { judgements[index] = check_->judge(spots[index]); });
    for (std::size_t index = 0; index < spots.size(); ++index) {
      if (judgements[index].is_solution != Finding::Proved) continue;
      solutions_.push_back(spots[index]);
      const std::string fault = contradiction_by(spots[index], judgements[index].cost);
      if (!fault.empty())
        report_.faults.push_back(fmt::format("{} is a solution, but {}", describe(spots[index]), fault));
    }
    return judgements;
  }

  std::string contradiction_by(const Spot& solution, const Interval& cost) const {
    if (model_.minimises_cost() && cost.hi < claims_.rule.least_cost.lo) {
      return fmt::format("costs {}, which is less than the least cost", cost.hi);
    }
    std::vector<const StatedCluster*> holders;
    for (const StatedCluster& cluster : claims_.clusters) {
      if (may_hold(cluster, solution)) holders.push_back(&cluster);
    }
    if (holders.empty()) return "lies outside the limits";
    for (std::size_t index = 0; index < model_.derived.size(); ++index) {
      const Enclosure value = check_->value_at(solution, model_.derived[index].written);
      const auto allows = [&](const StatedCluster* cluster) { return cluster->derived[index].touches(bounds(value)); };
      if (value.partial || std::ranges::any_of(holders, allows)) continue;
      return fmt::format("gives {} = {}, which lies outside its limits", model_.derived[index].name,
                         bounds(value).mid());
    }
    return "";
  }

  /// A set without volume holds no double, and a point then stands for a solution that is very near.
  Spot surroundings_of(Spot spot) const {
    for (const Cluster& cluster : fresh_.solution->clusters) {
      for (const Spot& box : cluster.proved_boxes) {
        if (may_hold({.hull = box}, spot))
          std::ranges::transform(spot, box, spot.begin(), [](auto a, auto b) { return hull(a, b); });
      }
    }
    for (std::size_t axis = 0; axis < spot.size(); ++axis) {
      const double margin = 1e-12 * spot[axis].magnitude() + 1e-15 * check_->ranges()[axis].outer().magnitude();
      spot[axis] = {spot[axis].lo - margin, spot[axis].hi + margin};
    }
    return spot;
  }

  /// For spots that were called solutions. Returns how many are proved again.
  std::size_t expect_solutions(const std::vector<Spot>& spots, const char* role) {
    const std::vector<Judgement> judgements = examine(spots);
    for (std::size_t index = 0; index < spots.size(); ++index) {
      if (judgements[index].is_solution != Finding::Refuted) continue;
      if (check_->judge(surroundings_of(spots[index])).is_solution != Finding::Refuted) continue;
      report_.faults.push_back(fmt::format("{}, {}, is no solution", describe(spots[index]), role));
    }
    return std::ranges::count(judgements, Finding::Proved, &Judgement::is_solution);
  }

  void tell_proved(const char* subject, std::size_t proved, std::size_t all) {
    report_.checked += fmt::format("  {}: {} of {} proved again{}\n", subject, proved, all,
                                   proved < all ? "; a point on an edge, or of a set without volume, cannot be" : "");
  }

  void check_best_points() {
    std::vector<Spot> best;
    for (const StatedCluster& cluster : claims_.clusters) {
      if (cluster.confirmed && !cluster.best.empty()) best.push_back(probes_.at(cluster.best));
    }
    tell_proved("best points", expect_solutions(best, "a best point"), best.size());
    if (!model_.minimises_cost() || best.empty()) return;
    const Interval cost = check_->judge(surroundings_of(best[0])).cost;
    if (cost.lo > claims_.rule.least_cost.hi) {
      report_.faults.push_back(fmt::format("the best point costs {}, which is more than the least cost", cost.lo));
    }
  }

  bool is_reached(const StatedCluster& cluster, std::size_t axis, double end, double direction) const {
    const double slack = kNearEnough * cluster.hull[axis].width() + 1e-15 * std::abs(end);
    return std::ranges::any_of(solutions_, [&](const Spot& solution) {
      return may_hold(cluster, solution) && direction * (end - solution[axis].mid()) <= slack;
    });
  }

  /// A result does not store the points behind `reached`, but the same release finds them again. For another release,
  /// points in line with those of this one are tried.
  void check_reached() {
    const std::vector<Extremes> extremes = extremes_of(*fresh_.solution);
    std::vector<Spot> spots;
    for (const Extremes& of_cluster : extremes) spots.insert(spots.end(), of_cluster.begin(), of_cluster.end());
    if (read_claims(render_json(fresh_), model_).rule == claims_.rule) {
      expect_solutions(spots, "which the search proved");
    } else {
      examine(spots);
    }
    std::size_t ends = 0;
    std::size_t proved = 0;
    for (const StatedCluster& cluster : claims_.clusters) {
      for (std::size_t end = 0; end < 2 * cluster.reached.size(); ++end) {
        const std::size_t axis = end / 2;
        if (cluster.reached[axis].is_empty() || check_->ranges()[axis].is_thin()) continue;
        const double direction = end % 2 == 0 ? -1 : 1;
        const double value = direction < 0 ? cluster.reached[axis].lo : cluster.reached[axis].hi;
        for (const Extremes& known : extremes) {
          if (known.empty() || cluster.best.empty() || !may_hold(cluster, known[end])) continue;
          if (!is_reached(cluster, axis, value, direction))
            examine({probes_.along(cluster.best, known[end], axis, value)});
        }
        ++ends;
        if (is_reached(cluster, axis, value, direction)) ++proved;
      }
    }
    tell_proved("ends of `reached`", proved, ends);
  }

  void check_inner_boxes(std::size_t count) {
    constexpr std::size_t kFewestInEach = 3;
    std::vector<Spot> spots;
    for (const StatedCluster& cluster : claims_.clusters) {
      if (cluster.inner_box.empty()) continue;
      const std::size_t taken = std::max(count / claims_.clusters.size(), kFewestInEach);
      std::ranges::move(probes_.within(cluster.inner_box, taken), std::back_inserter(spots));
    }
    if (spots.empty()) return;
    report_.checked += fmt::format("  points of inner boxes: {} of {} proved again\n",
                                   expect_solutions(spots, "in an inner box"), spots.size());
  }

  std::vector<Spot> samples(std::size_t count) const {
    const std::vector<Cluster>& clusters = fresh_.solution->clusters;
    std::vector<Spot> spots;
    for (std::size_t cluster = 0; cluster < std::min(count, clusters.size()); ++cluster) {
      const std::vector<Sample>& all = clusters[cluster].samples;
      const std::size_t taken = std::min(all.size(), std::max<std::size_t>(1, count / clusters.size()));
      for (std::size_t i = 0; i < taken; ++i) spots.push_back(probes_.at(all[i * all.size() / taken].parameters));
    }
    return spots;
  }

  void probe(const char* place, const std::vector<Spot>& spots) {
    const std::vector<Judgement> judgements = examine(spots);
    const auto count = [&](Finding finding) {
      return std::ranges::count(judgements, finding, &Judgement::is_solution);
    };
    report_.checked += fmt::format("  {} points {}: {} are solutions, {} are not, {} undecided\n", spots.size(), place,
                                   count(Finding::Proved), count(Finding::Refuted), count(Finding::Open));
  }

  const Result& fresh_;
  const Description& model_;
  Claims claims_;
  std::unique_ptr<PointCheck> check_;
  Probes probes_;
  Threads threads_;
  std::vector<Spot> solutions_;  // all that were proved so far
  AuditReport report_;
};

}  // namespace
}  // namespace audit

AuditReport audit_result(const std::string& stored, const Result& fresh) { return audit::Audit(stored, fresh).run(); }

}  // namespace hullfit
