#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/figures/drawings.h"
#include "runtime/report/numbers.h"

namespace hullfit {

Figure draw_residuals(const FitView& view) {
  const bool has_abscissa = !view.equations.empty() && view.equations[0].kind == EquationView::Kind::Curve;
  const int across = has_abscissa ? view.equations[0].across : -1;
  std::vector<Mark> marks(view.size());
  for (std::size_t row = 0; row < marks.size(); ++row) {
    marks[row] = {has_abscissa ? view.bar(across, row) : Bar::exact(view.data.row_numbers[row]),
                  Bar::exact(view.residuals.values[row]), view.outliers[row]};
  }
  const bool in_deviations = view.residuals.in_standard_deviations;
  const double reach = view.options().clip.value_or(in_deviations ? view.result.fits[view.fit].rule.extension : 1);
  Scale x = scale_for(marks, &Mark::x, has_abscissa ? view.name_of_variable(across) : "row", has_abscissa);
  x.whole_numbers = !has_abscissa;
  for (Mark& mark : marks) mark.x = Bar::exact(mark.x.value);
  const double least = std::max(1.3 * reach, in_deviations ? 3.0 : 0.0);
  Scale y = scale_for(marks, &Mark::y, "residual", false, {-least, least});
  y.unit = in_deviations ? "σ" : "half-widths";
  y.range = padded(hull(y.range, -y.range), 0.03);

  Panel panel({0, 0, kFigureWidth, 170}, x, y);
  const double top = panel.y.pixel(reach);
  panel.inside.fill(Path().rectangle({0, top, kFigureWidth, panel.y.pixel(-reach) - top}), colour::kInk, 0.08);
  panel.inside.stroke(Path().segment({0, panel.y.pixel(0)}, {kFigureWidth, panel.y.pixel(0)}), {colour::kGrey});
  Legend legend = draw_marks(panel, marks, view.mark_names());
  const char* band = view.options().clip ? "clip: " : view.result.minimum ? "" : "bar: ";
  legend.push_back({LegendEntry::Symbol::Area,
                    {colour::kInk, 1, 0.08},
                    fmt::format("{}± {:.3g} {}", band, reach, in_deviations ? "σ" : "half-width")});
  Svg svg;
  panel.draw(svg, {});

  std::string caption =
      fmt::format("How far each row of '{}' is from the model at {}, in {}.", view.result.data_name(view.fit),
                  view.name_of_point(), in_deviations ? "standard deviations" : "half-widths of its limits");
  if (view.options().method == Method::Poisson) caption += " For a count, that is the signed root of its deviance.";
  const auto undefined = std::ranges::count_if(view.residuals.values, [](double value) { return std::isnan(value); });
  if (undefined > 0) caption += fmt::format(" The distance is undefined for {}.", count_of(undefined, "row"));
  return {.caption = caption, .svg = finish_figure(svg, panel.area, legend, caption)};
}

}  // namespace hullfit
