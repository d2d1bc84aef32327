#include "runtime/search/proof/cost/multipliers.h"

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

constexpr std::size_t kMostPacks = 2 * TermEvaluator::kMostRows / kLanes;
static_assert(kMostPacks * kLanes >= kMostVariables + kMostParameters, "the linear rows are one block");
/// Crossing the whole cell costs this share of Δ on top, which makes the model definite.
constexpr double kRidge = 1e-12;
/// Rows that would count for less than this get no multiplier at all, as their bounds may be infinite.
constexpr double kLeastWeight = 1e-20;

/// An amplitude is never quite zero, so that rows on which its column is unbounded stay so.
double factor_of(const LinearEnclosure& enclosure, const Term::Column& column, const Point& point) {
  constexpr double kLeastAmplitude = 1e-105;
  if (column.parameter == kOffset) return 1;
  const int variable = enclosure.variable_of(column.parameter);
  if (point[variable] != 0 || enclosure.box()[variable].is_point()) return point[variable];
  return enclosure.box()[variable].hi > 0 ? kLeastAmplitude : -kLeastAmplitude;
}

}  // namespace

HULLFIT_VECTORISED double MultiplierSearch::move_to(const LinearEnclosure& enclosure, const Point& point) {
  enclosure_ = &enclosure;
  point_ = point;
  for (std::vector<Lanes>* each : {&multipliers_, &curvatures_, &widths_, &weights_, &proposal_})
    grow(*each, enclosure.packs());
  std::array<Lanes, kMostPacks> lows;
  std::array<Lanes, kMostPacks> highs;
  std::array<Lanes, kMostPacks> shifts;
  std::array<Response, kMostPacks> responses;
  double cost = 0;
  Lanes products{};
  Lanes slack{};
  for (const auto& [term, values, first_pack] : enclosure.blocks()) {
    const std::size_t packs = values.size;
    for (Lanes* run : {lows.data(), highs.data(), shifts.data()}) std::fill_n(run, packs, Lanes{});
    for (const Term::Column& column : term->columns) {
      const double factor = factor_of(enclosure, column, point);
      const Lanes* fields = &values.at(0, column.field);
      add_multiple(lows.data(), factor, factor > 0 ? fields : fields + packs, packs);
      add_multiple(highs.data(), factor, factor > 0 ? fields + packs : fields, packs);
      for (std::size_t k = 0; k < column.axes.size(); ++k)
        add_multiple(shifts.data(), factor * point[enclosure.variable_of(column.axes[k])], fields + (2 + k) * packs,
                     packs);
    }
    add_multiple(lows.data(), 1, shifts.data(), packs);
    add_multiple(highs.data(), 1, shifts.data(), packs);
    respond(values, lows.data(), highs.data(), responses.data());
    for (std::size_t pack = 0; pack < packs; ++pack) {
      const auto [value, multiplier, curvature] = responses[pack];
      Lanes width;
      for (int lane = 0; lane < kLanes; ++lane) width[lane] = highs[pack][lane] - lows[pack][lane];
      for (int lane = 0; lane < kLanes; ++lane) products[lane] += value[lane] * multiplier[lane];
      for (int lane = 0; lane < kLanes; ++lane)
        slack[lane] += width[lane] * (abs(multiplier[lane]) + 0.25 * curvature[lane] * width[lane]);
      if (term->divisor >= 0) {
        for (int lane = 0; lane < kLanes; ++lane)
          slack[lane] += values.at(pack, kLostShare)[lane] * multiplier[lane] * multiplier[lane];
      }
      multipliers_[first_pack + pack] = multiplier;
      curvatures_[first_pack + pack] = curvature;
      widths_[first_pack + pack] = width;
    }
    cost += sum_of_conjugates(values, &multipliers_[first_pack]);
  }
  slack_ = sum_of(slack);
  return cost + 2 * sum_of(products);
}

// A row that costs something rests on one of its bounds, and that one's derivative counts.
HULLFIT_VECTORISED void MultiplierSearch::find_columns(const LinearEnclosure::Block& block) {
  const auto& [term, values, first_pack] = block;
  const std::size_t packs = values.size;
  Lanes* columns = &columns_[first_pack * point_.size()];
  std::fill_n(columns, packs * point_.size(), Lanes{});
  for (const Term::Column& column : term->columns) {
    const int variable = enclosure_->variable_of(column.parameter);
    const double factor = factor_of(*enclosure_, column, point_);
    const Lanes* fields = &values.at(0, column.field);
    for (std::size_t k = 0; k < column.axes.size(); ++k)
      add_multiple(columns + enclosure_->variable_of(column.axes[k]) * packs, factor, fields + (2 + k) * packs, packs);
    if (variable == Plane::kConstant) continue;
    const double sign = factor > 0 ? 1 : -1;
    for (std::size_t pack = 0; pack < packs; ++pack) {
      const Lanes multiplier = multipliers_[first_pack + pack];
      const Lanes lower = fields[pack];
      const Lanes upper = fields[packs + pack];
      Lanes slope;
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double side = sign * multiplier[lane];
        slope[lane] = side > 0 ? lower[lane] : side < 0 ? upper[lane] : lesser(greater(lower[lane], 0.0), upper[lane]);
      }
      columns[variable * packs + pack] = slope;
    }
    for (std::size_t k = 0; k < column.axes.size(); ++k)
      add_multiple(columns + variable * packs, point_[enclosure_->variable_of(column.axes[k])],
                   fields + (2 + k) * packs, packs);
  }
}

