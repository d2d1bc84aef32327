// The figures that show a fit's rows.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/analysis/classical.h"
#include "runtime/analysis/point_formula.h"
#include "runtime/analysis/warnings.h"
#include "runtime/figures/band.h"
#include "runtime/figures/drawings.h"
#include "runtime/figures/tracing.h"
#include "runtime/model/equation_shape.h"
#include "runtime/report/answer.h"
#include "runtime/report/numbers.h"
#include "runtime/statistics/row_distance.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Kind = EquationView::Kind;
using Symbol = LegendEntry::Symbol;

constexpr double kBandOpacity = 0.25;
constexpr std::size_t kMostNamedRows = 40;

/// A parameter point whose curve is drawn.
struct Candidate {
  std::vector<double> point;
  Pen pen;
  std::optional<std::size_t> cluster;
};

std::vector<Candidate> candidates_of(const FitView& view) {
  const std::vector<ClusterResult>& clusters = view.result.clusters;
  std::vector<Candidate> candidates;
  if (clusters.empty() && !view.point.empty()) candidates.push_back({view.point, {colour::kGrey, 1.5, 1, true}});
  const std::size_t count = clusters.empty() ? 0 : std::max<std::size_t>(1, first_open_region(view.result));
  for (std::size_t index = 0; index < std::min(count, colour::kClusters.size()); ++index)
    candidates.push_back({central_point(clusters[index]), {colour::of_cluster(index), 1.5, 1, index % 2 == 1}, index});
  return candidates;
}

/// Gives both axes one scale if their ranges are alike, so that a circle looks like one.
void make_isometric(Scale& x, Scale& y, const Rectangle& area) {
  const double ratio = (x.range.width() / area.width) / (y.range.width() / area.height);
  if (x.logarithmic || y.logarithmic || ratio < 0.25 || ratio > 4) return;
  Scale& shorter = ratio < 1 ? x : y;
  shorter.range = padded(shorter.range, (std::max(ratio, 1 / ratio) - 1) / 2);
}

/// The number of extended bars that hold each value, as a staircase with at most a few steps in a pixel.
Path count_hits(std::span<const Mark> marks, Panel& panel) {
  std::vector<std::pair<double, int>> ends;  // bars are closed, so at one place those that open come first
  for (const Mark& mark : marks) ends.insert(ends.end(), {{mark.x.extended.lo, -1}, {mark.x.extended.hi, 1}});
  std::ranges::sort(ends);
  const auto place_of = [&](std::size_t end) {
    return std::round(4 * std::clamp(panel.x.pixel(ends[end].first), panel.area.left - 2, panel.area.right() + 2)) / 4;
  };
  std::vector<Pixel> steps;
  double count = 0;
  for (std::size_t end = 0; end < ends.size();) {
    const double place = place_of(end);
    steps.push_back({place, count});
    double most = count;
    for (; end < ends.size() && place_of(end) == place; ++end) most = std::max(most, count -= ends[end].second);
    steps.insert(steps.end(), {{place, most}, {place, count}});
  }
  for (const Pixel& step : steps) panel.y.scale.range.hi = std::max(panel.y.scale.range.hi, 1.15 * step.y);
  for (Pixel& step : steps) step.y = panel.y.pixel(step.y);
  return Path().polygon(steps);
}

/// The rows as a histogram of unit area, with the Poisson error of each bin.
std::vector<Mark> bin_rows(const std::vector<Interval>& values) {
  const auto rows = static_cast<double>(values.size());
  const Interval range = padded(
      std::reduce(values.begin(), values.end(), Interval::nothing(), [](auto a, auto b) { return hull(a, b); }), 0);
  std::vector<double> counts(static_cast<std::size_t>(std::clamp(2.5 * std::cbrt(rows), 4.0, 60.0)));
  const double width = range.width() / static_cast<double>(counts.size());
  for (const Interval& value : values)
    ++counts[std::min(static_cast<std::size_t>(std::max(0.0, (value.mid() - range.lo) / width)), counts.size() - 1)];
  std::vector<Mark> marks;
  for (double left = range.lo; const double count : counts) {
    const Interval bin{left, left + width};
    const Interval bar{(count - std::sqrt(count)) / (rows * width), (count + std::sqrt(count)) / (rows * width)};
    marks.push_back({{bin.mid(), bin, bin}, {bar.mid(), bar, bar}});
    left += width;
  }
  return marks;
}

