#include "runtime/simulation/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "runtime/analysis/provenance.h"
#include "runtime/report/numbers.h"
#include "runtime/report/page.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Json = nlohmann::ordered_json;

/// The figures of one parameter or derived quantity. Widths and errors are of the trials that have a solution.
struct Tally {
  std::string name;
  std::string unit;
  double truth = 0;
  double held = 0;
  double median_width = kUndefined;
  double bias = kUndefined;
  double bias_error = kUndefined;
  double scatter = kUndefined;
  std::vector<double> errors;
};

struct Summary {
  Summary(const Description& model, const Simulation& simulation) {
    for (const TrialOutcome& trial : simulation.trials) (trial.failure.empty() ? solved : failed).push_back(&trial);
    for (std::size_t i = 0; i < model.parameters.size(); ++i) {
      if (!model.parameters[i].is_fixed())
        add(model.parameters[i].name, model.parameters[i].unit, i, simulation.truth[i]);
    }
    for (std::size_t i = model.parameters.size(); const Derived& derived : model.derived) {
      add(derived.name, derived.unit, i, simulation.truth[i]);
      ++i;
    }
  }

  template <class Test>
  std::int64_t count(const Test& test) const {
    return std::ranges::count_if(solved, [&](const TrialOutcome* trial) { return std::invoke(test, *trial); });
  }
  std::int64_t count_with(Status status) const {
    return count([&](const TrialOutcome& trial) { return trial.status == status; });
  }
  double share(std::int64_t trials) const { return static_cast<double>(trials) / static_cast<double>(solved.size()); }

  void add(const std::string& name, const std::string& unit, std::size_t index, double truth) {
    Tally tally{name, unit, truth,
                share(count([&](const TrialOutcome& trial) { return trial.quantities[index].is_held; }))};
    std::vector<double> widths;
    for (const TrialOutcome* trial : solved) {
      const TrialOutcome::Figures& figures = trial->quantities[index];
      if (!std::isnan(figures.width)) widths.push_back(figures.width);
      if (std::isfinite(figures.error)) tally.errors.push_back(figures.error);
    }
    std::ranges::sort(widths);
    if (!widths.empty()) tally.median_width = (widths[(widths.size() - 1) / 2] + widths[widths.size() / 2]) / 2;
    const auto size = static_cast<double>(tally.errors.size());
    tally.bias = std::accumulate(tally.errors.begin(), tally.errors.end(), 0.0) / size;
    double squares = 0;
    for (const double error : tally.errors) squares += (error - tally.bias) * (error - tally.bias);
    if (size > 1) tally.scatter = std::sqrt(squares / (size - 1));
    tally.bias_error = tally.scatter / std::sqrt(size);
    tallies.push_back(std::move(tally));
  }

  std::vector<const TrialOutcome*> solved;
  std::vector<const TrialOutcome*> failed;
  std::vector<Tally> tallies;
};

std::string percent(double share) { return fmt::format("{:.1f}%", 100 * share); }
std::string figure(double value) { return std::isnan(value) ? "-" : fmt::format("{:.3g}", value); }

std::string describe_noise(const Description& model, const NoiseOptions& noise) {
  std::vector<std::string> kinds;
  for (const Fit& fit : model.fits) {
    std::string kind = fmt::format(
        "{} noise of {}",
        noise.shape == NoiseShape::HeavyTailed ? "heavy-tailed" : kNoiseShapeNames.at(static_cast<int>(noise.shape)),
        noise.scale ? fmt::format("{:.4g} times the bars", *noise.scale) : "the stated size");
    if (fit.options.method == Method::Poisson) kind = "Poisson counts";
    if (fit.options.method == Method::Likelihood) kind = "values drawn from the density";
    if (std::ranges::count(kinds, kind) == 0) kinds.push_back(kind);
  }
  if (noise.outliers.amount > 0) {
    kinds.push_back(fmt::format("{:g}{} of the rows off by {:g} to {:g} standard deviations", noise.outliers.amount,
                                noise.outliers.is_percent ? "%" : "", noise.outlier_size.lo, noise.outlier_size.hi));
  }
  return fmt::format("{}", fmt::join(kinds, ", and "));
}

