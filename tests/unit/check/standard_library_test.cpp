#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <numbers>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "runtime/model/constants.h"
#include "runtime/model/interpreter.h"
#include "tests/unit/check/helpers.h"

namespace hullfit {
namespace {

// The references are the textbook formulas in extended precision, not the forms that the library uses.
using Real = long double;
using Arguments = std::array<Real, 7>;
using std::atan, std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt, std::tanh;

constexpr Real kPi = std::numbers::pi_v<Real>;
constexpr Real kPlanck = 6.62607015e-34L;
constexpr Real kBoltzmann = 1.380649e-23L;
constexpr Real kLight = 299792458;
constexpr Real kGas = 8.31446261815324L;

Real square(Real x) { return x * x; }
Real gauss(Real d, Real sigma) { return exp(-d * d / (2 * sigma * sigma)); }
Real normal(Real d, Real sigma) { return gauss(d, sigma) / (sigma * sqrt(2 * kPi)); }
Real lorentz(Real d, Real w) { return w * w / (d * d + w * w); }
Real blend(Real d, Real w, Real eta) { return (1 - eta) * pow(2, -square(d / w)) + eta * lorentz(d, w); }
Real pearson(Real d, Real w, Real m) { return pow(1 + square(d / w) * (pow(2, 1 / m) - 1), -m); }
/// The convolution, by the trapezoid rule.
Real voigt(Real d, Real sigma, Real gamma) {
  constexpr Real kStep = 0.05;
  Real sum = 0;
  for (int k = -600; k <= 600; ++k) sum += normal(k * kStep, sigma) * lorentz(d - k * kStep, gamma);
  return sum * kStep / (kPi * gamma);
}
Real coth(Real x) { return 1 / tanh(x); }

struct Reference {
  std::string name;
  int arity;
  Real (*value)(const Arguments&);
  double scale = 1;  ///< Of the first argument.
};

#define OF(formula)                                \
  [](const Arguments& arguments) -> Real {         \
    const auto& [x, a, b, c, d, e, f] = arguments; \
    return (formula);                              \
  }

const std::vector<Reference>& references() {
  static const std::vector<Reference> table{
      {"gaussian", 4, OF(a * gauss(x - b, c))},
      {"gaussian_area", 4, OF(a * normal(x - b, c))},
      {"split_gaussian", 5, OF(a * gauss(x - b, x < b ? c : d))},
      {"lorentzian", 4, OF(a * lorentz(x - b, c))},
      {"lorentzian_area", 4, OF(a * c / kPi / (square(x - b) + c * c))},
      {"split_lorentzian", 5, OF(a * lorentz(x - b, x < b ? c : d))},
      {"voigt", 5, OF(a * voigt(x - b, c, d) / voigt(0, c, d))},
      {"voigt_area", 5, OF(a * voigt(x - b, c, d))},
      {"pseudo_voigt", 5, OF(a * blend(x - b, c, d))},
      {"pseudo_voigt_area", 5,
       OF(a * ((1 - d) * normal(x - b, c / sqrt(2 * log(2.0L))) + d * lorentz(x - b, c) / (kPi * c)))},
      {"split_pseudo_voigt", 6, OF(a * blend(x - b, x < b ? c : d, e))},
      {"pearson7", 5, OF(a * pearson(x - b, c, d))},
      {"split_pearson7", 7, OF(a * (x < b ? pearson(x - b, c, e) : pearson(x - b, d, f)))},
      {"moffat", 5, OF(a * pow(lorentz(x - b, c), d))},
      {"lognormal", 4, OF(a * gauss(log(x) - log(b), c))},
      {"lognormal_area", 4, OF(a * normal(log(x) - b, c) / x)},
      {"skewed_gaussian_area", 5, OF(a * normal(x - b, c) * (1 + std::erf(d * (x - b) / (c * sqrt(2.0L)))))},
      {"emg_area", 5,
       OF(a / (2 * d) * exp((b - x) / d + square(c / d) / 2) * std::erfc((b + c * c / d - x) / (c * sqrt(2.0L))))},
      {"breit_wigner", 4, OF(a * square(b * c) / (square(x * x - b * b) + square(b * c)))},
      {"fano", 5, OF(a * square(d * c + x - b) / (c * c + square(x - b)))},
      {"doniach_sunjic", 5,
       OF(a * cos(kPi * d / 2 + (1 - d) * atan((x - b) / c)) / pow(square(x - b) + c * c, (1 - d) / 2))},
      {"exponential", 3, OF(a / exp(x / b))},
      {"half_life_decay", 3, OF(a * pow(0.5L, x / b))},
      {"double_exponential", 5, OF(a / exp(x / b) + c / exp(x / d))},
      {"stretched_exponential", 4, OF(a / exp(pow(x / b, c)))},
      {"saturation", 3, OF(a - a / exp(x / b))},
      {"inversion_recovery", 3, OF(a - 2 * a / exp(x / b))},
      {"daughter", 4, OF(a * b / (c - b) * (exp(-b * x) - exp(-c * x)))},
      {"michaelis_menten", 3, OF(a / (1 + b / x))},
      {"substrate_inhibition", 4, OF(a / (1 + b / x + x / c))},
      {"competitive_inhibition", 5, OF(b * x / (c + c * a / d + x))},
      {"hill", 4, OF(a * pow(x, c) / (pow(b, c) + pow(x, c)))},
      {"dose_response", 5, OF(a + (b - a) / (1 + pow(c / x, d)))},
      {"langmuir", 3, OF(a * b * x / (1 + b * x))},
      {"first_order", 3, OF(a / exp(b * x))},
      {"second_order", 3, OF(a / (1 + a * b * x))},
      {"arrhenius", 3, OF(a / exp(b / kGas / x))},
      {"eyring", 3, OF(kBoltzmann * x / kPlanck * exp(b / kGas) * exp(-a / kGas / x))},
      {"line", 3, OF(a + b * x)},
      {"quadratic", 4, OF(a + b * x + c * x * x)},
      {"cubic", 5, OF(a + b * x + c * x * x + d * pow(x, 3))},
      {"quartic", 6, OF(a + b * x + c * x * x + d * pow(x, 3) + e * pow(x, 4))},
      {"quintic", 7, OF(a + b * x + c * x * x + d * pow(x, 3) + e * pow(x, 4) + f * pow(x, 5))},
      {"parabola", 4, OF(a * x * x - 2 * a * b * x + a * b * b + c)},
      {"broken_line", 5, OF(b + (x < a ? c : d) * (x - a))},
      {"power_law", 3, OF(a * exp(b * log(x)))},
      {"logistic", 4, OF(a * (1 + tanh((x - b) / c / 2)) / 2)},
      {"gompertz", 4, OF(a * exp(-exp(b / c) * exp(-x / c)))},
      {"step", 3, OF(x >= b ? a : 0)},
      {"linear_step", 4,
       OF(x < b - c / 2   ? 0
          : x > b + c / 2 ? a
                          : a * (x - b + c / 2) / c)},
      {"erf_step", 4, OF(a * (1 + std::erf((x - b) / c)) / 2)},
      {"atan_step", 4, OF(a * std::atan2(c, b - x) / kPi)},
      {"rectangle", 5, OF(a * (std::erf((x - b) / d) + std::erf((c - x) / d)) / 2)},
      {"sine", 4, OF(a * cos(2 * kPi * b * x + c - kPi / 2))},
      {"cosine", 4, OF(a * sin(2 * kPi * b * x + c + kPi / 2))},
      {"damped_sine", 5, OF(a * sin(2 * kPi * b * x + c) / exp(x / d))},
      {"chirp", 5, OF(a * sin(2 * kPi * b * x + kPi * c * x * x + d))},
      {"resonance", 4, OF(a * b * b / sqrt(square(b * b - x * x) + square(x * b / c)))},
      {"resonance_phase", 3, OF(kPi / 2 + atan(b * (x / a - a / x)))},
      {"sinc", 1, OF(sin(x) / x)},
      {"single_slit", 4, OF(a * square(sin(kPi * (x - b) / c) / (kPi * (x - b) / c)))},
      {"malus", 3, OF(a * (1 + cos(2 * (x - b))) / 2)},
      {"fermi", 3, OF((1 - tanh((x - a) / (2 * b))) / 2)},
      {"bose", 3, OF((coth((x - a) / (2 * b)) - 1) / 2), 20},
      {"boltzmann", 2, OF(1 / exp(x / a))},
      {"planck_frequency", 2, OF(2 * kPlanck * x * square(x / kLight) / (exp(kPlanck * x / (kBoltzmann * a)) - 1)),
       1e10},
      {"planck_wavelength", 2,
       OF(2 * kPlanck * square(kLight) * pow(x, -5) / (exp(kPlanck * kLight / (x * kBoltzmann * a)) - 1)), 1e-2},
      {"stefan_boltzmann", 2, OF(a * 5.670374419184429e-8L * square(x * x))},
      {"einstein_heat_capacity", 3, OF(a * square(b / x) * exp(b / x) / square(exp(b / x) - 1))},
      {"langevin", 1, OF(coth(x) - 1 / x), -3},
      {"brillouin", 2, OF((2 * a + 1) / (2 * a) * coth((2 * a + 1) / (2 * a) * x) - coth(x / (2 * a)) / (2 * a)), 3},
      {"curie", 2, OF(a / x)},
      {"curie_weiss", 3, OF(a / (x - b)), 20},
      {"bloch", 3, OF(a - a * x / b * sqrt(x / b))},
      {"order_parameter", 4, OF(x < b ? a * pow((b - x) / b, c) : 0)},
      {"distance", 4, OF(sqrt(square(x - b) + square(a - c)))},
      {"circle", 5, OF(sqrt(square(x - b) + square(a - c)) - d)},
      {"sphere", 7, OF(sqrt(square(x - c) + square(a - d) + square(b - e)) - f)},
      {"ellipse", 6, OF(sqrt(square((x - b) / d) + square((a - c) / e)) - 1)},
      {"tilted_ellipse", 7,
       OF(std::hypot(x - b, a - c) *
              std::hypot(cos(std::atan2(a - c, x - b) - f) / d, sin(std::atan2(a - c, x - b) - f) / e) -
          1)},
      {"normal_line", 4, OF(std::hypot(x, a) * cos(std::atan2(a, x) - b) - c)},
      {"conic_radius", 4, OF(a / (1 + b * (cos(x) * cos(c) + sin(x) * sin(c))))},
  };
  return table;
}

/// The enclosure of the formula as written, with its variables in `box` or else in their own ranges.
Enclosure enclose(const CheckedExpression& formula, const std::vector<Interval>& box = {}) {
  const Description& model = formula.model;
  const std::vector<Interval> constants = evaluate_constants(model);
  return evaluate(model.graph, formula.root, [&](const Node& leaf) {
    if (leaf.op == Op::Constant) return enclosure(constants[leaf.index]);
    if (!box.empty()) return enclosure(box[leaf.index]);
    const Variable& variable = model.variables[leaf.index];
    return enclosure(hull(evaluate_constant(model, variable.below, constants, {}, ""),
                          evaluate_constant(model, variable.above, constants, {}, "")));
  });
}

CheckedExpression call_of(const Reference& function) {
  std::string arguments;
  std::vector<std::string> lets;
  for (int i = 0; i < function.arity; ++i) {
    arguments += fmt::format("{}u{}", i == 0 ? "" : ",", i);
    lets.push_back(fmt::format("u{}=[0,1]", i));
  }
  return check_expression(fmt::format("{}({})", function.name, arguments), lets);
}

TEST(StandardLibrary, AgreesWithTheTextbook) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(0.3, 3);
  for (const Reference& function : references()) {
    const CheckedExpression call = call_of(function);
    for (int trial = 0; trial < 100; ++trial) {
      Arguments point{};
      std::vector<Interval> box;
      for (int i = 0; i < function.arity; ++i) {
        box.push_back(Interval::point(uniform(random) * (i == 0 ? function.scale : 1)));
        point[i] = box.back().lo;
      }
      const auto expected = static_cast<double>(function.value(point));
      const Enclosure got = enclose(call, box);
      // Values of ordinary size may have cancelled; tiny radiances have not.
      const double tolerance = 1e-10 * std::abs(expected) + (function.name.starts_with("planck") ? 0 : 1e-13);
      ASSERT_FALSE(got.partial) << function.name;
      ASSERT_NEAR(got.lo, expected, tolerance) << function.name;
      ASSERT_NEAR(got.hi, expected, tolerance) << function.name;
    }
  }
}

TEST(StandardLibrary, IsContinuousAndTightWhereTheTextbookFormIsNot) {
  struct Case {
    const char* formula;
    Interval x;
    Interval range;  // from mpmath
    double excess;   // allowed, as a share of the range's size
  };
  const Case cases[] = {
      {"langevin(x)", {0, 0}, {0, 0}, 0},
      {"langevin(x)", {-3e-20, 3e-20}, {-1e-20, 1e-20}, 1e-14},
      {"langevin(x)", {-1, 1}, {-0.3130352854993313, 0.3130352854993313}, 1e-3},
      {"langevin(x)", {-1000, 1000}, {-0.999, 0.999}, 0.02},
      {"brillouin(x, 1/2)", {0, 0}, {0, 0}, 0},
      {"brillouin(x, 7/2)", {7e-20, 7e-20}, {3e-20, 3e-20}, 1e-14},
      {"sinc(x)", {-1, 1}, {0.8414709848078965, 1}, 0.01},
      {"daughter(2, 1, 1, x)", {1, 1}, {0.2706705664732254, 0.2706705664732254}, 1e-14},
      {"hill(x, 2, 1, 2.5)", {0, 1}, {0, 1}, 1e-14},
      {"fano(x, 1, 0, 1, 2)", {-9, 9}, {0, 5}, 1e-14},
      {"split_gaussian(x, 1, 0, 1, 2)", {-1, 1}, {0.6065306597126334, 1}, 1e-14},
      {"planck_wavelength(x, 300) + planck_frequency(x, 300) + lognormal(x, 1, 1, 1)", {0, 0}, {0, 0}, 0},
      {"emg_area(x, 1, 0, 1, 1e-8)", {1e-8, 1e-8}, {0.3989422804014327, 0.3989422804014327}, 1e-13},
      {"voigt(x, 2, 0, 1, 0)", {-1, 1}, {1.2130613194252668, 2}, 1e-13},
      {"1 + emg_area(x, 1, 0, 1, 0.1)", {-500, -400}, {1, 1}, 1e-14},
  };
  for (const auto& [formula, x, range, excess] : cases) {
    const Enclosure got = enclose(check_expression(formula, {"x=[0,1]"}), {x});
    const double size = range.magnitude();
    EXPECT_FALSE(got.partial) << formula;
    EXPECT_THAT(got.lo, testing::AllOf(testing::Le(range.lo + 2e-16 * size), testing::Ge(range.lo - excess * size)))
        << formula;
    EXPECT_THAT(got.hi, testing::AllOf(testing::Ge(range.hi - 2e-16 * size), testing::Le(range.hi + excess * size)))
        << formula;
  }
}

TEST(StandardLibrary, LangevinIsTightOnEveryShortInterval) {
  const CheckedExpression langevin = check_expression("langevin(x)", {"x=[0,1]"});
  for (int step = -300; step < 300; ++step) {
    const Interval x{0.0625 * step - 0.01, 0.0625 * step + 0.02};
    const auto width = static_cast<double>(coth(x.hi) - 1.0L / x.hi - coth(x.lo) + 1.0L / x.lo);
    EXPECT_LT(bounds(enclose(langevin, {x})).width(), 1.1 * width) << x.lo;
  }
}

/// Each is checked against the constants it is related to, or against a published figure in another unit.
const std::map<std::string, std::string>& constant_checks() {
  static const std::map<std::string, std::string> checks{
      {"c_light", "1/sqrt(mu_0*epsilon_0)"},
      {"h_planck", "4.135667696924e-15*eV"},
      {"q_e", "1/6.241509074461e18"},
      {"k_B", "8.617333262145e-5*eV"},
      {"N_A", "1.00000000105e-3/m_u"},
      {"g_standard", "4.4482216152605/0.45359237"},
      {"zero_celsius", "491.67*5/9"},
      {"hbar", "1.054571817646e-34"},
      {"eV", "11604.51812155*k_B"},
      {"R_gas", "8.314462618153"},
      {"faraday", "96485.33212331"},
      {"flux_quantum", "2.067833848462e-15"},
      {"sigma_SB", "5.670374419184e-8"},
      {"G_newton", "66.743e-12"},
      {"fine_structure", "1/137.035999177"},
      {"mu_0", "2*fine_structure*h_planck/(q_e^2*c_light)"},
      {"epsilon_0", "q_e^2/(2*fine_structure*h_planck*c_light)"},
      {"m_e", "0.51099895069e6*eV/c_light^2"},
      {"m_p", "1836.152673426*m_e"},
      {"m_n", "1.00866491606*m_u"},
      {"m_u", "m_p/1.0072764665789"},
      {"mu_B", "q_e*hbar/(2*m_e)"},
      {"mu_N", "q_e*hbar/(2*m_p)"},
      {"bohr_radius", "hbar/(fine_structure*m_e*c_light)"},
      {"rydberg", "fine_structure^2*m_e*c_light/(2*h_planck)"},
  };
  return checks;
}

TEST(StandardLibrary, ConstantsAgreeWithEachOther) {
  for (const auto& [name, other_way] : constant_checks()) {
    EXPECT_NEAR(enclose(check_expression(fmt::format("{}/({})", name, other_way))).lo, 1, 3e-11) << name;
  }
}

TEST(StandardLibrary, EverythingIsTestedAndDocumented) {
  const std::string manual = read_model_file(HULLFIT_SOURCE_DIR "/docs/stdlib.md").text;
  std::size_t exported = 0;
  for (const auto& module : std::filesystem::directory_iterator(HULLFIT_SOURCE_DIR "/stdlib")) {
    std::istringstream lines(read_model_file(module.path()).text);
    for (std::string line; std::getline(lines, line);) {
      if (!(line.starts_with("fn ") || line.starts_with("const ")) || line.starts_with("fn _")) continue;
      const std::size_t start = line.find(' ') + 1;
      const std::string heading = line.substr(start, line.find(" =") - start);
      EXPECT_NE(manual.find(fmt::format("`{}`", heading)), std::string::npos) << heading;
      ++exported;
    }
  }
  EXPECT_EQ(exported, references().size() + constant_checks().size());
}

}  // namespace
}  // namespace hullfit
