#include "runtime/search/local/descent.h"

#include <algorithm>
#include <utility>

#include "runtime/search/vocabulary/quadratic.h"

namespace hullfit {
namespace {

/// Rows are spread over the table, so this many lead close enough to a solution.
constexpr std::size_t kMostRows = 256;
/// Of a row: worse than any sensible miss, and far from overflowing when summed.
constexpr double kUndefinedCost = 1e60;
/// A descent that takes longer is crawling along a valley, and a fresh start does better.
constexpr int kMostIterations = 80;
/// Below this share of a column's length, a factor holds only rounding errors.
constexpr double kRoundingShare = 1e-14;
/// The share of each bar that counts as a hit: first its centre, as in least squares, then nearly all of it.
constexpr std::array kAims = {0.0, 0.7, 0.97};

/// The quadratic model of the cost at one point. Its variables are the free axes in reverse, so that its factor read
/// backwards is lower triangular, like a shear.
struct Model {
  double cost = 0;
  Quadratic quadratic;
  bool is_solution = true;
};

/// `gradient . step` should be `shortfall`.
struct Residual {
  const Lanes* strip;
  double shortfall;
  double weight;
};

class Lineariser {
 public:
  Lineariser(InclusionTest& inclusion, const Frame& frame, BoxView extent)
      : inclusion_(inclusion),
        criteria_(inclusion.criteria),
        frame_(frame),
        extent_(extent),
        strips_(criteria_.all.size()) {}

  /// Slopes are read off the strips of a tiny cell around each point.
  void evaluate(std::span<const Point> points) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const Point& point = points[std::min<std::size_t>(lane, points.size() - 1)];
      for (int axis = 0; axis < criteria_.dimension(); ++axis) {
        const double scale = scale_of(extent_[axis]);
        const double size = std::abs(point[axis]);
        const double step = std::max({std::min(1e-8 * size, 1e-4 * scale), 1e-11 * scale, 1e-15 * size});
        inclusion_.cells.set(
            lane, axis, criteria_.is_fixed(axis) ? extent_[axis] : Interval{point[axis] - step, point[axis] + step});
      }
    }
    placed_ = inclusion_.cells.place(frame_);
    OpenRowsView rows = criteria_.all_rows;
    for (std::size_t index = 0; index < criteria_.all.size(); ++index) {
      const std::size_t count = std::min<std::size_t>(rows[1], kMostRows);
      const std::span<const Lanes> strips =
          inclusion_.tester.strips_of(index, inclusion_.cells, rows.subspan(2, count));
      strips_[index].assign(strips.begin(), strips.end());
      rows = rows.subspan(2 + rows[1]);
    }
  }

  Model model(int lane, double aim) {
    const std::size_t size = criteria_.free_axes.size();
    Model model{has(placed_, lane) ? 0 : kInfinity, Quadratic(static_cast<int>(size)), has(placed_, lane)};
    for (std::size_t k = 0; k < size; ++k) {
      const int axis = criteria_.free_axes[k];
      stretch_[k] = scale_of(extent_[axis]) / inclusion_.cells.radius(lane, axis);
    }
    for (std::size_t index = 0; index < criteria_.all.size(); ++index) add_best_rows(index, lane, aim, model);
    return model;
  }

 private:
  struct Row {
    double cost;
    std::size_t first_residual;
    std::size_t last_residual;
    bool is_hit;
  };

  double slope(const Lanes* strip, int lane, std::size_t k) const {
    return strip[kStripSlopes + criteria_.free_axes[k]][lane] * stretch_[k];
  }

