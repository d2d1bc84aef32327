#include "runtime/report/words.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "runtime/analysis/trust.h"
#include "runtime/report/cost_words.h"
#include "runtime/report/numbers.h"

namespace hullfit {
namespace {

template <class Enum, class... Names>
const char* pick(Enum value, Names... names) {
  return std::array<const char*, sizeof...(names)>{names...}.at(static_cast<std::size_t>(value));
}

std::string describe_guarantee(const Result& result) {
  if (result.fits.size() > 1) {
    return "The true values are certainly inside, if the model is right and enough rows to make each quorum keep "
           "within their guaranteed errors.";
  }
  const std::int64_t spare = result.fits.front().shape.rows - result.fits.front().rule.quorum;
  return fmt::format("The true values are certainly inside, if the model is right and {} guaranteed error.",
                     spare == 0   ? "no row exceeds its"
                     : spare == 1 ? "at most 1 row exceeds its"
                                  : fmt::format("at most {} rows exceed their", spare));
}

/// A chance that rounds to 1 is still not a certainty.
std::string chance(double probability) { return percent_at_least(std::min(probability, 0.99999)); }

}  // namespace

const char* name_of(Status status) { return pick(status, "solved", "empty", "stopped"); }
const char* name_of(StopReason reason) { return pick(reason, "finished", "time_limit", "memory_limit", "interrupted"); }
const char* name_of(RowState state) { return pick(state, "always", "sometimes", "never"); }
const char* name_of(VectorWidth width) { return pick(width, "portable", "avx2", "avx512"); }
const char* name_of(Emptiness::Constraints constraints) {
  return pick(constraints, "not_to_blame", "contradictory", "conflicting", "unknown");
}

std::pair<const char*, const char*> names_of_moments(const Result& result) {
  if (result.model().minimises_cost()) return {"best", "se"};
  return {"mean", "sd"};
}

std::string describe_rule(const FitResult& fit, const FitOptions& options, const std::string& data_name) {
  if (options.method != Method::Hits) return describe_method(fit, options, data_name);
  const std::int64_t rows = fit.shape.rows;
  const std::string share = rows == 1 ? "the one row"
                            : fit.rule.quorum == rows
                                ? fmt::format("all {} rows", rows)
                                : fmt::format("at least {} of the {} rows", fit.rule.quorum, rows);
  std::string text = fmt::format("A solution hits {} of '{}'", share, data_name);
  if (options.quorum == FitOptions::Quorum::Best) text += " (quorum best)";
  if (fit.shape.deviations > 0) text += fmt::format(", with error bars extended {:.6g} times", fit.rule.extension);
  return text + ".";
}

bool has_only_guaranteed_limits(const Result& result) {
  return !result.model().minimises_cost() &&
         std::ranges::all_of(result.fits, [](const FitResult& fit) { return fit.shape.deviations == 0; });
}

std::string describe_coverage(const Result& result) {
  if (result.fits.empty()) return "";
  if (!result.coverage)
    return "None can be stated, because 'quorum best' chooses the rule from the data. The region shows where the most "
           "rows agree; its width is not an uncertainty.";
  if (has_only_guaranteed_limits(result) && result.coverage->unknown == 1) return describe_guarantee(result);
  std::int64_t outliers = 0;
  for (const FitResult& fit : result.fits) outliers += fit.rule.outliers;
  const std::string normal = chance(result.coverage->normal);
  const std::string chances =
      result.coverage->unknown < 0.005 && result.coverage->normal >= 0.005
          ? normal + " for normal noise (and promises nothing for other noise)"
          : fmt::format("{} for any noise, and {} for normal noise", chance(result.coverage->unknown), normal);
  std::string text = fmt::format(
      "This rule captures the true values with probability at least {}, if the model and the error bars are right and "
      "{}.",
      chances,
      outliers == 0 ? "no row is bad"
                    : fmt::format("at most {} {} bad", count_of(outliers, "row"), outliers == 1 ? "is" : "are"));
  const auto inexact =
      std::ranges::find_if(result.fits, [](const FitResult& fit) { return !fit.approximation.empty(); });
  if (inexact != result.fits.end())
    text += fmt::format(" This is only approximate, because {}.", inexact->approximation);
  return text;
}

std::vector<std::string> describe_conditions(const Result& result) {
  const Description& model = result.model();
  std::vector<std::string> lines;
  lines.reserve(result.fits.size());
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    lines.push_back((model.minimises_cost() ? "Method: " : "Rule: ") +
                    describe_rule(result.fits[fit], model.fits[fit].options, result.data_name(fit)));
  }
  if (model.minimises_cost()) {
    if (result.minimum && !result.empty) lines.push_back("Confidence: " + describe_confidence(result));
    return lines;
  }
  if (std::ranges::any_of(model.parameters, &Parameter::is_measured)) {
    lines.push_back(fmt::format("Rule: Each measured constant has one value, within {:.3g} standard deviations.",
                                reach_of_measured_constants(model)));
  }
  if (!result.fits.empty()) lines.push_back("Coverage: " + describe_coverage(result));
  return lines;
}

}  // namespace hullfit
