#include "verify/comparison.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "verify/result_json.h"

namespace hullfit {
namespace {

using namespace result_json;

Interval hull_of(const Json& cluster, const std::string& name) {
  return interval_of(cluster.at("parameters").at(name).at("hull"));
}

bool is_confirmed(const Json& cluster) { return cluster.at("confirmed").get<bool>(); }
/// Otherwise it is a point or a curve, whose figures are down to rounding.
bool is_solid(const Json& cluster) { return cluster.contains("cost") || cluster.at("volume").at("lower") > 0; }

const char* centre_key(const Json& cluster) { return cluster.contains("cost") ? "best" : "mean"; }

/// By this share, two runs' scales and costs may differ through rounding alone.
constexpr double kRounding = 1e-9;

/// Which points a result of a cost takes for solutions: those that cost at most `top`, at this scale.
struct Level {
  explicit Level(const Json& result) {
    const Json& minimum = result.at("minimum");
    if (!member(minimum, "cost").is_null()) least = interval_of(minimum.at("cost"));
    if (!member(minimum, "delta").is_null()) top = least.hi + minimum.at("delta").get<double>();
    if (const Json& given = result.at("fits").at(0).at("scale"); !given.is_null()) scale = given.get<double>();
    slack = std::isfinite(top) ? kRounding * (std::abs(least.hi) + std::abs(top)) : 0;
  }

  /// A larger scale lowers every cost.
  bool has_no_lower_costs_than(const Level& other) const { return scale <= other.scale * (1 + kRounding); }
  bool lies_within(const Level& other) const { return has_no_lower_costs_than(other) && top <= other.top + slack; }

  Interval least = Interval::entire();
  double top = kInfinity;
  double scale = 1;
  double slack = 0;
};

bool has_warning(const Json& result, const char* code) {
  return std::ranges::any_of(result.at("warnings"), [&](const Json& warning) { return warning.at("code") == code; });
}

bool overlap(const Json& a, const Json& b) {
  for (const auto& [name, parameter] : a.at("parameters").items()) {
    if (hull_of(a, name).lo > hull_of(b, name).hi || hull_of(b, name).lo > hull_of(a, name).hi) return false;
  }
  return true;
}

/// Between the centres, in widths of the first cluster.
double distance(const Json& a, const Json& b) {
  double sum = 0;
  for (const auto& [name, parameter] : a.at("parameters").items()) {
    const Interval limits = hull_of(a, name);
    const Json& other = b.at("parameters").at(name).at(centre_key(b));
    const Json& own = parameter.at(centre_key(a));
    if (limits.hi == limits.lo || other.is_null() || own.is_null()) continue;
    sum += std::abs(other.get<double>() - own.get<double>()) / (limits.hi - limits.lo);
  }
  return sum;
}

/// The nearest of the clusters that overlap this one, if any.
const Json* counterpart(const Json& cluster, const Json& clusters) {
  const Json* nearest = nullptr;
  for (const Json& other : clusters) {
    if (!overlap(cluster, other)) continue;
    if (nearest == nullptr || distance(cluster, other) < distance(cluster, *nearest)) nearest = &other;
  }
  return nearest;
}

/// Places are named as in `jq`: clusters[0].parameters.G.hull[1].
class Comparer {
 public:
  std::vector<std::string> differences;
  bool has_other_least_squares = false;

  void expect_identical(const std::string& place, const Json& stored, const Json& fresh) {
    if (stored.is_object() && fresh.is_object()) {
      expect_same_members(place.empty() ? "" : place + '.', stored, fresh);
    } else if (stored.is_array() && fresh.is_array() && stored.size() == fresh.size()) {
      for (std::size_t i = 0; i < stored.size(); ++i) {
        if (stored[i] != fresh[i]) expect_identical(fmt::format("{}[{}]", place, i), stored[i], fresh[i]);
      }
    } else if (stored != fresh) {
      report(place, stored, fresh);
    }
  }

  void expect_compatible(const Json& stored, const Json& fresh) {
    if (stored.at("format") != fresh.at("format")) return report("format", stored.at("format"), fresh.at("format"));
    if (fresh.contains("minimum")) return expect_compatible_costs(stored, fresh);
    const Json& fits = stored.at("fits");
    for (std::size_t i = 0; i < std::max(fits.size(), fresh.at("fits").size()); ++i) {
      const Json& fit = fresh.at("fits").at(i);
      // A `quorum best` that is not proved may have been left lower, and then the two solved different problems.
      const bool is_open = fits.at(i).at("best_proved") == false || fit.at("best_proved") == false;
      if (is_open && fits.at(i).at("quorum") != fit.at("quorum")) return;
      expect_same_rule(fmt::format("fits[{}].", i), fits.at(i), fit);
    }
    expect_covered(stored.at("clusters"), "the record", fresh.at("clusters"), "this run");
    expect_covered(fresh.at("clusters"), "this run", stored.at("clusters"), "the record");
  }