  /// `foot` and `head` are the strips that give the clause's lower and upper limit.
  void add_clause(const Lanes* foot, const Lanes* head, int lane, double aim, Row& row) {
    if (std::isinf(foot[kStripError][lane]) || std::isinf(head[kStripError][lane])) {
      row.cost += kUndefinedCost;
      row.is_hit = false;
      return;
    }
    const double lo = foot[kStripLo][lane] + foot[kStripError][lane];
    const double hi = head[kStripHi][lane] - head[kStripError][lane];
    const double bar = (hi - lo) / 2;
    const bool has_bar = bar < kInfinity && bar > 0.25 * foot[kStripError][lane] + 1e-14 * std::abs(lo);
    double steepness = 1e-290;
    for (std::size_t k = 0; !has_bar && k < criteria_.free_axes.size(); ++k)
      steepness += std::abs(slope(foot, lane, k));
    const double weight = has_bar ? 1 / bar : 1e3 / steepness;
    const double margin = (1 - aim) * (has_bar ? bar : std::isinf(bar) ? 1e-4 * steepness : 0);
    row.is_hit = row.is_hit && lo < 0 && hi > 0 && (has_bar || std::isinf(bar));
    const bool is_centred = !std::isinf(bar) && (aim == 0 || !has_bar);
    if (lo + margin > 0 || (is_centred && hi - margin >= 0)) {
      residuals_.push_back({foot, (lo + margin) * weight, weight});
    } else if (hi - margin < 0) {
      residuals_.push_back({head, (hi - margin) * weight, weight});
    } else {
      return;
    }
    row.cost += std::min(residuals_.back().shortfall * residuals_.back().shortfall, kUndefinedCost);
  }

  void add_best_rows(std::size_t index, int lane, double aim, Model& model) {
    const Criterion& criterion = criteria_.all[index];
    rows_.clear();
    residuals_.clear();
    for (const Lanes* strip = strips_[index].data(); strip != strips_[index].data() + strips_[index].size();) {
      Row row{0, residuals_.size(), 0, true};
      for (const Clause& clause : criterion.plan.clauses) {
        const Lanes* head = strip + (clause.free.empty() ? 0 : criterion.strip_size());
        add_clause(strip, head, lane, aim, row);
        strip = head + criterion.strip_size();
      }
      row.last_residual = residuals_.size();
      rows_.push_back(row);
    }
    if (rows_.empty()) return;
    const std::size_t quorum =
        std::min((criterion.quorum * rows_.size() + criterion.size() - 1) / criterion.size(), rows_.size());
    model.is_solution = model.is_solution && std::cmp_greater_equal(std::ranges::count_if(rows_, &Row::is_hit), quorum);
    if (quorum < rows_.size()) std::ranges::stable_sort(rows_, {}, &Row::cost);
    const int size = model.quadratic.size();
    const std::size_t packs = packs_for(residuals_.size());
    columns_.assign(size * packs, Lanes{});
    for (const Row& row : std::span(rows_).first(quorum)) {
      model.cost += row.cost;
      for (std::size_t position = row.first_residual; position < row.last_residual; ++position) {
        const Residual& residual = residuals_[position];
        for (int variable = 0; variable < size; ++variable) {
          const double entry = slope(residual.strip, lane, size - 1 - variable) * residual.weight;
          columns_[variable * packs + position / kLanes][static_cast<int>(position % kLanes)] = entry;
          model.quadratic.gradient[variable] -= entry * residual.shortfall;
        }
      }
    }
    model.quadratic.add_rows(columns_.data(), packs);
    inclusion_.tester.work.cost += rows_.size() * (30 + size * size / 2);
  }

  InclusionTest& inclusion_;
  const Criteria& criteria_;
  const Frame& frame_;
  BoxView extent_;
  LaneMask placed_ = 0;
  std::vector<std::vector<Lanes>> strips_;

  std::array<double, kMostParameters> stretch_{};
  std::vector<Row> rows_;
  std::vector<Residual> residuals_;
  std::vector<Lanes> columns_;
};

void add_ridge(Quadratic& quadratic, int variable, double height) {
  Point row(quadratic.size());
  row[variable] = height;
  quadratic.add_row(row);
}

/// One start's way down, by Levenberg and Marquardt's rule.
struct Walk {
  Point point;
  Model model{kInfinity};
  double damping = 1e-4;
  std::size_t stage = 0;
  bool is_done = false;

  /// Takes the trial point if it is better. When progress ends, moves on to the next aim.
  void judge_trial(const Point& trial, Model at_trial) {
    const bool is_better = at_trial.cost < model.cost;
    const bool has_stalled = is_better ? at_trial.cost > 0.998 * model.cost : damping > 1e3 || std::isinf(model.cost);
    damping *= is_better ? 0.15 : 8;
    if (is_better) {
      point = trial;
      model = std::move(at_trial);
    }
    is_done = model.is_solution || model.cost == 0 || (has_stalled && ++stage == kAims.size());
    if (has_stalled && !is_done) {
      model.cost = kInfinity;
      damping = 1e-4;
    }
  }

