#include "compiler/draft/fit.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "compiler/draft/ranges.h"
#include "compiler/driver/driver.h"
#include "runtime/analysis/stopwatch.h"
#include "runtime/analysis/warnings.h"
#include "runtime/support/error.h"

namespace hullfit {
namespace {

constexpr int kMostLooks = 4;
constexpr int kMostProofs = 3;
constexpr int kMostProofsByHits = 2;  // there, the range of a linear parameter is not free
constexpr double kShareOfTimeForLook = 0.25;
constexpr double kWildDistance = 5;  // from the bulk of a column, in widths of that bulk
constexpr std::size_t kMostWildRows = 1000;

struct Sighting {
  Cluster cluster;
  double cost = 0;  // in the bars as they are given
  bool is_finished = false;
};

bool is_better(const std::optional<Sighting>& one, const std::optional<Sighting>& other) {
  return one && (!other || one->cost < other->cost - 1e-3 * std::abs(other->cost));
}

/// The numbers of the rows with a value far from the middle four fifths of its column, like an instrument's 9.9e37.
std::set<std::size_t> wild_rows(const DataSet& data) {
  std::set<std::size_t> rows;
  for (const Measurements& variable : data.variables) {
    if (variable.value.size() < 5) continue;
    std::vector<double> values(variable.value.size());
    std::ranges::transform(variable.value, values.begin(), &Interval::mid);
    std::ranges::sort(values);
    const std::size_t tail = (values.size() + 9) / 10;
    const Interval bulk{values[tail], values[values.size() - 1 - tail]};
    for (std::size_t row = 0; row < values.size() && bulk.lo < bulk.hi; ++row) {
      if (std::abs(variable.value[row].mid() - bulk.mid()) > (0.5 + kWildDistance) * bulk.width())
        rows.insert(data.row_numbers[row]);
    }
  }
  return rows;
}

Draft without_rows(Draft draft, const std::set<std::size_t>& rows) {
  for (const std::size_t row : rows)
    draft.where += fmt::format("{}not ($row = {})", draft.where.empty() ? "" : " and ", row);
  return draft;
}

class Fitter {
 public:
  Fitter(const Draft& draft, AnalysisOptions options) : draft_(draft), options_(std::move(options)) {
    options_.data = {{"d", draft.request.table}};
  }

  Result run(const Analyser& analyser) {
    RangeChoice ranges = choose_ranges();
    for (int round = 0;; ++round) {
      const Stopwatch compiling;
      const CompiledModel compiled = compile(draft_, ranges.texts());
      const double seconds_compiling = compiling.seconds();
      Result result = analyser ? analyser(compiled, with_time_left(1), round) : analyse(compiled, with_time_left(1));
      result.run.seconds_compiling = seconds_compiling;
      result.run.time_limit = options_.search.time_limit;
      if (!may_grow_after(result, round) || !ranges.grow(result.solution->clusters)) return result;
    }
  }

 private:
  /// Solutions that skip a feature of the data are the rule's doing, and wider ranges would only hold more of them.
  bool may_grow_after(const Result& result, int round) const {
    return result.status == Status::Solved &&
           round + 1 < (draft_.request.method == "hits" ? kMostProofsByHits : kMostProofs) &&
           !has_warning(result.warnings, "misses_in_a_run");
  }

  CompiledModel compile(const Draft& draft, const RangeTexts& ranges) const {
    return compile_model(model_source(draft, ranges), {{}, options_.rewritten, options_.vector_width});
  }

  AnalysisOptions with_time_left(double share) const {
    AnalysisOptions options = options_;
    if (auto& limit = options.search.time_limit) limit = share * std::max(*limit - stopwatch_.seconds(), 0.0);
    return options;
  }