HULLFIT_VECTORISED const Quadratic& MultiplierSearch::model(double idle_share, double usual_cost, double delta) {
  const int size = static_cast<int>(point_.size());
  grow(columns_, enclosure_->packs() * size);
  grow(scratch_, kMostPacks * size);
  quadratic_.reset(size);
  for (int variable = 0; variable < size; ++variable)
    quadratic_.factor(variable, variable) =
        greater(sqrt(kRidge * delta) / greater(enclosure_->box()[variable].width(), kUlp), 1e-140);
  for (const LinearEnclosure::Block& block : enclosure_->blocks()) {
    find_columns(block);
    const std::size_t packs = block.values.size;
    const Lanes* columns = &columns_[block.first_pack * size];
    for (std::size_t pack = 0; pack < packs; ++pack) {
      const Lanes multiplier = multipliers_[block.first_pack + pack];
      const Lanes curvature = curvatures_[block.first_pack + pack];
      const Lanes width = widths_[block.first_pack + pack];
      Lanes weight;
      Lanes root;
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double idle = idle_share * usual_cost / (usual_cost + 0.25 * curvature[lane] * width[lane] * width[lane]);
        weight[lane] = curvature[lane] * (multiplier[lane] != 0 ? 1 : idle > kLeastWeight ? idle : 0);
        root[lane] = sqrt(weight[lane]);
      }
      weights_[block.first_pack + pack] = weight;
      for (int variable = 0; variable < size; ++variable) {
        Lanes entry = columns[variable * packs + pack];
        for (int lane = 0; lane < kLanes; ++lane) entry[lane] *= root[lane];
        scratch_[variable * packs + pack] = entry;
      }
    }
    for (int variable = 0; variable < size; ++variable)
      quadratic_.gradient[variable] += dot(columns + variable * packs, &multipliers_[block.first_pack], packs);
    if (block.values.loss != Loss::Identity) quadratic_.add_rows(scratch_.data(), packs);
  }
  return quadratic_;
}

HULLFIT_VECTORISED Lanes* MultiplierSearch::multipliers_after(const Point& step) {
  for (const auto& [term, values, first_pack] : enclosure_->blocks()) {
    const Lanes* columns = &columns_[first_pack * step.size()];
    for (std::size_t pack = 0; pack < values.size; ++pack) {
      Lanes change{};
      for (std::size_t variable = 0; variable < step.size(); ++variable) {
        for (int lane = 0; lane < kLanes; ++lane)
          change[lane] += step[variable] * columns[variable * values.size + pack][lane];
      }
      for (int lane = 0; lane < kLanes; ++lane)
        change[lane] = multipliers_[first_pack + pack][lane] + weights_[first_pack + pack][lane] * change[lane];
      proposal_[first_pack + pack] = change;
    }
  }
  return proposal_.data();
}

Lanes* MultiplierSearch::one_multiplier(const LinearEnclosure& enclosure, std::size_t row, double multiplier) {
  grow(proposal_, enclosure.packs());
  std::fill_n(proposal_.begin(), enclosure.packs(), Lanes{});
  proposal_[row / kLanes].values[row % kLanes] = multiplier;
  return proposal_.data();
}

HULLFIT_VECTORISED std::optional<std::size_t> row_of_largest_entry(const LinearEnclosure& enclosure, int parameter,
                                                                   double least) {
  std::optional<std::size_t> row;
  for (const auto& [term, values, first_pack] : enclosure.blocks()) {
    const auto column = std::ranges::find(term->columns, parameter, &Term::Column::parameter);
    if (column == term->columns.end() || column->axes.empty() || values.is_clipped()) continue;
    for (std::size_t pack = 0; pack < values.size; ++pack) {
      Lanes size;
      for (int lane = 0; lane < kLanes; ++lane)
        size[lane] = greater(values.at(pack, column->field)[lane], -values.at(pack, column->field + 1)[lane]);
      for (std::size_t k = 0; k < column->axes.size(); ++k) {
        for (int lane = 0; lane < kLanes; ++lane)
          size[lane] -= abs(values.at(pack, column->field + 2 + static_cast<int>(k))[lane]);
      }
      for (int lane = 0; lane < kLanes; ++lane) {
        if (!(size[lane] > least)) continue;
        least = size[lane];
        row = (first_pack + pack) * kLanes + lane;
      }
    }
  }
  return row;
}

}  // namespace hullfit
