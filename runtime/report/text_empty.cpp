#include <fmt/format.h>

#include "runtime/report/numbers.h"
#include "runtime/report/text_sections.h"

namespace hullfit {
namespace {

std::string format_point(const Description& model, std::span<const double> point) {
  std::vector<std::string> values;
  values.reserve(point.size());
  for (std::size_t index = 0; index < point.size(); ++index) {
    values.push_back(fmt::format("{} = {:.7g}", model.parameters[index].name, point[index] + 0.0));
  }
  return fmt::to_string(fmt::join(values, ", "));
}

std::string describe_hits(const Result& result, const Emptiness& empty) {
  std::int64_t rows = 0;
  std::int64_t needed = 0;
  for (const FitResult& fit : result.fits) {
    rows += fit.shape.rows;
    needed += fit.rule.quorum;
  }
  if (empty.hits_at_most == 0) return "No point of the ranges hits even one row.";
  if (empty.hits == 0)
    return fmt::format("No point was found that hits a row, and none hits more than {}.", empty.hits_at_most);
  const std::string need = result.fits.size() == 1 ? fmt::format("a solution needs {}", needed)
                                                   : std::string("a solution needs each fit's own quorum");
  const std::string found =
      fmt::format("{} of {}, at {}; {}.", empty.hits, rows, format_point(result.model(), empty.point), need);
  if (empty.hits == empty.hits_at_most) return "The most rows that any point hits is " + found;
  return fmt::format(
      "The most rows that a point was found to hit is {} That is only a bound: some point may hit up to {}.", found,
      empty.hits_at_most);
}

std::string describe_extension(const Result& result, const Emptiness& empty) {
  if (!empty.extension) {
    return fmt::format(
        "No solution was found with wider error bars; up to an extension of {:g} there is certainly none.",
        *empty.extension_too_small);
  }
  const std::string point = format_point(result.model(), empty.extension_point);
  if (empty.extension_is_sharp()) {
    return fmt::format("The smallest extension that gives a solution is {:g}, at {}.", *empty.extension, point);
  }
  return fmt::format("An extension of {:g} gives a solution, at {}. That is only a bound: the smallest is above {:g}.",
                     *empty.extension, point, *empty.extension_too_small);
}

void write_faces(Page& page, const Result& result, std::span<const Face> faces) {
  if (faces.empty()) return;
  std::vector<std::string> names;
  names.reserve(faces.size());
  for (const Face& face : faces) {
    names.push_back(fmt::format("the {} end of {}", face.upper ? "upper" : "lower",
                                result.model().parameters[face.parameter].name));
  }
  page.paragraph(fmt::format("The nearest miss lies on the edge of the ranges, at {}.", fmt::join(names, " and ")));
}

void write_rows_at_odds(Page& page, const Result& result, std::span<const RowAtOdds> rows) {
  if (rows.empty()) return;
  std::vector<Page::Row> table;
  table.reserve(rows.size());
  for (const RowAtOdds& row : rows) {
    table.push_back({result.fits.size() > 1 ? result.data_name(row.fit) : "",
                     row_name(result.data_of(row.fit), row.row), format_residual(row.residual)});
  }
  page.paragraph(fmt::format("The rows most at odds with that point, with residuals in {}:",
                             has_only_guaranteed_limits(result) ? "half-widths of the limits" : "standard deviations"));
  page.table(table, "llr");
  page.gap();
}

void write_undefined_rows(Page& page, const Result& result, std::span<const RowAtOdds> rows) {
  page.paragraph(
      fmt::format("At every point of the ranges{}, the model is undefined on some row, or gives it no chance.",
                  result.model().requirements.empty() ? "" : " that meets the constraints"));
  if (rows.empty()) return;
  std::vector<std::string> names;
  names.reserve(rows.size());
  for (const RowAtOdds& row : rows) {
    names.push_back(row_name(result.data_of(row.fit), row.row));
    if (result.fits.size() > 1) names.back() += fmt::format(" of '{}'", result.data_name(row.fit));
  }
  page.paragraph(fmt::format("That is so at all points for {}.", fmt::join(names, ", ")));
}

}  // namespace

void write_emptiness(Page& page, const Result& result) {
  const Emptiness& empty = *result.empty;
  page.paragraph("No solution: it is proved that there is none in these ranges.", Page::Style::Strong);
  page.gap();
  if (empty.constraints == Emptiness::Constraints::Contradictory) {
    page.paragraph("The constraints alone rule out every point.");
    return;
  }
  if (empty.constraints == Emptiness::Constraints::Conflicting) page.paragraph("Without the constraints there is one.");
  if (result.model().minimises_cost()) return write_undefined_rows(page, result, empty.rows_at_odds);
  page.paragraph(describe_hits(result, empty));
  if (!empty.point.empty()) write_rows_at_odds(page, result, empty.rows_at_odds);
  if (empty.extension_too_small) page.paragraph(describe_extension(result, empty));
  if (empty.point.empty()) write_rows_at_odds(page, result, empty.rows_at_odds);
  write_faces(page, result, empty.faces);
}

}  // namespace hullfit