class FitDrawing {
 public:
  FitDrawing(const FitView& view, const EquationView& equation, double share)
      : view_(view),
        result_(view.result),
        equation_(equation),
        candidates_(candidates_of(view)),
        share_(share / std::max<std::size_t>(1, candidates_.size())) {}

  Figure curve() {
    const bool is_plane = equation_.kind == Kind::Plane;
    const bool is_density = equation_.kind == Kind::Density;
    const std::vector<Mark> marks = is_density
                                        ? bin_rows(view_.data.variables[equation_.across].value)
                                        : marks_of([&](std::size_t row) { return view_.bar(equation_.across, row); });
    const Rectangle area{0, 0, kFigureWidth, is_plane ? 440.0 : 340.0};
    Scale x = scale_for(marks, &Mark::x, view_.name_of_variable(equation_.across), !is_density);
    Scale y = is_density ? scale_for(marks, &Mark::y, "density", false, Interval::point(0))
                         : scale_for(marks, &Mark::y, view_.name_of_variable(equation_.up), true);
    if (is_plane) make_isometric(x, y, area);
    Panel panel(area, x, y);
    // A cloud of rows would hide the curve; a few rows are better not hidden by it.
    const bool rows_first = marks.size() > 200;
    if (rows_first) legend_ = draw_marks(panel, marks, view_.mark_names());
    for (auto next = candidates_.rbegin(); next != candidates_.rend(); ++next) {
      const Candidate& candidate = *next;
      if (candidate.cluster) draw_band(*candidate.cluster, panel);
      panel.inside.stroke(is_plane
                              ? trace_contour(result_, equation_, candidate.point, panel)
                              : trace_curve({result_, equation_.formula, candidate.point}, equation_.across, panel),
                          candidate.pen);
    }
    if (!rows_first) legend_ = draw_marks(panel, marks, view_.mark_names());
    panel.draw(svg_, {});
    explain_model("best curve", "band");
    if (shows_samples_) legend_.push_back({Symbol::Area, {colour::of_cluster(0), 1, 0.44}, "sampled solutions"});
    return finish(
        area,
        rows() + describe_model(
                     "curve", "The band, which may be wider than it need be, holds the whole curve of every solution"));
  }

  Figure comparison() {
    std::optional<PointFormula> formula;
    if (!view_.point.empty()) formula.emplace(result_, equation_.formula, view_.point);
    const std::vector<int> inputs = data_variables_in(result_.model(), {&equation_.formula, 1});
    const std::vector<Mark> marks = marks_of([&](std::size_t row) {
      if (!formula) return Bar::exact(view_.data.row_numbers[row]);
      for (const int input : inputs) formula->set(input, view_.bar(input, row).value);
      return Bar::exact(formula->value());
    });
    const std::string name = view_.name_of_variable(equation_.up);
    Panel panel({0, 0, kFigureWidth, 380}, scale_for(marks, &Mark::x, formula ? "model's " + name : "row", false),
                scale_for(marks, &Mark::y, "measured " + name, false));
    legend_ = draw_marks(panel, marks, view_.mark_names());
    if (formula) {
      const auto [lo, hi] = intersect(panel.x.scale.range, panel.y.scale.range);
      if (lo < hi) panel.inside.stroke(Path().segment(panel.at(lo, lo), panel.at(hi, hi)), candidates_[0].pen);
      legend_.push_back({Symbol::Line, candidates_[0].pen, "agreement"});
    }
    panel.draw(svg_, {});
    return finish(panel.area, rows() + (formula ? fmt::format(" They are set against the model at {}; it has several "
                                                              "inputs, so there is no one curve or band to draw.",
                                                              view_.name_of_point())
                                                : ""));
  }

