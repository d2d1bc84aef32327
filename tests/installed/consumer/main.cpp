// Uses an installed hullfit, as another project would.

#include <hullfit/hullfit.h>

#include <cstdio>

namespace api = hullfit::api;

namespace {

void print_limits(const api::Answer& answer, const char* name) {
  const api::Estimate& estimate = answer.clusters.at(0).estimates.at(name);
  std::printf("%s in [%.1f, %.1f]\n", name, estimate.lo, estimate.hi);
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
