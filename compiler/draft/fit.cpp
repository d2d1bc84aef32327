#include "compiler/draft/fit.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/draft/ranges.h"
#include "compiler/driver/driver.h"
#include "runtime/analysis/stopwatch.h"

namespace hullfit {
namespace {

constexpr int kMostLooks = 4;
constexpr int kMostProofs = 3;
constexpr double kShareOfTimeForLook = 0.25;

struct Sighting {
  Cluster cluster;
  double cost = 0;  // in the bars as they are given
};

class Fitter {
 public:
  Fitter(const Draft& draft, AnalysisOptions options) : draft_(draft), options_(std::move(options)) {
    options_.data = {{"d", draft.request.table}};
  }

  Result run(const Analyser& analyser) {
    const Description model = check_model(model_source(draft_, RangeTexts(draft_.parameters.size(), "[1, 2]")));
    const SampledEquation equation(model, load_inputs(model, {.data = options_.data}));
    RangeChoice ranges(draft_, equation);
    if (!ranges.are_all_given()) settle(ranges);
    for (int round = 0;; ++round) {
      const Stopwatch compiling;
      const CompiledModel compiled = compile(draft_, ranges);
      const double seconds_compiling = compiling.seconds();
      Result result = analyser ? analyser(compiled, with_time_left(1), round) : analyse(compiled, with_time_left(1));
      result.run.seconds_compiling = seconds_compiling;
      result.run.time_limit = options_.search.time_limit;
      if (result.status != Status::Solved || round + 1 == kMostProofs || !ranges.grow(result.solution->clusters))
        return result;
    }
  }

 private:
  CompiledModel compile(const Draft& draft, const RangeChoice& ranges) const {
    return compile_model(model_source(draft, ranges.texts()), {{}, options_.rewritten, options_.vector_width});
  }

  AnalysisOptions with_time_left(double share) const {
    AnalysisOptions options = options_;
    if (auto& limit = options.search.time_limit) limit = share * std::max(*limit - stopwatch_.seconds(), 0.0);
    return options;
  }

  /// Finds a good point without proof, and widens the ranges while it lies at an end.
  std::optional<Sighting> look(RangeChoice& ranges) const {
    Draft draft = draft_;
    if (draft.request.method == "hits") draft.request.method = "least_squares";  // hits have no one best point
    std::optional<Sighting> best;
    for (int round = 0; round < kMostLooks; ++round) {
      AnalysisOptions options = with_time_left(kShareOfTimeForLook);
      options.predict.clear();
      options.search.goal = Goal::BestPoint;
      const Result result = analyse(compile(draft, ranges), options);
      const Solution& solution = *result.solution;
      if (solution.clusters.empty() || !solution.clusters.front().confirmed) break;
      const double cost = solution.clusters.front().cost.hi * solution.scale * solution.scale;
      if (best && cost >= best->cost) break;
      best = {solution.clusters.front(), cost};
      if (result.stop != StopReason::Finished || !ranges.widen_look(best->cluster)) break;
    }
    return best;
  }

  /// In vast ranges a clipped cost is nearly all plateau, so this looks around the fit without the clip.
  std::optional<Sighting> look_near_plain_fit(RangeChoice ranges) const {
    Draft plain = draft_;
    plain.request.clip.clear();
    const std::optional<Sighting> start = Fitter(plain, with_time_left(1)).look(ranges);
    if (!start) return std::nullopt;
    ranges.settle_around(start->cluster);
    return look(ranges);
  }

  /// Vast ranges can hide a point that modest ones show at once, so they only get a later look.
  void settle(RangeChoice& ranges) const {
    std::optional<Sighting> best;
    const auto keep_if_better = [&](const std::optional<Sighting>& other) {
      if (other && (!best || other->cost < best->cost - 1e-3 * std::abs(best->cost))) best = other;
    };
    if (!draft_.request.clip.empty()) keep_if_better(look_near_plain_fit(ranges));
    keep_if_better(look(ranges));
    if (ranges.widen_factors()) keep_if_better(look(ranges));
    if (best) ranges.settle_around(best->cluster);
  }

  const Draft& draft_;
  AnalysisOptions options_;
  Stopwatch stopwatch_;
};

}  // namespace

Result fit_draft(const Draft& draft, AnalysisOptions options, const Analyser& analyser) {
  return Fitter(draft, std::move(options)).run(analyser);
}

SourceFile choose_model(const Draft& draft) {
  return fit_draft(draft, {.vector_width = widest_vector_width()}).model().sources.front();
}

std::string describe_ranges(const Result& result) {
  std::vector<std::string> ranges;
  ranges.reserve(result.inputs->ranges.size());
  for (const Interval& range : result.inputs->ranges) {
    ranges.push_back(
        fmt::format("{} in [{:.14g}, {:.14g}]", result.model().parameters[ranges.size()].name, range.lo, range.hi));
  }
  return fmt::format("{}", fmt::join(ranges, ", "));
}

}  // namespace hullfit
