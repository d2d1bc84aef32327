#include "tests/planted/planted_model.h"

#include <cstdlib>

#include "runtime/model/interpreter.h"
#include "tests/planted/random_formulas.h"
#include "tests/planted/scalar_kernel.h"

namespace hullfit {
namespace {

using Kind = Variable::Kind;

constexpr double kLargestDatum = 1e6;
constexpr int kMostCorrelatedRows = 30;

/// Leaves a datum so few digits that adding a bar to it is exact.
double rounded(double value) { return std::round(value * 0x1p28) * 0x1p-28; }

class Planter {
 public:
  Planter(Random& random, Question question) : random_(random), is_cost_(question == Question::Cost) {}

  /// Nothing if the formulas are undefined or huge at the planted point.
  std::optional<PlantedModel> run(int rows) {
    add_parameters();
    for (int count = random_.pick({0, 0, 0, 1, 1, 2}); count > 0; --count) add_requirement();
    for (int count = random_.pick({1, 1, 1, 2}); count > 0; --count) {
      if (!add_fit(rows > 0 ? rows : random_.pick({2, 5, 5, 8, 12, 12, 12, 30, 30, is_cost_ ? 140 : 300})))
        return std::nullopt;
    }
    for (DataSet& data : result_.data) data.variables.resize(model_.variables.size());
    if (is_cost_) choose_cost_rule();
    return std::move(result_);
  }

 private:
  /// A variable while its rows are planted.
  struct Quantity {
    NodeId leaf = kNoNode;
    double bar = 0;
    double truth = 0;
    double measured = 0;
  };

  void add_parameters() {
    const bool is_paved = !is_cost_ && random_.one_in(6);
    for (int count = random_.pick({1, 2, 2, 3, 3, 4, 5}); count > 0; --count) {
      const double value = result_.planted.emplace_back(random_.ordinary_number());
      const auto arm = [&] { return random_.pick({0.0, 0.5, 3.0, 20.0}); };
      Interval range{value - arm(), value + arm()};
      if (!is_paved && random_.one_in(is_cost_ ? 4 : 16)) range = {-random_.pick({1e3, 1e12, 1e200}), 1e9};
      Parameter parameter{.name = "p"};
      if (is_cost_ && random_.one_in(8)) {
        const double sd = random_.pick({0.0, 0x1p-10, 0.25});
        const double measured = value + sd * random_.uniform(-2, 2);
        range = {measured - 10 * sd, measured + 10 * sd};
        parameter.measured = graph_.number(measured);
        parameter.sd = graph_.number(sd);
      }
      parameter.lo = graph_.number(range.lo);
      parameter.hi = graph_.number(range.hi);
      // A range can be a single value without being written as one.
      if (random_.one_in(2)) parameter.hi = graph_.make(Op::Add, parameter.hi, graph_.number(0.0));
      if (is_paved) parameter.resolution = graph_.number(0.01 + range.width() / 11);
      parameters_.push_back(graph_.leaf(Op::Parameter, static_cast<int>(parameters_.size())));
      model_.parameters.push_back(parameter);
      result_.ranges.push_back(range);
    }
  }

  double true_value(NodeId formula) const {
    Interpreter<double> interpreter(graph_, std::span(&formula, 1));
    interpreter.run([&](const Node& leaf) {
      return leaf.op == Op::Parameter ? result_.planted[leaf.index] : quantities_[leaf.index].truth;
    });
    return interpreter[0];
  }

  /// Most pass close by the planted point, so that they bind.
  void add_requirement() {
    NodeId condition = random_.condition(graph_, parameters_, 1);
    const NodeId slope = random_.one_in(2) ? graph_.number(random_.ordinary_number()) : parameters_.front();
    const NodeId sum = graph_.make(Op::Add, parameters_.back(), graph_.make(Op::Mul, slope, parameters_.front()));
    if (!random_.one_in(3)) {
      const NodeId limit = graph_.number(true_value(sum) + random_.pick({0.0, 1e-3, 0.1}));
      condition =
          graph_.make(random_.pick({Op::Less, Op::LessEqual, Op::LessEqual, Op::LessEqual, Op::Equal}), sum, limit);
    } else if (true_value(condition) == 0) {
      condition = graph_.make(Op::Not, condition);
    }
    model_.requirements.push_back({condition, condition});
  }

