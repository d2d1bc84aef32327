// Measures how often the solution set holds the truth, and prints the tables of docs/choosing-a-rule.md.
// Fails if a solution is lost, or if a coverage falls short of the stated one where its assumptions hold.
//
// usage: coverage_simulation [--quick | TRIALS [constant|line|decay]]

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

#include "tests/bench/coverage/simulation.h"

namespace hullfit::simulation {
namespace {

/// With about a hundred comparisons, a sound product then fails by chance for one seed in ten at worst.
constexpr double kSignificance = 1e-3;

struct Plan {
  int trials = 150;
  std::vector<int> outlier_percents{0, 20, 40};
  std::string only;  // the name of one experiment, or empty for all
};

/// The paper's rule, 95% for any noise, and 95% for normal noise; each is told the true share of outliers.
std::array<FitOptions, 3> rules_for(int outlier_percent) {
  const RowCount outliers{static_cast<double>(outlier_percent), true};
  return {FitOptions{.outliers = outliers}, FitOptions{.outliers = outliers, .confidence = 0.95},
          FitOptions{.noise = Noise::Normal, .outliers = outliers, .confidence = 0.95}};
}

bool is_sound(const Setting& setting, const Tally& tally) {
  const bool assumptions_hold = setting.rule.noise == Noise::Unknown || setting.noise == NoiseShape::Normal;
  if (tally.lost > 0) return false;
  return !assumptions_hold || chance_of_at_most(tally.covered, tally.trials, 1 - tally.stated) >= kSignificance;
}

std::string cell(int covered, int trials, double half_width, double error) {
  const std::string lengths = std::isnan(error) ? "empty" : fmt::format("±{:.1f}, {:.1f}", half_width, error);
  return fmt::format("{:.0f}%, {}", 100.0 * covered / trials, lengths);
}

/// Prints one line of a table, and returns how many of its cells are unsound.
int report_line(Simulator& simulator, NoiseShape noise, int outlier_percent, int trials) {
  constexpr std::array kNoiseNames{"normal", "uniform", "heavy"};
  const auto shape = static_cast<std::size_t>(noise);
  fmt::print("| {} | {}% |", kNoiseNames.at(shape), outlier_percent);
  int faults = 0;
  Tally tally;
  for (const FitOptions& rule : rules_for(outlier_percent)) {
    const Setting setting{noise, outlier_percent, rule};
    tally = simulator.run(setting, trials, 1000 * shape + outlier_percent);
    if (!rule.confidence) fmt::print(" {:.0f}% |", std::floor(100 * tally.stated));
    const bool sound = is_sound(setting, tally);
    faults += sound ? 0 : 1;
    fmt::print(" {}{} |", cell(tally.covered, trials, tally.half_width, tally.error),
               sound ? "" : fmt::format(" FAULT ({} lost)", tally.lost));
  }
  fmt::print(" {} |\n", cell(tally.classical_covered, trials, tally.classical_half_width, tally.classical_error));
  std::fflush(stdout);
  return faults;
}

int report(const Plan& plan) {
  int faults = 0;
  for (const Experiment& experiment : experiments()) {
    if (!plan.only.empty() && experiment.name != plan.only) continue;
    fmt::print("\n### {}\n\n", experiment.name);
    fmt::print("| noise | outliers | default: stated | default | 95% | 95%, normal | least squares |\n");
    fmt::print("|---|---|---|---|---|---|---|\n");
    Simulator simulator(experiment);
    for (const NoiseShape noise : {NoiseShape::Normal, NoiseShape::Uniform, NoiseShape::HeavyTailed}) {
      for (const int percent : plan.outlier_percents) faults += report_line(simulator, noise, percent, plan.trials);
    }
  }
  fmt::print("\n{} trials a cell, {} faults\n", plan.trials, faults);
  return faults == 0 ? 0 : 1;
}

std::optional<Plan> plan_from(const std::vector<std::string>& arguments) {
  Plan plan;
  if (arguments.empty()) return plan;
  if (arguments == std::vector<std::string>{"--quick"}) return Plan{10, {0, 40}};
  const std::string& trials = arguments[0];
  const auto read = std::from_chars(trials.data(), trials.data() + trials.size(), plan.trials);
  if (read.ec != std::errc() || plan.trials < 1 || arguments.size() > 2) return std::nullopt;
  if (arguments.size() == 1) return plan;
  plan.only = arguments[1];
  if (std::ranges::count(experiments(), plan.only, &Experiment::name) == 0) return std::nullopt;
  return plan;
}

}  // namespace
}  // namespace hullfit::simulation

int main(int argc, char** argv) {
  try {
    if (const auto plan = hullfit::simulation::plan_from({argv + 1, argv + argc})) return report(*plan);
    std::fputs("usage: coverage_simulation [--quick | TRIALS [constant|line|decay]]\n", stderr);
    return 2;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