  Figure forest() {
    const std::vector<Mark> marks = forest_marks();
    const bool is_named = marks.size() <= kMostNamedRows;
    const std::vector<Interval> limits = limits_of_constant();
    Scale x = scale_for(marks, &Mark::x, view_.name_of_variable(equation_.up), false);
    if (const Node& node = result_.model().graph[equation_.formula]; node.op == Op::Parameter) {
      x.name = result_.model().parameters[node.index].name;
      x.unit = result_.model().parameters[node.index].unit;
    }
    const auto count = static_cast<double>(marks.size());
    const auto quorum = static_cast<double>(result_.fits[view_.fit].rule.quorum);
    Panel above({0, 0, kFigureWidth, is_named ? 19 * (count + 0.6) : 320}, x,
                {"rows, by value", "", is_named ? Interval{0.2, count + 0.8} : padded({1, count}, 0.02), false, true});
    Panel below({0, above.area.bottom() + 8, kFigureWidth, 110}, x,
                {"bars hit", "", {0, 1.3 * quorum + 0.5}, false, true});
    for (Panel* panel : {&above, &below}) draw_constant(*panel, limits);
    legend_ = draw_marks(above, marks, view_.mark_names());
    explain_model("best value", "limits");
    const std::string model = describe_model("line", "The shaded limits hold every solution");
    if (result_.model().minimises_cost()) {
      above.draw(svg_, {.y = !is_named, .y_ticks = !is_named});
      return finish(above.area, rows() + model, is_named ? name_rows(above) : kLeftMargin);
    }

    const Path hits = count_hits(marks, below);
    below.inside.fill(hits, colour::kInk, 0.08);
    below.inside.stroke(hits, {.width = 1.2});
    const double level = below.y.pixel(quorum);
    below.inside.stroke(Path().segment({0, level}, {kFigureWidth, level}), {colour::kInk, 0.8, 1, true});
    below.inside.text({kFigureWidth - 10, level - 5}, fmt::format("quorum {}", quorum), {Lettering::Anchor::End, 12});
    above.draw(svg_, {.x = false, .y = !is_named, .y_ticks = !is_named});
    below.draw(svg_, {});
    return finish({0, 0, kFigureWidth, below.area.bottom()},
                  rows() + " Below them is the number of bars that each value hits." + model,
                  is_named ? name_rows(above) : kLeftMargin);
  }

 private:
  template <class Across>
  std::vector<Mark> marks_of(const Across& across) const {
    std::vector<Mark> marks(view_.size());
    for (std::size_t row = 0; row < marks.size(); ++row)
      marks[row] = {across(row), view_.bar(equation_.up, row), view_.outliers[row]};
    return marks;
  }

  /// From the top in the table's order; or, if there are too many to name, by value.
  std::vector<Mark> forest_marks() const {
    std::vector<Mark> marks = marks_of([&](std::size_t row) { return view_.bar(equation_.up, row); });
    std::ranges::reverse(marks);
    if (marks.size() > kMostNamedRows)
      std::ranges::stable_sort(marks, {}, [](const Mark& mark) { return mark.x.value; });
    for (std::size_t place = 0; place < marks.size(); ++place) marks[place].y = Bar::exact(place + 1.0);
    return marks;
  }

  /// Returns the margin that the names need.
  double name_rows(const Panel& panel) {
    double margin = kLeftMargin;
    for (std::size_t row = 0; row < view_.size(); ++row) {
      const std::string name = excerpt(row_name(view_.data, row), 24);
      svg_.text({-7, panel.y.pixel(view_.size() - row) + 4}, name,
                {Lettering::Anchor::End, 12, view_.outliers[row] ? colour::kOutlier : colour::kInk});
      margin = std::max(margin, 1.15 * text_width(name, 12) + 12);
    }
    return margin;
  }

  /// For every cluster among the candidates.
  std::vector<Interval> limits_of_constant() const {
    const std::vector<Interval> variables = limits_of_constants(result_.model(), result_.inputs->constants);
    const Node& node = result_.model().graph[equation_.formula];
    std::vector<Interval> limits;
    for (const Candidate& candidate : candidates_) {
      if (!candidate.cluster) continue;
      limits.push_back(
          node.op == Op::Parameter
              ? result_.clusters[*candidate.cluster].region->parameters[node.index].hull
              : enclose_over(*result_.solution, *candidate.cluster, result_.model().graph, equation_.formula, variables)
                    .hull);
    }
    return limits;
  }

