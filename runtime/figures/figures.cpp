#include "runtime/figures/figures.h"

#include <algorithm>
#include <set>

#include "runtime/figures/drawings.h"
#include "runtime/report/answer.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::size_t kMostFitFigures = 24;
constexpr std::size_t kLongestName = 80;

class Album {
 public:
  /// Names in a model hold only letters, digits and underscores. Some file systems ignore their case.
  void add(Figure figure, const std::string& name) {
    std::string_view rest = name;
    while (!rest.empty() && name.size() - rest.size() < kLongestName) take_character(rest);
    const std::string stem = name.substr(0, name.size() - rest.size());
    figure.name = stem;
    for (int copy = 2; !names_.insert(fold_case(figure.name)).second; ++copy)
      figure.name = stem + "-" + std::to_string(copy);
    figures.push_back(std::move(figure));
  }

  std::vector<Figure> figures;

 private:
  std::set<std::string> names_;
};

void add_fits(Album& album, const Result& result) {
  const Description& model = result.model();
  std::size_t equations = 0;
  for (const Fit& fit : model.fits) equations += fit.written.size();
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    if (album.figures.size() >= kMostFitFigures) {
      album.figures.back().caption += " The later fits are not drawn.";
      return;
    }
    const FitView view(result, fit);
    for (const EquationView& equation :
         std::span(view.equations).first(std::min(view.equations.size(), kMostFitFigures))) {
      album.add(
          draw_fit(view, equation, 1.0 / std::min(equations, kMostFitFigures)),
          "fit-" + result.data_name(fit) + (view.equations.size() > 1 ? "-" + model.variables[equation.up].name : ""));
    }
    if (!view.residuals.values.empty() && view.options().method != Method::Likelihood)
      album.add(draw_residuals(view), "residuals-" + result.data_name(fit));
  }
}

void add_corners(Album& album, const Result& result) {
  if (result.clusters.empty()) return;
  const Cluster& first = *result.clusters[0].region;
  std::vector<std::size_t> free;
  for (std::size_t index = 0; index < first.parameters.size(); ++index) {
    if (!first.parameters[index].is_fixed) free.push_back(index);
  }
  if (free.empty() || (result.minimum && !first.confirmed)) return;
  const auto draw = result.minimum ? draw_profiles : draw_corner;
  album.add(draw(result, {}, free), "corner");
  // On one axis the boxes of all solutions can be seen at once, but their profiles cannot.
  if (solution_count(result) == 1 || (free.size() == 1 && !result.minimum)) return;
  for (std::size_t cluster = 0; cluster < std::min(solution_count(result), colour::kClusters.size()); ++cluster) {
    if (!result.minimum || result.clusters[cluster].region->confirmed)
      album.add(draw(result, cluster, free), "corner-" + std::to_string(cluster + 1));
  }
}

}  // namespace

bool is_figure_name(std::string_view name) {
  return name.starts_with("fit-") || name.starts_with("residuals-") || name.starts_with("corner");
}

std::vector<Figure> draw_figures(const Result& result) {
  Album album;
  add_fits(album, result);
  add_corners(album, result);
  return std::move(album.figures);
}

}  // namespace hullfit
