#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/analysis/result.h"

// The pictures of a result (docs/pictures.md). Their size is bounded however many rows or boxes there are.

namespace hullfit {

struct Figure {
  /// Unique, and safe as a file name: "fit-NAME" and "residuals-NAME" for each fit, then "corner",
  /// and "corner-1" and so on if there are several clusters.
  std::string name;
  std::string caption;  ///< Plain text.
  std::string svg;      ///< One `<svg>` element, which serves as a file or inside HTML.
};

std::vector<Figure> draw_figures(const Result& result);

/// Whether some result could have a figure of this name.
bool is_figure_name(std::string_view name);

/// The report page: one HTML document that needs no other file, and no script. `figures` are the result's.
std::string render_html(const Result& result, const std::vector<Figure>& figures);
inline std::string render_html(const Result& result) { return render_html(result, draw_figures(result)); }

/// The table of results, for a LaTeX document to `\input`.
std::string render_latex(const Result& result);

}  // namespace hullfit