  void draw_constant(Panel& panel, std::span<const Interval> limits) const {
    const Rectangle& area = panel.area;
    for (const Candidate& candidate : candidates_) {
      if (candidate.cluster && !limits[*candidate.cluster].is_empty()) {
        const double left = panel.x.pixel(limits[*candidate.cluster].lo);
        const double right = panel.x.pixel(limits[*candidate.cluster].hi);
        panel.inside.fill(Path().rectangle({left, area.top, right - left, area.height}), candidate.pen.colour,
                          kBandOpacity);
      }
      const double x = panel.x.pixel(PointFormula(result_, equation_.formula, candidate.point).value());
      if (!std::isnan(x)) panel.inside.stroke(Path().segment({x, area.top}, {x, area.bottom()}), candidate.pen);
    }
  }

  void draw_band(std::size_t cluster, Panel& panel) {
    const auto shade = [&](const Path& path) { panel.inside.fill(path, colour::of_cluster(cluster), kBandOpacity); };
    const auto& [kind, equation, formula, up, across] = equation_;
    if (kind == Kind::Plane) return shade(plane_band(result_, cluster, equation, across, up, panel, share_).outline());
    const std::vector<BandStrip> band = curve_band(result_, cluster, formula, across, panel, share_);
    const Path sampled = outline_of(sampled_part(band, result_, cluster, formula, across, panel), panel);
    shade(outline_of(band, panel));
    shade(sampled);
    shows_samples_ |= !sampled.data().empty();
  }

  void explain_model(const std::string& line, const std::string& band) {
    for (const Candidate& candidate : candidates_) {
      legend_.push_back({Symbol::Line, candidate.pen,
                         !candidate.cluster        ? "nearest miss"
                         : candidates_.size() == 1 ? line
                                                   : fmt::format("solution {}", *candidate.cluster + 1)});
    }
    if (result_.clusters.empty()) return;
    // A loose band still holds every solution, but is no longer the band of that confidence.
    const bool has_level = result_.minimum && has_tight_limits(result_, *result_.clusters[0].region);
    legend_.push_back(
        {Symbol::Area,
         {colour::of_cluster(0), 1, kBandOpacity},
         has_level ? fmt::format("{:.6g}% {}", 100 * result_.minimum->confidence, band) : "guaranteed " + band});
  }

  std::string rows() const {
    const bool is_scaled = result_.minimum && result_.minimum->scale && result_.fits[view_.fit].shape.deviations > 0;
    const char* note = is_scaled ? ", with their error bars scaled to the scatter" : "";
    return fmt::format("The {} of '{}'{}.", count_of(std::ssize(view_.outliers), "row"), result_.data_name(view_.fit),
                       equation_.kind == Kind::Density ? ", in bins that serve only this figure" : note);
  }

  std::string describe_model(std::string_view line, std::string_view promise) const {
    if (candidates_.empty()) return "";
    const std::string text = fmt::format(" The {} is drawn at {}.", line, view_.name_of_point());
    if (result_.clusters.empty()) return text + " It is not a solution: there is none.";
    if (candidates_.size() == result_.clusters.size()) return fmt::format("{} {}.", text, promise);
    return fmt::format("{} {} in the first {} of the {} separate regions; the others are not drawn.", text, promise,
                       candidates_.size(), result_.clusters.size());
  }

  Figure finish(const Rectangle& area, const std::string& caption, double left_margin = kLeftMargin) {
    return {.caption = caption, .svg = finish_figure(svg_, area, legend_, caption, left_margin)};
  }

  const FitView& view_;
  const Result& result_;
  const EquationView& equation_;
  std::vector<Candidate> candidates_;
  double share_;
  Svg svg_;
  Legend legend_;
  bool shows_samples_ = false;
};

}  // namespace

Figure draw_fit(const FitView& view, const EquationView& equation, double share) {
  FitDrawing drawing(view, equation, share);
  if (equation.kind == Kind::Constant) return drawing.forest();
  return equation.kind == Kind::Comparison ? drawing.comparison() : drawing.curve();
}

}  // namespace hullfit
