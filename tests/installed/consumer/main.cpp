// Uses an installed hullfit, as another project would.

#include <hullfit/hullfit.h>

#include <cstdio>

namespace api = hullfit::api;

namespace {

void print_limits(const api::Answer& answer, const char* name) {
  const api::Estimate& estimate = answer.clusters.at(0).estimates.at(name);
  std::printf("%s in [%.1f, %.1f]\n", name, estimate.lo, estimate.hi);
}

/// As written for release 0.1, when these were all the members.
void print_by_position(const api::Model& model) {
  api::Request request{{}, {{"d", {{"y", {17}}}}}, {}, 0.01, 1, 1, {}, nullptr};
  auto& [files, columns, constants, tolerance, effort, threads, time_limit, stop] = request;
  constants["power"] = 2;
  const auto [outcome, clusters, warnings, report, json] = model.solve(request);
  const auto& [confirmed, hits, estimates] = clusters.at(0);
  auto [mean, sd, lo, hi] = estimates.at("a");
  static_assert(std::is_same_v<decltype(hits), const std::int64_t> && std::is_same_v<decltype(lo), double>);
  const auto [name, values] = columns.at("d").at(0);
  const api::Answer made{outcome, {{confirmed, hits, {{name, {mean, sd, lo, hi}}}}}, warnings, report, json};
  print_limits(made, "y");
}

}  // namespace

int main() {
  try {
    const api::Model model = api::Model::from_text(R"(
      const power = 1
      param a in [0, 100]
      data d from "absent.csv" { y = y within 8 }
      fit d: y = a^power)");
    api::Request request;
    request.columns["d"] = {{"y", {17}}};
    print_limits(model.solve(request), "a");
    print_by_position(model);
    request.inner_box = true;
    const api::Estimate inner = model.solve(request).clusters.at(0).estimates.at("a");
    std::printf("inner [%.0f, %.0f]\n", inner.inner_lo, inner.inner_hi);
    request.constants["power"] = 2;
    print_limits(model.solve(request), "a");
    print_limits(api::Model::from_file("examples/cooling.fit").solve(), "tau");
    const api::Answer least = api::Model::from_text(R"(
      param a in [0, 100]
      data d from "absent.csv" { y = y +- 8 }
      fit d: y = a with method least_squares)")
                                  .solve({{}, request.columns});
    const api::Estimate& a = least.clusters.at(0).estimates.at("a");
    std::printf("best %.1f, se %.1f, proved %d\n", a.best, a.se, least.minimum.value().proved ? 1 : 0);
    model.solve();
  } catch (const api::Error& error) {
    std::puts(error.what());
  }
}
