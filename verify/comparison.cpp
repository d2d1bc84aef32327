#include "verify/comparison.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/interval/interval.h"
#include "verify/result_json.h"

namespace hullfit {
namespace {

using namespace result_json;

/// Null stands for an unbounded end.
Interval interval_of(const Json& ends) {
  if (ends.is_null()) return Interval::nothing();
  return {ends.at(0).is_null() ? -kInfinity : ends.at(0).get<double>(),
          ends.at(1).is_null() ? kInfinity : ends.at(1).get<double>()};
}

Interval hull_of(const Json& cluster, const std::string& name) {
  return interval_of(cluster.at("parameters").at(name).at("hull"));
}

bool is_confirmed(const Json& cluster) { return cluster.at("confirmed").get<bool>(); }
/// Otherwise it is a point or a curve, whose figures are down to rounding.
bool is_solid(const Json& cluster) { return cluster.at("volume").at("lower") > 0; }

bool overlap(const Json& a, const Json& b) {
  for (const auto& [name, parameter] : a.at("parameters").items()) {
    if (hull_of(a, name).lo > hull_of(b, name).hi || hull_of(b, name).lo > hull_of(a, name).hi) return false;
  }
  return true;
}

/// Between the means, in widths of the first cluster.
double distance(const Json& a, const Json& b) {
  double sum = 0;
  for (const auto& [name, parameter] : a.at("parameters").items()) {
    const Interval limits = hull_of(a, name);
    const Json& other = b.at("parameters").at(name).at("mean");
    if (limits.hi == limits.lo || other.is_null() || parameter.at("mean").is_null()) continue;
    sum += std::abs(other.get<double>() - parameter.at("mean").get<double>()) / (limits.hi - limits.lo);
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
class Comparison {
 public:
  std::vector<std::string> differences;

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
    const Json& clusters = stored.at("clusters");
    expect_identical("the number of confirmed clusters", std::ranges::count_if(clusters, is_confirmed),
                     std::ranges::count_if(fresh.at("clusters"), is_confirmed));
    const auto is_loose = [](const Json& warning) { return warning.at("code") == "loose_hull"; };
    const bool has_loose_hull =
        std::ranges::any_of(stored.at("warnings"), is_loose) || std::ranges::any_of(fresh.at("warnings"), is_loose);
    const double tolerance =
        has_loose_hull ? kInfinity : stored.at("provenance").at("options").at("tolerance").get<double>();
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
    const double slack = fresh.at("sd").is_number() ? 0.15 * fresh.at("sd").get<double>() : 0;
    for (const char* key : {centre, "sd"}) expect_near(prefix + key, stored.at(key), fresh.at(key), slack);
  }

  void expect_close_cluster(const std::string& prefix, const Json& stored, const Json& fresh, double tolerance) {
    for (const auto& [name, now] : fresh.at("parameters").items()) {
      const std::string place = fmt::format("{}parameters.{}.", prefix, name);
      const Json& then = stored.at("parameters").at(name);
      const Interval limits = interval_of(now.at("hull"));
      for (const int end : {0, 1}) {
        expect_near(fmt::format("{}hull[{}]", place, end), then.at("hull").at(end), now.at("hull").at(end),
                    2 * tolerance * (limits.hi - limits.lo));
      }
      expect_close_estimate(place, "mean", then, now);
      if (stored.at("least_squares").is_null() || fresh.at("least_squares").is_null()) continue;
      expect_close_estimate(fmt::format("{}least_squares.parameters.{}.", prefix, name), "value",
                            stored.at("least_squares").at("parameters").at(name),
                            fresh.at("least_squares").at("parameters").at(name));
    }
    for (const auto& [name, now] : fresh.at("derived").items()) {
      if (!std::isfinite(interval_of(now.at("hull")).magnitude())) continue;  // near a pole, moments do not settle
      expect_close_estimate(fmt::format("{}derived.{}.", prefix, name), "mean", stored.at("derived").at(name), now);
    }
  }
};

}  // namespace

std::vector<std::string> compare_results(const std::string& stored, const std::string& fresh, Agreement agreement) {
  return in_plain_words([&] {
    Json then = parse(stored);
    Json now = parse(fresh);
    then.erase("run");
    now.erase("run");
    Comparison comparison;
    switch (agreement) {
      case Agreement::Identical: comparison.expect_identical("", then, now); break;
      case Agreement::Close: comparison.expect_close(then, now); break;
      case Agreement::Compatible: comparison.expect_compatible(then, now); break;
    }
    return std::move(comparison.differences);
  });
}

}  // namespace hullfit