std::string describe_confidence(const Description& model, const Summary& summary) {
  std::string text = fmt::format("The limits held all parameters at once in {} of the trials.",
                                 percent(summary.share(summary.count(&TrialOutcome::are_all_held))));
  const std::optional<double> stated = summary.solved.front()->stated;
  if (!stated) return text;
  const char* claim = !model.minimises_cost() ? "On its own assumptions, the rule states at least {} for that"
                      : model.fits.front().options.has_joint_limits ? "The model asks for {} for that"
                                                                    : "The model asks for {} for each on its own";
  text += ' ' + fmt::format(fmt::runtime(claim), percent(*stated));
  const double chance = 2 * std::sqrt(*stated * (1 - *stated) / static_cast<double>(summary.solved.size()));
  return text + fmt::format("; by chance, so many trials can differ from it by {:.1f} points.", 100 * chance);
}

void add_remarks(const Simulation& simulation, const Summary& summary, Page& page) {
  const auto remark = [&](std::int64_t count, const std::string& text) {
    if (count > 0) page.paragraph(fmt::format("{} {}.", count_of(count, "trial"), text), Page::Style::Warning);
  };
  remark(summary.count_with(Status::Empty), "had no solution, which counts as not holding the truth");
  remark(summary.count_with(Status::Stopped), "reached a limit on time or memory, so that the limits are too wide");
  remark(summary.count([](const TrialOutcome& trial) { return trial.is_loose && trial.status == Status::Solved; }),
         "ended with limits that may be too wide; raise --effort");
  if (!summary.failed.empty()) {
    remark(std::ssize(summary.failed), "drew data that cannot be fitted, and did not count. The first: " +
                                           terminal_safe(summary.failed.front()->failure));
  }
  remark(static_cast<std::int64_t>(simulation.options.trials - simulation.trials.size()),
         "did not run: the simulation was interrupted");
}

}  // namespace

std::string render_text(const Description& model, const Simulation& simulation) {
  const Summary summary(model, simulation);
  TerminalPage page(false);
  page.paragraph(fmt::format("{} with {}; seed {}.", count_of(std::ssize(summary.solved), "trial"),
                             describe_noise(model, simulation.options.noise), simulation.options.seed));
  page.gap();
  std::vector<Page::Row> rows{{"", "truth", "held", "median width", "bias", "scatter", ""}};
  for (const Tally& tally : summary.tallies) {
    rows.push_back({tally.name,
                    tally.scatter > 0 ? format_at_scale(tally.truth, tally.scatter) : fmt::format("{:g}", tally.truth),
                    percent(tally.held), figure(tally.median_width),
                    tally.bias_error > 0 ? format_concise(tally.bias, tally.bias_error) : figure(tally.bias),
                    figure(tally.scatter), terminal_safe(tally.unit)});
  }
  page.table(rows, "lrrrrrl");
  page.gap();
  page.paragraph(describe_confidence(model, summary));
  add_remarks(simulation, summary, page);
  return page.text();
}

std::string render_json(const Description& model, const Simulation& simulation) {
  const Summary summary(model, simulation);
  const NoiseOptions& noise = simulation.options.noise;
  const auto or_null = [](const auto& optional) { return optional ? Json(*optional) : Json(); };
  Json json;
  json["simulation"] = 1;
  json["version"] = version();
  json["seed"] = simulation.options.seed;
  json["noise"] = kNoiseShapeNames.at(static_cast<int>(noise.shape));
  json["scale"] = noise.scale.value_or(1);
  json["outliers"][noise.outliers.is_percent ? "percent" : "rows"] = noise.outliers.amount;
  json["outliers"]["size"] = std::array{noise.outlier_size.lo, noise.outlier_size.hi};
  json["trials"] = summary.solved.size();
  json["failed"] = summary.failed.size();
  json["empty"] = summary.count_with(Status::Empty);
  json["stopped"] = summary.count_with(Status::Stopped);
  json["loose"] = summary.count(&TrialOutcome::is_loose);
  json["stated"] = or_null(summary.solved.front()->stated);
  json["all_held"] = summary.share(summary.count(&TrialOutcome::are_all_held));
  for (const Tally& tally : summary.tallies) {
    Json& figures = json["quantities"][tally.name];
    for (const auto& [key, value] : {std::pair{"truth", tally.truth},
                                     {"held", tally.held},
                                     {"median_width", tally.median_width},
                                     {"bias", tally.bias},
                                     {"bias_error", tally.bias_error},
                                     {"scatter", tally.scatter}}) {
      figures[key] = value;
    }
    figures["errors"] = tally.errors;
  }
  for (const TrialOutcome* trial : summary.solved) {
    json["each_trial"]["all_held"].push_back(trial->are_all_held);
    json["each_trial"]["quorums_hit"].push_back(or_null(trial->hits_quorums));
  }
  return json.dump(2) + '\n';
}

}  // namespace hullfit
