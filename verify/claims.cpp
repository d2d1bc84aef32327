#include "verify/claims.h"

#include "verify/result_json.h"

namespace hullfit {
namespace {

using namespace result_json;

StatedRule read_rule(const Json& result, const Description& model) {
  StatedRule rule;
  for (std::size_t index = 0; index < model.fits.size(); ++index) {
    const Json& fit = result.at("fits").at(index);
    if (model.minimises_cost()) {
      rule.fits.push_back({.scale = fit.at("scale").is_null() ? 1 : fit.at("scale").get<double>()});
    } else {
      rule.fits.push_back({fit.at("quorum").get<std::int64_t>(), fit.at("extension").get<double>()});
    }
  }
  if (model.minimises_cost()) {
    // Where no cost is stated, every point that has one would be a solution.
    const Json& minimum = result.at("minimum");
    rule.least_cost = member(minimum, "cost").is_null() ? Interval::entire() : interval_of(minimum.at("cost"));
    rule.delta = member(minimum, "delta").is_null() ? 0 : minimum.at("delta").get<double>();
  }
  return rule;
}

StatedCluster read_cluster(const Json& json, const Description& model) {
  StatedCluster cluster{json.at("confirmed").get<bool>()};
  for (const Parameter& declared : model.parameters) {
    const Json& parameter = json.at("parameters").at(declared.name);
    cluster.hull.push_back(interval_of(parameter.at("hull")));
    cluster.reached.push_back(interval_of(parameter.at("reached")));
    if (!member(json, "inner_box").is_null())
      cluster.inner_box.push_back(interval_of(json.at("inner_box").at(declared.name)));
    if (!parameter.at("best").is_null()) cluster.best.push_back(parameter.at("best").get<double>());
  }
  if (cluster.best.size() != model.parameters.size()) cluster.best.clear();
  for (const Derived& derived : model.derived) {
    cluster.derived.push_back(interval_of(json.at("derived").at(derived.name).at("hull")));
  }
  return cluster;
}

}  // namespace

Claims read_claims(const std::string& json, const Description& model) {
  return in_plain_words([&] {
    const Json result = parse(json);
    Claims claims{read_rule(result, model)};
    for (const Json& cluster : result.at("clusters")) claims.clusters.push_back(read_cluster(cluster, model));
    return claims;
  });
}

}  // namespace hullfit
