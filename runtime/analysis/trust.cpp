#include "runtime/analysis/trust.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/analysis/cost_inputs.h"
#include "runtime/analysis/missed_runs.h"
#include "runtime/analysis/warnings.h"

namespace hullfit {
namespace {

/// Chebyshev's bound is far from sharp, so less is asked of it. The default rule for one error bar just exceeds this.
constexpr double kLowForUnknownNoise = 0.5;
constexpr double kLowForNormalNoise = 0.9;
constexpr double kImprobable = 0.01;
constexpr double kSuggestedConfidence = 0.95;
constexpr double kGainWorthSuggesting = 1.5;

bool is_low(const Coverage& coverage, Noise noise) {
  return coverage.normal < kLowForNormalNoise || (noise == Noise::Unknown && coverage.unknown < kLowForUnknownNoise);
}

/// Judges one fit.
class Judge {
 public:
  Judge(const Result& result, std::size_t index)
      : result_(result), index_(index), fit_(result.fits[index]), options_(result.model().fits[index].options) {}

  void add_warnings(std::vector<Warning>& warnings) const {
    const auto add = [&](const char* code, const std::string& message) {
      const std::string fit =
          result_.fits.size() > 1 ? fmt::format("Fit {} ('{}'): ", index_ + 1, result_.data_name(index_)) : "";
      if (!message.empty()) warnings.push_back({code, fit + message});
    };
    add("zero_bars", zero_bars());
    add("low_coverage", low_coverage());
    if (result_.status != Status::Solved) return;
    const std::string too_few = too_few_hits();
    add("low_coverage", too_few);
    const std::string tighter = too_few.empty() ? tighter_rule() : "";
    add("wide_region", tighter);
    if (tighter.empty()) add("misses_in_a_run", missed_run());
    if (options_.quorum == FitOptions::Quorum::Best && !fit_.quorum_is_proved_best) {
      add("quorum_unproved",
          fmt::format("Whether any point hits more than {} rows could not be decided. If one does, it lies inside the "
                      "limits shown.",
                      fit_.rule.quorum));
    }
  }

 private:
  std::int64_t good_rows() const { return fit_.shape.rows - fit_.rule.outliers; }

  /// The most rows of this fit that a solution is known to hit or, among several fits, an upper bound on that.
  std::int64_t most_hits() const {
    std::int64_t most = fit_.rule.quorum;
    for (const ClusterResult& cluster : result_.clusters) {
      const std::vector<RowState>& rows = cluster.region->rows[index_];
      const std::int64_t not_outliers = std::ssize(rows) - std::ranges::count(rows, RowState::Never);
      std::int64_t left_by_others = cluster.region->hits + fit_.rule.quorum;
      for (const FitResult& fit : result_.fits) left_by_others -= fit.rule.quorum;
      most = std::max(most, std::min(not_outliers, left_by_others));
    }
    return most;
  }

  std::string zero_bars() const {
    const DataSet& data = result_.data_of(index_);
    const std::vector<std::size_t> rows = rows_with_zero_bars(result_.model(), result_.model().fits[index_], data);
    if (rows.empty()) return "";
    return fmt::format(
        "The error bars of {} are zero, so only a curve that passes through {} exactly can hit. If the data are "
        "counts, "
        "remove the bars and fit 'with method poisson'. Otherwise give each row a bar.",
        list_rows(data, rows), rows.size() == 1 ? "it" : "them");
  }

  std::string missed_run() const {
    const std::optional<MissedRun> run = find_missed_run(result_, index_);
    if (!run) return "";
    return fmt::format(
        "Some solutions miss {} neighbouring rows, from {} = {:.6g} to {:.6g}, which is too many for chance. The rule "
        "lets "
        "a curve skip a feature of the data, so the limits may be far wider than they need be. If those rows are "
        "good, write {}.",
        run->length, result_.model().variables[run->variable].name, run->span.lo, run->span.hi,
        fit_.shape.deviations == 0 ? "'quorum all'"
                                   : "'with method least_squares', or 'with confidence 95%, noise normal, quorum all'");
  }

  std::string low_coverage() const {
    if (!fit_.rule.coverage) return "";
    const double coverage = fit_.rule.coverage->under(options_.noise);
    if (options_.confidence) {
      if (coverage >= *options_.confidence) return "";
      return fmt::format(
          "The coverage is {}, less than the confidence asked for. Leave out 'quorum' or 'extension', so "
          "that it can be chosen.",
          percent_at_least(coverage));
    }
    if (!is_low(*fit_.rule.coverage, options_.noise)) return "";
    if (fit_.rule.quorum > good_rows()) {
      return fmt::format(
          "With {} bad rows allowed for, the true parameters may not reach the quorum of {}. Lower the "
          "quorum to {} or less.",
          fit_.rule.outliers, fit_.rule.quorum, good_rows());
    }
    const bool normal_would_do = fit_.rule.coverage->normal >= kLowForNormalNoise;
    return fmt::format(
        "The coverage is only {} for {} noise, so this rule may well miss the true values. Ask for a level with "
        "'confidence 95%'{}.",
        percent_at_least(coverage), options_.noise == Noise::Normal ? "normal" : "unknown",
        normal_would_do ? ", or say 'noise normal' if it is" : "");
  }

