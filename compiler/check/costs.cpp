#include "compiler/check/costs.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "runtime/model/equation_shape.h"
#include "runtime/model/method.h"

namespace hullfit {
namespace {

/// The place of an option, or of the fit if it has none of that name.
const Location& place_of(const ast::Fit& fit, std::string_view option) {
  const auto found = std::ranges::find_if(fit.settings, [&](const auto& given) { return given.name.text == option; });
  return found != fit.settings.end() ? found->name.where : fit.where;
}

class MethodChecker {
 public:
  MethodChecker(Fit& fit, const ast::Fit& written, Builder& builder)
      : fit_(fit), written_(written), builder_(builder), model_(builder.model()) {}

  void run() {
    const Method method = fit_.options.method;
    for (std::size_t i = 0; i < fit_.written.size(); ++i) {
      Equation& equation = fit_.written[i];
      where_ = written_.equations[i].left.where;
      if (equation.left == kNoNode || equation.right == kNoNode || !check_sides(written_.equations[i])) return;
      if (method == Method::Hits) continue;
      if (!check_no_limits(equation)) return;
      if (method == Method::LeastSquares && !check_squares(equation)) return;
      if (method == Method::Poisson && !check_counts(equation)) return;
      if (method == Method::Likelihood && !check_no_bars(equation.left)) return;
    }
  }

 private:
  bool refuse(std::string message) {
    builder_.refuse(where_, std::move(message));
    return false;
  }

  std::string name(int variable) const { return in_quotes(model_.variables[variable].name); }
  std::string method() const { return fmt::format("'method {}'", name_of(fit_.options.method)); }

  std::vector<int> with_bars(std::span<const Equation> equations) const {
    std::vector<int> variables = variables_in(model_.graph, equations);
    std::erase_if(variables, [&](int index) { return model_.variables[index].kind != Variable::Kind::Deviation; });
    return variables;
  }

  bool check_sides(const ast::Equation& equation) {
    const bool wants_density = fit_.options.method == Method::Likelihood;
    if (wants_density != equation.right.has_value()) return true;
    return refuse(wants_density
                      ? "'method likelihood' takes the probability density of a row, a formula without '=', as in "
                        "'fit d: exp(-t/tau)/tau'"
                      : "this formula has no '='; write an equation such as 'y = a*x + b', or, if it is a probability "
                        "density, fit it 'with method likelihood'");
  }

  bool check_no_limits(const Equation& equation) {
    for (const int index : variables_in(model_.graph, {&equation, 1})) {
      const Variable& variable = model_.variables[index];
      if (variable.kind != Variable::Kind::Within && variable.kind != Variable::Kind::Limits) continue;
      return refuse(fmt::format("{} has guaranteed limits, which {} cannot weigh; {}, or count hits", name(index),
                                method(),
                                variable.data < 0 ? "declare a measured constant, as in 'const c = 10 +- 0.1'"
                                : fit_.options.method == Method::LeastSquares ? "give its standard deviation with '+-'"
                                                                              : "leave them out"));
    }
    return true;
  }

  bool check_no_bars(NodeId formula) {
    const std::vector<int> bars = with_bars(std::array{Equation{formula, formula}});
    if (bars.empty()) return true;
    return refuse(fmt::format("{} has an error bar, which {} cannot use; remove it{}", name(bars.front()), method(),
                              fit_.options.method == Method::Likelihood
                                  ? ", and let the density say how the rows scatter"
                                  : ", or use 'method least_squares'"));
  }

  bool check_counts(Equation& equation) {
    const std::optional<ExplicitForm> form = explicit_form(model_, equation);
    if (!form) return refuse("'method poisson' needs the count alone on one side, as in 'fit d: n = A*exp(-t/tau)'");
    if (equation.left == form->formula) std::swap(equation.left, equation.right);
    return check_no_bars(form->formula) && check_unshared(equation, {form->measured});
  }

  bool check_squares(const Equation& equation) {
    const std::vector<int> bars = with_bars({&equation, 1});
    const std::optional<ExplicitForm> form = explicit_form(model_, equation);
    if (fit_.options.covariance) {
      if (!bars.empty()) {
        return refuse(name(bars.front()) +
                      " has an error bar, but the 'covariance' gives all the errors of this fit; remove the '+-'");
      }
      return (form && fit_.written.size() == 1) || refuse(
                                                       "a 'covariance' needs one equation, with the measured variable "
                                                       "alone on one side, as in 'y = a*x + b'");
    }
    if (!bars.empty()) return check_unshared(equation, bars);
    if (!with_bars(fit_.written).empty())
      return refuse(
          "no variable of this equation has an error bar, though others of the fit have; give it one with '+-'");
    if (!form) {
      return refuse(
          "no variable has an error bar or stands alone on one side, so it is not clear which one scatters; write "
          "'y = formula', or give bars with '+-' and, if only their ratios are known, add 'scale unknown'");
    }
    fit_.options.is_scale_unknown = true;
    return check_unshared(equation, {form->measured});
  }

  /// The costs of a row's equations add only if their errors are independent.
  bool check_unshared(const Equation& equation, const std::vector<int>& scattering) {
    for (const Equation& other : fit_.written) {
      if (&other == &equation) continue;
      const std::vector<int> used = variables_in(model_.graph, {&other, 1});
      const auto shared = std::ranges::find_first_of(scattering, used);
      if (shared == scattering.end()) continue;
      return refuse(
          fmt::format("{} is uncertain and stands in two equations, whose errors {} would take to be "
                      "independent; use it in one only, or count hits",
                      name(*shared), method()));
    }
    return true;
  }

  Fit& fit_;
  const ast::Fit& written_;
  Builder& builder_;
  const Description& model_;
  Location where_;  // of the equation being checked
};

}  // namespace

void suit_to_method(Fit& fit, const ast::Fit& written, Builder& builder) { MethodChecker(fit, written, builder).run(); }

void reconcile_fits(std::span<const ast::Fit> written, Builder& builder) {
  std::vector<Fit>& fits = builder.model().fits;
  const bool minimises = builder.model().minimises_cost();
  std::optional<double> confidence;
  bool is_joint = false;
  for (std::size_t i = 0; i < fits.size(); ++i) {
    const FitOptions& options = fits[i].options;
    const int first_line = written.front().where.line;
    if ((options.method != Method::Hits) != minimises) {
      builder.refuse(
          place_of(written[i], "method"),
          fmt::format("this fit has 'method {}', but the one on line {} has 'method {}'; a model either counts "
                      "hits or minimises a cost, so give every fit a 'method' of the same kind",
                      name_of(options.method), first_line, name_of(fits.front().options.method)));
    } else if (options.is_scale_unknown != fits.front().options.is_scale_unknown) {
      const auto [known, unknown] = options.is_scale_unknown ? std::pair(first_line, written[i].where.line)
                                                             : std::pair(written[i].where.line, first_line);
      builder.refuse(
          place_of(written[i], "scale"),
          fmt::format("the scale of the errors is known in the fit on line {} and unknown in the one on line "
                      "{}, but fits share one scale; give all of them error bars, or all 'scale unknown'",
                      known, unknown));
    } else if (minimises && confidence && options.confidence && options.confidence != confidence) {
      builder.refuse(place_of(written[i], "confidence"),
                     "the costs of all fits add up, so they have one 'confidence'; state it in one fit only");
    }
    if (!confidence) confidence = options.confidence;
    is_joint |= options.has_joint_limits;
  }
  if (!minimises) return;
  for (Fit& fit : fits) {
    fit.options.confidence = confidence;
    fit.options.has_joint_limits = is_joint;
  }
}

}  // namespace hullfit