  int add_variable(double bar) {
    const Kind kind = is_cost_ ? Kind::Deviation : random_.pick({Kind::Deviation, Kind::Within, Kind::Limits});
    const int index = static_cast<int>(model_.variables.size());
    model_.variables.push_back({.name = "v",
                                .data = static_cast<int>(model_.fits.size()),
                                .kind = bar > 0 ? kind : Kind::Exact,
                                .is_pair = bar > 0 && random_.one_in(4)});
    quantities_.push_back({graph_.leaf(Op::Variable, index), bar});
    return index;
  }

  FitOptions random_options(int rows) {
    FitOptions options;
    if (!is_cost_) return options;
    options.method = random_.pick({Method::LeastSquares, Method::LeastSquares, Method::LeastSquares,
                                   Method::LeastSquares, Method::Poisson, Method::Likelihood});
    if (options.method != Method::LeastSquares) return options;
    if (random_.one_in(3)) {
      options.clip = random_.pick({1.0, 3.5});
    } else if (rows <= kMostCorrelatedRows && random_.one_in(4)) {
      options.covariance = "covariance";
    }
    return options;
  }

  /// The left side is the variable that is computed from the others when a row is planted.
  Equation add_equation(const Fit& fit, NodeId x, double noise) {
    const bool has_bars =
        fit.options.method == Method::Hits || (fit.options.method == Method::LeastSquares && !fit.options.covariance);
    const NodeId curve = random_curve(random_, graph_, parameters_, x);
    const NodeId y = quantities_[add_variable(has_bars ? noise : 0)].leaf;
    if (!has_bars || !random_.one_in(4)) return {y, curve};
    return {quantities_[add_variable(0)].leaf, random_implicit_form(random_, graph_, parameters_.back(), y, curve)};
  }

  bool add_fit(int rows) {
    Fit fit{.data = static_cast<int>(model_.fits.size()), .options = random_options(rows)};
    const bool is_plain =
        fit.options.method != Method::Poisson && fit.options.method != Method::Likelihood && !fit.options.covariance;
    const bool is_x_uncertain = is_plain && random_.one_in(3);
    const double noise = random_.pick({0x1p-10, 0x1p-4, 1.0});
    const int x = add_variable(is_x_uncertain ? random_.pick({0x1p-7, 0.25}) : 0);
    for (int count = is_plain && !is_x_uncertain && random_.one_in(6) ? 2 : 1; count > 0; --count)
      fit.written.push_back(add_equation(fit, quantities_[x].leaf, noise));
    const std::vector<Equation> planted = fit.written;
    if (fit.options.method == Method::Likelihood) {
      const auto [y, curve] = planted.front();
      fit.written = {{random_density(random_, graph_, parameters_.back(), y, curve), graph_.number(0.0)}};
    }
    fit.rewritten = fit.written;

    const int outliers = is_cost_ && !fit.options.clip ? 0 : random_.pick({0, 0, 1, rows / 3});
    DataSet& data = result_.data.emplace_back();
    data.variables.resize(model_.variables.size());
    for (int attempt = 0; attempt < 4 * rows && std::ssize(data.row_numbers) < rows; ++attempt) {
      const bool is_outlier = std::ssize(data.row_numbers) < outliers && !random_.one_in(3);
      if (plant_row(fit, planted, x, noise, is_outlier)) record_row(x, data);
    }
    result_.rules.push_back({.quorum = is_cost_ ? rows : rows - outliers,
                             .extension = Interval::point(random_.pick({1.0, 1.5})),
                             .covariance = fit.options.covariance ? covariance_of(rows, noise) : Box()});
    model_.data.emplace_back();
    model_.fits.push_back(std::move(fit));
    return std::ssize(data.row_numbers) == rows;
  }

  static Box covariance_of(int rows, double noise) {
    Box covariance;
    for (int entry = 0; entry < rows * rows; ++entry) {
      const double correlation = std::pow(kNeighbourCorrelation, std::abs(entry / rows - entry % rows));
      covariance.push_back(Interval::point(noise * noise * correlation));
    }
    return covariance;
  }