  std::string too_few_hits() const {
    if (fit_.shape.deviations == 0) return "";
    // Chebyshev's bound would excuse error bars half as wide as they should be. Of the usual kinds of noise, the
    // normal or the uniform misses most often.
    const double extension = fit_.rule.extension;
    const double uniform = options_.noise == Noise::Normal ? 0 : 1 - extension / std::numbers::sqrt3;
    const double miss = std::min(1.0, fit_.shape.deviations * std::max(tail(extension, Noise::Normal), uniform));
    const std::int64_t hits = most_hits();
    if (chance_of_at_most(hits, good_rows(), miss) >= kImprobable) return "";
    return fmt::format(
        "The best point hits {} of {} rows, where about {:.0f} are expected from these error bars. So the region is "
        "narrow because the data disagree, not because they are good. Check the error bars and the model, or allow for "
        "bad rows with '{}outliers {}'.",
        hits, fit_.shape.rows, (1 - miss) * good_rows(), options_.confidence ? "" : "confidence 95%, ",
        std::clamp<std::int64_t>(fit_.shape.rows - std::llround(hits / (1 - miss)), fit_.rule.outliers + 1,
                                 fit_.shape.rows - hits));
  }

  std::string tighter_rule() const {
    if (!fit_.rule.coverage || options_.confidence) return "";
    if (fit_.shape.deviations == 0) {
      const bool all_hit = result_.fits.size() == 1 && most_hits() == fit_.shape.rows;
      if (!all_hit || options_.quorum != FitOptions::Quorum::Unset || fit_.rule.quorum >= good_rows()) return "";
      return "Some point hits every row. If no row can be wrong, 'with quorum all' leaves out the points that do not.";
    }
    if (fit_.rule.coverage->normal < kSuggestedConfidence) return "";
    const FitOptions tight{.noise = Noise::Normal, .outliers = options_.outliers, .confidence = kSuggestedConfidence};
    const double narrow = typical_half_width(fit_.shape, choose_rule(tight, fit_.shape, {}));
    if (typical_half_width(fit_.shape, fit_.rule) < kGainWorthSuggesting * narrow) return "";
    return "The region is wider than these data need. If the noise is normal, 'with confidence 95%, noise normal' "
           "gives a narrower one, which also shrinks as rows are added.";
  }

  const Result& result_;
  std::size_t index_;
  const FitResult& fit_;
  const FitOptions& options_;
};

std::optional<Warning> low_only_together(const Result& result, std::span<const Warning> warnings) {
  if (!result.coverage) return {};
  if (has_warning(warnings, "low_coverage")) return {};
  const auto all = [&](const auto& holds) { return std::ranges::all_of(result.model().fits, holds, &Fit::options); };
  const bool normal = all([](const FitOptions& options) { return options.noise == Noise::Normal; });
  const Noise noise = normal ? Noise::Normal : Noise::Unknown;
  const double coverage = result.coverage->under(noise);
  const bool is_asked = all([](const FitOptions& options) { return options.confidence.has_value(); });
  const bool is_met = all([&](const FitOptions& options) { return coverage >= options.confidence.value_or(1); });
  if (is_asked ? is_met || coverage >= kLowForNormalNoise : !is_low(*result.coverage, noise)) return {};
  const double each = 1 - (1 - kSuggestedConfidence) / static_cast<double>(result.fits.size());
  return Warning{
      "low_coverage",
      fmt::format("The risks {} combine, so together they cover only {} for {} noise. For 95% in all, ask {}.",
                  result.fits.size() > 1 ? "of the fits" : "of the fit and the measured constants",
                  percent_at_least(coverage), normal ? "normal" : "unknown",
                  fmt::format("{}for 'confidence {:.5g}%'", result.fits.size() > 1 ? "each " : "",
                              std::ceil(1e5 * round_to_digits(each, 12)) / 1e3))};
}

}  // namespace

std::string percent_at_least(double probability) {
  // Enough decimals to show the first digit that is not a 9.
  const int decimals = probability > 0.9999 ? 3 : probability > 0.999 ? 2 : 1;
  const double scale = decimals == 3 ? 1000 : decimals == 2 ? 100 : 10;
  return fmt::format("{:g}%", std::floor(round_to_digits(100 * probability * scale, 14)) / scale);
}

std::vector<Warning> judge_rules(const Result& result) {
  std::vector<Warning> warnings;
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) Judge(result, fit).add_warnings(warnings);
  if (const std::optional<Warning> warning = low_only_together(result, warnings)) warnings.push_back(*warning);
  return warnings;
}

}  // namespace hullfit