  void expect_close(const Json& stored, const Json& fresh) {
    expect_identical("status", stored.at("status"), fresh.at("status"));
    expect_compatible(stored, fresh);
    if (stored.at("format") != fresh.at("format")) return;
    if (fresh.contains("minimum")) {
      // A minimum that is not proved promises nothing of how near it is.
      if (member(stored.at("minimum"), "proved") != true || member(fresh.at("minimum"), "proved") != true) return;
      expect_close_minimum(stored, fresh);
    }
    const Json& clusters = stored.at("clusters");
    expect_identical("the number of confirmed clusters", std::ranges::count_if(clusters, is_confirmed),
                     std::ranges::count_if(fresh.at("clusters"), is_confirmed));
    const bool is_loose = has_warning(stored, "loose_hull") || has_warning(fresh, "loose_hull");
    const double tolerance = is_loose ? kInfinity : stored.at("provenance").at("options").at("tolerance").get<double>();
    for (std::size_t i = 0; i < clusters.size(); ++i) {
      const Json* other = is_solid(clusters.at(i)) ? counterpart(clusters.at(i), fresh.at("clusters")) : nullptr;
      if (other != nullptr) expect_close_cluster(fmt::format("clusters[{}].", i), clusters.at(i), *other, tolerance);
    }
  }

 private:
  void report(const std::string& place, const Json& stored, const Json& fresh) {
    differences.push_back(fmt::format("{}: recorded {}, now {}", terminal_safe(place), show(stored), show(fresh)));
  }

  void expect_same_members(const std::string& prefix, const Json& stored, const Json& fresh) {
    for (const auto& [key, value] : stored.items()) {
      if (!fresh.contains(key)) differences.push_back(terminal_safe(prefix + key) + ": only in the record");
    }
    for (const auto& [key, value] : fresh.items()) {
      if (stored.contains(key)) {
        expect_identical(prefix + key, stored.at(key), value);
      } else {
        differences.push_back(terminal_safe(prefix + key) + ": missing from the record");
      }
    }
  }

  void expect_near(const std::string& place, const Json& stored, const Json& fresh, double slack) {
    const bool are_numbers = stored.is_number() && fresh.is_number();
    if (are_numbers ? std::abs(stored.get<double>() - fresh.get<double>()) > slack : stored != fresh) {
      report(place, stored, fresh);
    }
  }

  void expect_same_rule(const std::string& prefix, const Json& stored, const Json& fresh) {
    for (const char* key : {"rows", "quorum"}) expect_identical(prefix + key, stored.at(key), fresh.at(key));
    expect_near(prefix + "extension", stored.at("extension"), fresh.at("extension"), 1e-5);
    for (const char* key : {"unknown", "normal"}) {
      expect_near(prefix + "coverage." + key, member(stored.at("coverage"), key), member(fresh.at("coverage"), key),
                  1e-4);
    }
  }

  void expect_compatible_costs(const Json& stored, const Json& fresh) {
    for (std::size_t i = 0; i < std::max(stored.at("fits").size(), fresh.at("fits").size()); ++i) {
      for (const char* key : {"rows", "method", "clip"}) {
        expect_identical(fmt::format("fits[{}].{}", i, key), stored.at("fits").at(i).at(key),
                         fresh.at("fits").at(i).at(key));
      }
    }
    const auto expect_allowed = [&](const Json& proved, const char* prover, const Json& covering, const char* other) {
      const Level found(proved);
      const Level bound(covering);
      if (found.has_no_lower_costs_than(bound) && found.least.hi + found.slack < bound.least.lo) {
        differences.push_back(fmt::format("minimum.cost of {} is at most {}, but {} allows no less than {}", prover,
                                          found.least.hi, other, bound.least.lo));
      }
      if (found.lies_within(bound)) expect_covered(proved.at("clusters"), prover, covering.at("clusters"), other);
    };
    expect_allowed(stored, "the record", fresh, "this run");
    expect_allowed(fresh, "this run", stored, "the record");
  }

  /// Each cost is proved to a hundredth of delta, and a scale follows from a cost.
  void expect_close_minimum(const Json& stored, const Json& fresh) {
    const Json& then = stored.at("minimum");
    const Json& now = fresh.at("minimum");
    const double delta = now.at("delta").get<double>();
    for (const char* key : {"confidence", "joint", "dof"})
      expect_identical(std::string("minimum.") + key, then.at(key), now.at(key));
    expect_near("minimum.delta", then.at("delta"), now.at("delta"), 1e-6 * delta);
    expect_near("minimum.cost[1]", then.at("cost").at(1), now.at("cost").at(1), 0.02 * delta);
    expect_near("minimum.p_value", then.at("p_value"), now.at("p_value"), 0.02);
    expect_near("fits[0].scale", stored.at("fits").at(0).at("scale"), fresh.at("fits").at(0).at("scale"),
                0.02 * Level(fresh).scale);
  }