  /// The fit's variables are the last ones, from `x` on.
  bool plant_row(const Fit& fit, std::span<const Equation> equations, int x, double noise, bool is_outlier) {
    const double reach = is_cost_ ? 1.7 : 0.99;
    for (Quantity& quantity : std::span(quantities_).subspan(x)) {
      quantity.truth = rounded(random_.ordinary_number());
      quantity.measured = rounded(quantity.truth + quantity.bar * random_.uniform(-reach, reach));
    }
    for (const auto& [left, right] : equations) {
      const double value = true_value(right);
      if (!(std::abs(value) < kLargestDatum) && !is_outlier) return false;
      Quantity& quantity = quantities_[graph_[left].index];
      const double centre = std::abs(value) < kLargestDatum ? value : 0;
      const bool is_implicit = quantity.bar == 0 && &quantity != &quantities_[x + 1];
      const double spread = is_outlier ? 8 * noise : is_implicit ? 0 : reach * noise;
      quantity.truth = quantity.measured = rounded(centre + spread * random_.uniform(-1, 1));
      if (fit.options.method != Method::Poisson) continue;
      if (!(value > 0)) return false;
      quantity.measured = std::max(std::round(value + std::sqrt(value) * random_.uniform(-reach, reach)), 0.0);
    }
    return fit.options.method != Method::Likelihood || true_value(fit.written.front().left) > 0;
  }

  void record_row(std::size_t x, DataSet& data) const {
    data.row_numbers.push_back(data.size() + 1);
    for (std::size_t index = x; index < quantities_.size(); ++index) {
      const Variable& variable = model_.variables[index];
      const double value = quantities_[index].measured;
      const double below = quantities_[index].bar;
      const double above = variable.is_pair ? 3 * below : below;
      Measurements& column = data.variables[index];
      column.value.push_back(Interval::point(value));
      if (!variable.is_uncertain()) continue;
      column.below.push_back(Interval::point(variable.kind == Kind::Limits ? value - below : below));
      column.above.push_back(Interval::point(variable.kind == Kind::Limits ? value + above : above));
    }
  }

  void choose_cost_rule() {
    result_.cost.delta = random_.pick({1.0, 3.84, 20.0});
    const auto all_fits = [&](const auto& holds) { return std::ranges::all_of(model_.fits, holds, &Fit::options); };
    if (!all_fits([](const FitOptions& options) { return options.method == Method::LeastSquares; })) return;
    const bool finds_scale = all_fits([](const FitOptions& options) { return !options.clip; }) &&
                             std::ranges::none_of(model_.parameters, &Parameter::is_measured);
    const std::int64_t spare_rows = result_.rules.front().quorum - std::ssize(parameters_);
    if (finds_scale && spare_rows > 0 && random_.one_in(2)) {
      result_.cost.degrees_of_freedom = spare_rows;
    } else {
      result_.cost.scale = random_.pick({1.0, 1.0, 0.5, 3.0});
    }
  }

  Random& random_;
  bool is_cost_;
  PlantedModel result_;
  Description& model_ = result_.description;
  Graph& graph_ = model_.graph;
  std::vector<NodeId> parameters_;
  std::vector<Quantity> quantities_;  // like the model's variables
};

}  // namespace

PlantedModel PlantedModel::make(Random& random, Question question, int rows) {
  while (true) {
    if (std::optional<PlantedModel> model = Planter(random, question).run(rows)) return std::move(*model);
  }
}

Point PlantedModel::sample(Random& random) const {
  const double scale = random.pick({1e-5, 1e-3, 0.03, 0.3, 3.0, 30.0, kInfinity});
  Point point = planted;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    if (!random.one_in(4))
      point[axis] = random.point_in(intersect({point[axis] - scale, point[axis] + scale}, ranges[axis]));
  }
  return point;
}

Box PlantedModel::box_around(const Point& centre, Random& random) const {
  const double scale = random.pick({1e-15, 1e-6, 1e-3, 1e-3, 0.02, 0.02, 0.3, 0.3, 3.0});
  Box box;
  for (std::size_t axis = 0; axis < centre.size(); ++axis) {
    const double reach = random.one_in(5) ? kInfinity : scale * random.pick({0.1, 1.0, 1.0, 10.0});
    box.push_back(intersect({centre[axis] - reach * random.uniform(0.01, 1), centre[axis] + reach}, ranges[axis]));
  }
  return box;
}

CompiledModel interpreted(Description description) {
  return {std::move(description), widest_vector_width(),
          [](std::size_t, KernelKind kind) { return scalar_kernel(kind); }};
}

std::ranges::iota_view<std::uint64_t, std::uint64_t> seeds_up_to(std::uint64_t count) {
  const char* text = std::getenv("HULLFIT_SEEDS");
  if (text == nullptr) return {0, count};
  char* colon = nullptr;
  const std::uint64_t first = std::strtoull(text, &colon, 10);
  return {first, std::strtoull(colon + 1, nullptr, 10)};
}

}  // namespace hullfit
