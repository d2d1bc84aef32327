#include "runtime/simulation/density.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/point_formula.h"
#include "runtime/model/equation_shape.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr int kCellsForAllRows = 16384;
constexpr int kCellsForEachRow = 1024;
/// How far the total probability may be from 1.
constexpr double kNormalised = 2e-3;

/// The line, the half line, and the round numbers around the values.
std::vector<Interval> likely_ranges(const std::vector<double>& sorted, bool is_discrete) {
  const double span = sorted.back() - sorted.front();
  const double far = is_discrete ? 4 * span + 20 : 1e4 * span;
  std::vector<Interval> ranges{{sorted.front() - far, sorted.back() + far}, {0, sorted.back() + far}};
  const double decade = std::pow(10, std::floor(std::log10(span)));
  for (const double step : {decade, decade / 2, decade / 10}) {
    ranges.push_back({std::floor(sorted.front() / step) * step, std::ceil(sorted.back() / step) * step});
  }
  return ranges;
}

std::vector<double> whole_numbers_in(const Interval& range) {
  std::vector<double> edges;
  if (!(range.width() < kCellsForAllRows)) return edges;
  for (int step = 0; std::ceil(range.lo) + step <= range.hi + 1; ++step) edges.push_back(std::ceil(range.lo) + step);
  return edges;
}

/// They are fine where the values lie, and grow with the distance from there.
std::vector<double> cells_in(const Interval& range, const std::vector<double>& sorted, int count) {
  const double centre = std::clamp(sorted[sorted.size() / 2], range.lo, range.hi);
  const double spread = sorted[3 * sorted.size() / 4] - sorted[sorted.size() / 4];
  const double unit = spread > 0 ? spread : range.width();
  const double first = std::asinh((range.lo - centre) / unit);
  const double last = std::asinh((range.hi - centre) / unit);
  std::vector<double> edges(count + 1);
  for (int edge = 0; edge <= count; ++edge) {
    edges[edge] = std::clamp(centre + unit * std::sinh(first + (last - first) * edge / count), range.lo, range.hi);
  }
  return edges;
}

}  // namespace

Density::Density(const Result& design, const Fit& fit, NodeId formula, std::span<const double> truth,
                 const std::optional<Support>& support)
    : variables_(data_variables_in(design.model(), {&formula, 1})) {
  const DataSet& data = design.inputs->data_of(fit);
  for (const bool is_discrete : {true, false}) {
    for (const int variable : variables_) {
      if (support && to_nfc(support->variable) != design.model().variables[variable].name) continue;
      std::vector<double> values(data.size());
      std::ranges::transform(data.variables[variable].value, values.begin(), &Interval::mid);
      std::ranges::sort(values);
      if (is_discrete && !std::ranges::all_of(values, [](double value) { return value == std::floor(value); }))
        continue;
      variable_ = variable;
      is_discrete_ = is_discrete;
      for (const Interval& range : support ? std::vector{support->range} : likely_ranges(values, is_discrete)) {
        if (!(range.lo < range.hi)) continue;
        edges_ = is_discrete ? whole_numbers_in(range)
                             : cells_in(range, values, variables_.size() == 1 ? kCellsForAllRows : kCellsForEachRow);
        if (tabulate(design, data, formula, truth)) return;
      }
    }
  }
  throw InputError(fmt::format(
      "{}: error: cannot draw from this density: {}", fit.place.text(),
      support
          ? "its integral over the variable and the range of --over is not 1"
          : "no range was found over which its integral is 1; give the variable and its range, as in --over x=0:10"));
}

bool Density::tabulate(const Result& design, const DataSet& data, NodeId formula, std::span<const double> truth) {
  PointFormula density(design, formula, truth);
  cumulative_.clear();
  for (std::size_t row = 0; row < (variables_.size() == 1 ? 1 : data.size()); ++row) {
    for (const int variable : variables_) density.set(variable, data.variables[variable].value[row].mid());
    std::vector<double>& sums = cumulative_.emplace_back(1, 0.0);
    for (std::size_t cell = 0; cell + 1 < edges_.size(); ++cell) {
      const Interval ends{edges_[cell], edges_[cell + 1]};
      density.set(variable_, is_discrete_ ? ends.lo : ends.mid());
      const double height = density.value();
      sums.push_back(sums.back() + (height > 0 ? height * ends.width() : 0));
    }
    if (!(std::abs(sums.back() - 1) < kNormalised)) return false;
  }
  return true;
}

double Density::quantile(std::size_t row, double share) const {
  const std::vector<double>& sums = cumulative_[std::min(row, cumulative_.size() - 1)];
  const double wanted = share * sums.back();
  const std::size_t cell = std::upper_bound(sums.begin() + 1, sums.end() - 1, wanted) - sums.begin() - 1;
  if (is_discrete_) return edges_[cell];
  return std::lerp(edges_[cell], edges_[cell + 1], (wanted - sums[cell]) / (sums[cell + 1] - sums[cell]));
}

}  // namespace hullfit