  /// Finds a good point without proof.
  std::optional<Sighting> sight(const RangeTexts& ranges) const {
    Draft draft = draft_;
    if (draft.request.method == "hits") draft.request.method = "least_squares";  // hits have no one best point
    AnalysisOptions options = with_time_left(kShareOfTimeForLook);
    options.predict.clear();
    options.search.goal = Goal::BestPoint;
    const Result result = analyse(compile(draft, ranges), options);
    const Solution& solution = *result.solution;
    if (solution.clusters.empty() || !solution.clusters.front().confirmed) return std::nullopt;
    const Cluster& best = solution.clusters.front();
    return Sighting{best, best.cost.hi * solution.scale * solution.scale, result.stop == StopReason::Finished};
  }

  /// The best point of another fit, with the cost that it has in this one.
  std::optional<Sighting> rated(const std::optional<Sighting>& other) const {
    if (!other) return std::nullopt;
    RangeTexts point(other->cluster.parameters.size());
    std::ranges::transform(other->cluster.parameters, point.begin(),
                           [](const ParameterSummary& each) { return fmt::format("[{0}, {0}]", each.best); });
    std::optional<Sighting> here = sight(point);
    if (here) here->cluster = other->cluster;
    return here;
  }

  /// Widens the ranges while the good point lies at an end.
  std::optional<Sighting> look(RangeChoice& ranges) const {
    std::optional<Sighting> best;
    for (int round = 0; round < kMostLooks; ++round) {
      std::optional<Sighting> found = sight(ranges.texts());
      if (!found || (best && found->cost >= best->cost)) break;
      best = std::move(found);
      if (!best->is_finished || !ranges.widen_look(best->cluster)) break;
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
    const std::optional<Sighting> at_start = rated(start);
    const std::optional<Sighting> nearby = look(ranges);
    return is_better(at_start, nearby) ? at_start : nearby;
  }

  /// Vast ranges can hide a point that modest ones show at once, so they only get a later look.
  std::optional<Sighting> settle(RangeChoice& ranges) const {
    std::optional<Sighting> best;
    const auto keep_if_better = [&](const std::optional<Sighting>& other) {
      if (is_better(other, best)) best = other;
    };
    if (!draft_.request.clip.empty()) keep_if_better(look_near_plain_fit(ranges));
    keep_if_better(look(ranges));
    if (ranges.widen_factors()) keep_if_better(look(ranges));
    if (best) ranges.settle_around(best->cluster);
    return best;
  }

  std::pair<RangeChoice, std::set<std::size_t>> first_ranges_and_wild_rows() const {
    const Description model = check_draft(draft_);
    const Inputs inputs = load_inputs(model, {.data = options_.data});
    return {RangeChoice(draft_, SampledEquation(model, inputs)),
            draft_.request.clip.empty() ? std::set<std::size_t>() : wild_rows(inputs.data.front())};
  }

  /// A wild row spoils every size that the data suggest, so ranges are also chosen without such rows. But they may be
  /// the top of a narrow peak, so the cost of all rows decides between the two choices.
  RangeChoice choose_ranges() const {
    auto [ranges, wild] = first_ranges_and_wild_rows();
    if (ranges.are_all_given()) return ranges;
    if (wild.empty() || wild.size() > kMostWildRows) {
      settle(ranges);
      return ranges;
    }
    const Draft tame_draft = without_rows(draft_, wild);
    const Fitter tame(tame_draft, with_time_left(0.5));
    RangeChoice tame_ranges = tame.first_ranges_and_wild_rows().first;
    const std::optional<Sighting> tame_best = rated(tame.settle(tame_ranges));
    return is_better(Fitter(draft_, with_time_left(0.5)).settle(ranges), tame_best) ? ranges : tame_ranges;
  }

  const Draft& draft_;
  AnalysisOptions options_;
  Stopwatch stopwatch_;
};

}  // namespace

Result fit_draft(const Draft& draft, AnalysisOptions options, const Analyser& analyser) {
  try {
    return Fitter(draft, std::move(options)).run(analyser);
  } catch (const InputError& error) {
    throw InputError(without_line_numbers(error.what(), draft));
  }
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
