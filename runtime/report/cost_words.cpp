#include "runtime/report/cost_words.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/report/numbers.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

bool all_fits_use(const Result& result, Method method) {
  return std::ranges::all_of(result.model().fits, [&](const Fit& fit) { return fit.options.method == method; });
}

const char* name_of_cost(const Result& result) {
  if (all_fits_use(result, Method::LeastSquares)) return "Chi-square";
  if (all_fits_use(result, Method::Poisson)) return "Deviance";
  return all_fits_use(result, Method::Likelihood) ? "Cost (-2 log likelihood)" : "Cost";
}

std::string describe_scale(const Result& result) {
  const bool has_bars = std::ranges::any_of(result.fits, [](const FitResult& fit) { return fit.shape.deviations > 0; });
  const std::string scale = fmt::format("{:.4g}", *result.minimum->scale);
  const std::string dof = count_of(result.minimum->dof.value_or(0), "degree");
  return has_bars ? fmt::format("The error bars are scaled by {}, from the scatter, with {} of freedom.", scale, dof)
                  : fmt::format("The rows scatter by {} (one standard deviation), with {} of freedom.", scale, dof);
}

}  // namespace

std::string describe_method(const FitResult& fit, const FitOptions& options, const std::string& data_name) {
  const std::string rows = fmt::format("the {} of '{}'", count_of(fit.shape.rows, "row"), data_name);
  if (options.method == Method::Poisson) return fmt::format("Poisson likelihood of the counts in {}.", rows);
  if (options.method == Method::Likelihood)
    return fmt::format("Likelihood of {}; the formula must be a normalised density.", rows);
  std::string text = fmt::format("Least squares on {}, ", rows);
  if (options.covariance) {
    text += fmt::format("with the covariance in '{}'", excerpt(*options.covariance));
  } else if (fit.shape.deviations == 0) {
    text += "which have no error bars and weigh alike";
  } else {
    text += options.is_scale_unknown ? "with error bars known up to a common factor" : "with their error bars";
  }
  if (options.clip)
    text += fmt::format("; a row beyond {:g} standard deviations counts as if it were at that distance", *options.clip);
  return text + ".";
}

std::string format_cost(const Minimum& minimum, double cost) {
  if (std::abs(cost) >= 1e12 || !std::isfinite(cost)) return fmt::format("{:.6g}", cost);
  return fmt::format("{:.{}f}", cost, minimum.delta < 0.1 ? 5 : 2);
}

std::string describe_goodness(const Result& result) {
  const Minimum& minimum = *result.minimum;
  if (minimum.scale) return describe_scale(result);
  double of_outliers = 0;
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    const std::vector<bool>& outliers = result.clusters.front().outliers[fit];
    const double clip = result.model().fits[fit].options.clip.value_or(0);
    of_outliers += clip * clip * static_cast<double>(std::count(outliers.begin(), outliers.end(), true));
  }
  std::string text = fmt::format("{} {}", name_of_cost(result), format_cost(minimum, minimum.cost.hi - of_outliers));
  if (minimum.dof) text += fmt::format(" for {} of freedom", count_of(*minimum.dof, "degree"));
  if (minimum.p_value) text += *minimum.p_value < 1e-12 ? ", p < 1e-12" : fmt::format(", p = {:.2g}", *minimum.p_value);
  return text + (of_outliers > 0 ? ", without the outliers." : ".");
}

std::string describe_proof(const Result& result) {
  const Minimum& minimum = *result.minimum;
  if (minimum.are_data_exact) return "No point can fit better, since this one fits to within rounding.";
  if (!minimum.is_proved) {
    return fmt::format(
        "Not proved: this is the best fit that was found, but the least cost is only known to lie in {}.",
        format_limits(minimum.cost));
  }
  return fmt::format(
      "Proved: no point of the ranges fits noticeably better, and the {}limits hold every point that costs at most "
      "{:.3g} more.",
      result.clusters.front().region->loose_hull || result.status == Status::Stopped ? "guaranteed " : "",
      minimum.delta);
}

std::string describe_confidence(const Result& result) {
  const Minimum& minimum = *result.minimum;
  return fmt::format(
      "{:.6g}% for {}. {}", 100 * minimum.confidence,
      minimum.is_joint ? "the limits of all parameters at once" : "each quantity's limits on their own",
      minimum.is_confidence_exact
          ? "This is exact, if the model is right and the noise is normal."
          : "This is the usual approximation, which is good if the model is right and the data determine it well.");
}

}  // namespace hullfit