  /// Whatever one run proved to be a solution must lie within the guaranteed limits of the other.
  void expect_covered(const Json& proved, const char* prover, const Json& covering, const char* other) {
    for (std::size_t i = 0; i < proved.size(); ++i) {
      const Json& cluster = proved.at(i);
      if (!is_confirmed(cluster)) continue;
      if (counterpart(cluster, covering) == nullptr) {
        differences.push_back(fmt::format("clusters[{}] of {} is a solution that {} excludes", i, prover, other));
        continue;
      }
      for (const auto& [name, parameter] : cluster.at("parameters").items()) {
        Interval limits = Interval::nothing();
        for (const Json& candidate : covering) limits = hull(limits, hull_of(candidate, name));
        // Under a cost the two runs' levels differ by rounding, and so may the edges of their solutions.
        if (cluster.contains("cost") && limits.is_finite())
          limits = {limits.lo - 1e-6 * limits.width(), limits.hi + 1e-6 * limits.width()};
        const Interval reached = interval_of(parameter.at("reached"));
        if (!is_solid(cluster) || reached.is_empty() || (limits.lo <= reached.lo && reached.hi <= limits.hi)) continue;
        differences.push_back(
            fmt::format("clusters[{}].parameters.{}.reached of {} is [{}, {}], but {} allows only "
                        "[{}, {}]",
                        i, terminal_safe(name), prover, reached.lo, reached.hi, other, limits.lo, limits.hi));
      }
    }
  }

  /// Each run promises 2% of a standard deviation as a typical error, so they may differ by a few times that.
  void expect_close_estimate(const std::string& prefix, const char* centre, const Json& stored, const Json& fresh) {
    const char* spread = fresh.contains("se") ? "se" : "sd";
    if (fresh.contains("se") && fresh.at("se").is_null()) return;  // the best point is one of many
    const double slack = fresh.at(spread).is_number() ? 0.15 * fresh.at(spread).get<double>() : 0;
    for (const char* key : {centre, spread}) expect_near(prefix + key, stored.at(key), fresh.at(key), slack);
  }

  void expect_close_cluster(const std::string& prefix, const Json& stored, const Json& fresh, double tolerance) {
    const bool have_least_squares =
        !member(stored, "least_squares").is_null() && !member(fresh, "least_squares").is_null();
    // Before results had `beyond_chance`, least squares left out every row that no solution hits.
    const bool has_other_rows = have_least_squares && !stored.contains("beyond_chance") &&
                                fresh.contains("beyond_chance") && stored.at("outliers") != fresh.at("beyond_chance");
    has_other_least_squares = has_other_least_squares || has_other_rows;
    for (const auto& [name, now] : fresh.at("parameters").items()) {
      const std::string place = fmt::format("{}parameters.{}.", prefix, name);
      const Json& then = stored.at("parameters").at(name);
      const Interval limits = interval_of(now.at("hull"));
      for (const int end : {0, 1}) {
        expect_near(fmt::format("{}hull[{}]", place, end), then.at("hull").at(end), now.at("hull").at(end),
                    2 * tolerance * (limits.hi - limits.lo));
      }
      expect_close_estimate(place, centre_key(fresh), then, now);
      if (!have_least_squares || has_other_rows) continue;
      expect_close_estimate(fmt::format("{}least_squares.parameters.{}.", prefix, name), "value",
                            stored.at("least_squares").at("parameters").at(name),
                            fresh.at("least_squares").at("parameters").at(name));
    }
    for (const auto& [name, now] : fresh.at("derived").items()) {
      if (!std::isfinite(interval_of(now.at("hull")).magnitude())) continue;  // near a pole, moments do not settle
      expect_close_estimate(fmt::format("{}derived.{}.", prefix, name), centre_key(fresh),
                            stored.at("derived").at(name), now);
    }
  }
};

}  // namespace

Comparison compare_results(const std::string& stored, const std::string& fresh, Agreement agreement) {
  return in_plain_words([&] {
    Json then = parse(stored);
    Json now = parse(fresh);
    then.erase("run");
    now.erase("run");
    Comparer comparison;
    switch (agreement) {
      case Agreement::Identical: comparison.expect_identical("", then, now); break;
      case Agreement::Close: comparison.expect_close(then, now); break;
      case Agreement::Compatible: comparison.expect_compatible(then, now); break;
    }
    return Comparison{std::move(comparison.differences), comparison.has_other_least_squares};
  });
}

}  // namespace hullfit