  // A parameter that only adds a known term needs hardly any damping, which would keep it from following a valley.
  Point next_trial(const Criteria& criteria, BoxView extent) const {
    if (std::isinf(model.cost)) return point;
    const int size = model.quadratic.size();
    const auto axis_of = [&](int variable) { return criteria.free_axes[size - 1 - variable]; };
    Quadratic damped = model.quadratic;
    Box bounds;
    for (int variable = 0; variable < size; ++variable) {
      const int axis = axis_of(variable);
      const double own = criteria.is_nonlinear_in[axis] || damping > 1 ? std::sqrt(damping) : damping * damping;
      add_ridge(damped, variable, std::max(own, kRoundingShare) * model.quadratic.column_norm(variable) + 1e-6);
      bounds.push_back({std::min((extent[axis].lo - point[axis]) / scale_of(extent[axis]), 0.0),
                        std::max((extent[axis].hi - point[axis]) / scale_of(extent[axis]), 0.0)});
    }
    if (!damped.is_finite()) return point;
    ActiveSetPath path;
    path.minimise(damped, bounds);
    Point trial = point;
    for (int variable = 0; variable < size; ++variable) {
      const int axis = axis_of(variable);
      const double moved = point[axis] + path.step()[variable] * scale_of(extent[axis]);
      if (std::isfinite(moved)) trial[axis] = std::clamp(moved, extent[axis].lo, extent[axis].hi);
    }
    return trial;
  }
};

Information information_of(Quadratic quadratic) {
  const int size = quadratic.size();
  if (!quadratic.is_finite()) quadratic.reset(size);
  for (int variable = 0; variable < size; ++variable)
    add_ridge(quadratic, variable, 1 + kRoundingShare * quadratic.column_norm(variable));
  Information information{std::move(quadratic.factor), Matrix(size, size)};
  auto& [factor, inverse] = information;
  std::ranges::reverse(factor.entries);
  for (int column = 0; column < size; ++column) {
    for (int row = column; row < size; ++row) {
      double rest = row == column ? 1 : 0;
      for (int k = column; k < row; ++k) rest -= factor(row, k) * inverse(k, column);
      inverse(row, column) = rest / factor(row, row);
    }
  }
  return information;
}

}  // namespace

std::vector<Point> descend(InclusionTest& inclusion, const Frame& frame, BoxView extent,
                           std::span<const Point> starts) {
  Lineariser lineariser(inclusion, frame, extent);
  std::vector<Point> trials(starts.begin(), starts.end());
  std::vector<Walk> walks;
  for (const Point& start : starts) walks.push_back({start});
  for (int iteration = 0; iteration < kMostIterations && !std::ranges::all_of(walks, &Walk::is_done); ++iteration) {
    if (inclusion.is_overdue()) break;
    lineariser.evaluate(trials);
    for (std::size_t lane = 0; lane < walks.size(); ++lane) {
      Walk& walk = walks[lane];
      if (walk.is_done) continue;
      walk.judge_trial(trials[lane], lineariser.model(static_cast<int>(lane), kAims[walk.stage]));
      if (!walk.is_done) trials[lane] = walk.next_trial(inclusion.criteria, extent);
      inclusion.tester.work.cost += 2000;
    }
  }
  std::ranges::transform(walks, trials.begin(), &Walk::point);
  return trials;
}

std::vector<Information> information_at(InclusionTest& inclusion, const Frame& frame, BoxView extent,
                                        std::span<const Point> points) {
  Lineariser lineariser(inclusion, frame, extent);
  lineariser.evaluate(points);
  std::vector<Information> informations;
  informations.reserve(std::ssize(points));
  for (int lane = 0; lane < std::ssize(points); ++lane)
    informations.push_back(information_of(lineariser.model(lane, 0).quadratic));
  return informations;
}

}  // namespace hullfit
