// The report page.

#include <fmt/core.h>

#include <algorithm>

#include "runtime/analysis/warnings.h"
#include "runtime/figures/figures.h"
#include "runtime/figures/fit_view.h"
#include "runtime/report/numbers.h"
#include "runtime/report/text_sections.h"
#include "runtime/support/text.h"
#include "runtime/support/unsaved_model.h"

namespace hullfit {
namespace {

constexpr std::size_t kRowsInFull = 200;
constexpr std::size_t kFurthestRows = 50;
constexpr std::size_t kLongestTable = 1000;
constexpr std::size_t kLongestListing = 400;
constexpr std::size_t kLongestLine = 700;

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; background: #fff; color: #1a1a1a;
       font: 15px/1.5 Helvetica, Arial, "Liberation Sans", sans-serif; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin: 0 0 1rem }
h2 { font-size: 1.2rem; margin: 2.2rem 0 .8rem; border-bottom: 1px solid #ccc }
h3 { font-size: 1rem; margin: 1.2rem 0 .4rem }
h2, h3 { break-after: avoid }
p { margin: .6rem 0 }
p.strong { font-weight: bold; font-size: 1.1rem }
p.warning { border-left: 4px solid #e69f00; background: #fdf6e6; padding: .4rem .7rem }
.table { overflow-x: auto; margin: .7rem 0 }
table { border-collapse: collapse; border: solid #1a1a1a; border-width: 1px 0; font-size: .88rem;
        font-variant-numeric: tabular-nums; overflow-wrap: break-word }
th, td { padding: .12rem .7rem; text-align: left; vertical-align: baseline }
th { font-weight: normal; color: #555; border-bottom: 1px solid #999 }
.r { text-align: right; white-space: nowrap }
table.strong { font-size: 1.05rem }
table.strong td { padding-block: .25rem }
table.strong td:nth-child(-n+2) { font-weight: bold }
tr.outlier { color: #a84300; background: #fdf1e8 }
figure { margin: 1.6rem 0 }
figure, tr { break-inside: avoid }
figure > svg { display: block; max-width: 100%; height: auto; margin: auto }
figcaption { font-size: .88rem; color: #444; margin: .3rem 2rem 0 }
pre { font-size: .68rem; line-height: 1.4; background: #f5f5f5; padding: .7rem; white-space: pre-wrap }
@page { margin: 18mm }
@media print { html { font-size: 13px } body { margin: 0; max-width: none; font-size: 1rem } .table { overflow: visible } }
</style>
)";

/// All text enters the page here, and is escaped.
class HtmlPage : public Page {
 public:
  /// Whether a table's first row names its columns.
  enum class Header : bool { No, Yes };

  void gap() override {}

  void paragraph(std::string_view text, Style style = Style::Plain) override {
    html += fmt::format("<p{}>{}</p>\n", class_of(style), escape_markup(text));
  }

  void table(const std::vector<Row>& rows, std::string_view alignment, int /*indent*/, Style style) override {
    // The shared sections start a header with a word, and any other table with a value or a row's name.
    const bool has_header = rows.size() > 1 && rows[0].size() > 1 && !is_numeral(rows[0].back());
    grid(rows, alignment, has_header ? Header::Yes : Header::No, style);
  }

  void grid(const std::vector<Row>& rows, std::string_view alignment, Header header, Style style = Style::Plain,
            const std::vector<bool>& marked = {}) {
    std::vector<bool> is_used;
    for (std::size_t line = header == Header::Yes ? 1 : 0; line < rows.size(); ++line) {
      is_used.resize(std::max(is_used.size(), rows[line].size()));
      for (std::size_t i = 0; i < rows[line].size(); ++i) is_used[i] = is_used[i] || !rows[line][i].empty();
    }
    html += fmt::format("<div class=\"table\"><table{}>\n", class_of(style));
    for (std::size_t line = 0; line < std::min(rows.size(), kLongestTable); ++line) {
      const bool is_header = line == 0 && header == Header::Yes;
      html += is_header ? "<thead><tr>" : line < marked.size() && marked[line] ? "<tr class=\"outlier\">" : "<tr>";
      for (std::size_t i = 0; i < std::min(is_used.size(), rows[line].size()); ++i) {
        if (!is_used[i]) continue;
        html += fmt::format("<{0}{1}>{2}</{0}>", is_header ? "th" : "td",
                            alignment[std::min(i, alignment.size() - 1)] == 'r' ? " class=\"r\"" : "",
                            escape_markup(rows[line][i]));
      }
      html += is_header ? "</tr></thead>\n" : "</tr>\n";
    }
    html += "</table></div>\n";
    if (rows.size() > kLongestTable) paragraph(fmt::format("... and {} more lines.", rows.size() - kLongestTable));
  }

  void heading(int level, std::string_view text) {
    html += fmt::format("<h{0}>{1}</h{0}>\n", level, escape_markup(text));
  }

  void figure(std::size_t number, const Figure& figure) {
    html += fmt::format("<figure>\n{}<figcaption><b>Figure {}.</b> {}</figcaption>\n</figure>\n", figure.svg, number,
                        escape_markup(figure.caption));
  }

  /// Leaves out the middle of a long text, which in a model is most likely an inline table.
  void listing(std::string_view text) {
    const std::size_t lines = std::ranges::count(text, '\n');
    html += "<pre>\n";
    for (std::size_t number = 0; !text.empty(); ++number) {
      std::string_view line = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(text.size(), line.size() + 1));
      if (number == kLongestListing / 2 && lines > kLongestListing)
        html += fmt::format("<i>... {} lines are left out ...</i>\n", lines - kLongestListing);
      if (number >= kLongestListing / 2 && number + kLongestListing / 2 < lines) continue;
      if (line.ends_with('\r')) line.remove_suffix(1);
      std::string spaced(line);
      std::ranges::replace(spaced, '\t', ' ');
      html += escape_markup(excerpt(spaced, kLongestLine)) + '\n';
    }
    html += "</pre>\n";
  }

  std::string html;

 private:
  static const char* class_of(Style style) {
    return style == Style::Plain ? "" : style == Style::Strong ? " class=\"strong\"" : " class=\"warning\"";
  }
  static bool is_numeral(std::string_view cell) {
    return cell.starts_with('+') || cell.starts_with('-') || cell == "undefined";
  }
};

using Header = HtmlPage::Header;

/// So many clusters are shown in full; of more, only the first is.
constexpr std::size_t kClustersInFull = 4;
std::size_t clusters_in_full(const Result& result) {
  return solution_count(result) <= kClustersInFull ? solution_count(result) : 1;
}

void write_other_clusters(HtmlPage& page, const Result& result) {
  std::vector<Page::Row> rows{{"", heading_of_merit(result)}};
  for (std::size_t index = 1; index < std::min(solution_count(result), kClustersInTable); ++index) {
    const ClusterResult& cluster = result.clusters[index];
    rows.push_back({heading_of_cluster(result, index), format_merit(result, *cluster.region)});
    for (const AnswerLine& line : answer_of(result, cluster)) {
      if (index == 1) rows.front().push_back(line.name);
      rows.back().push_back(line.limits);
    }
  }
  page.heading(3, "The limits of the other solutions");
  page.grid(rows, "lrl", Header::Yes);
}

void write_answer(HtmlPage& page, const Result& result) {
  if (result.empty) write_emptiness(page, result);
  for (const std::string& caveat : caveats_of(result)) page.paragraph(caveat, Page::Style::Warning);
  for (std::size_t index = 0; index < clusters_in_full(result); ++index) {
    if (const std::string heading = heading_of_cluster(result, index); !heading.empty()) page.heading(3, heading);
    const bool is_tight = has_tight_limits(result, *result.clusters[index].region);
    const std::string limits = heading_of_limits(result);
    std::vector<Page::Row> rows{{"quantity", heading_of_values(result), is_tight ? limits : "guaranteed limits",
                                 result.minimum ? limits + " (not proved)" : "reached", "unit"}};
    for (const AnswerLine& line : answer_of(result, result.clusters[index]))
      rows.push_back({line.name, line.value, line.limits, line.reached, line.unit});
    page.grid(rows, "l", Header::Yes, Page::Style::Strong);
    write_goodness(page, result, result.clusters[index]);
  }
  write_other_regions(page, result);
  write_conditions(page, result);
  if (clusters_in_full(result) < solution_count(result)) write_other_clusters(page, result);
}

void write_details(HtmlPage& page, const Result& result) {
  HtmlPage details;
  for (std::size_t index = 0; index < clusters_in_full(result); ++index) {
    HtmlPage section;
    write_statistics(section, result, result.clusters[index]);
    for (const Prediction& prediction : result.clusters[index].predictions)
      write_prediction(section, result, prediction);
    if (!section.html.empty() && solution_count(result) > 1) details.heading(3, heading_of_cluster(result, index));
    details.html += section.html;
  }
  if (!details.html.empty()) page.heading(2, "Details");
  page.html += details.html;
}

std::string describe_measurement(const Measurements& measured, std::size_t row, Variable::Kind kind) {
  const double value = measured.value[row].mid();
  if (kind == Variable::Kind::Exact) return fmt::format("{:.15g}", value);
  const double below = measured.below[row].mid();
  const double above = measured.above[row].mid();
  if (kind == Variable::Kind::Limits) return fmt::format("[{:.15g}, {:.15g}]", below, above);
  // A computed value would fill all fifteen digits.
  const double meaningful = value == 0 ? 0 : std::log10(std::abs(value) / std::min(below, above));
  const std::string centre = fmt::format("{:.{}g}", value, static_cast<int>(std::clamp(meaningful + 4, 6.0, 15.0)));
  return below == above ? fmt::format("{} ± {:.3g}", centre, above)
                        : fmt::format("{} +{:.3g} −{:.3g}", centre, above, below);
}

const char* verdict_on(const FitView& view, std::size_t row) {
  if (view.result.minimum) return view.outliers[row] ? "outlier" : "";
  if (view.result.clusters.empty()) return view.outliers[row] ? "no" : "yes";
  return name_of(view.result.clusters[0].region->rows[view.fit][row]);
}

void write_row_table(HtmlPage& page, const FitView& view) {
  const Result& result = view.result;
  const Description& model = result.model();
  const bool has_residuals = !view.residuals.values.empty();
  const std::vector<std::size_t> listed =
      furthest_rows(view.residuals.values, view.size(), view.size() <= kRowsInFull ? view.size() : kFurthestRows);
  std::vector<int> variables;
  std::vector<Page::Row> table{{"row", "label"}};
  for (int variable = 0; variable < std::ssize(model.variables); ++variable) {
    if (model.variables[variable].data != model.fits[view.fit].data) continue;
    variables.push_back(variable);
    table[0].push_back(model.variables[variable].name);
  }
  const bool is_density = model.fits[view.fit].options.method == Method::Likelihood;
  const char* residual = view.residuals.in_standard_deviations ? "residual (σ)" : "residual (half-widths)";
  const char* hit = solution_count(result) > 1 ? "hit by solution 1" : "hit";
  table[0].insert(table[0].end(), {model.minimises_cost() ? "" : hit, is_density ? "cost" : residual});
  std::vector<bool> marked{false};
  for (const std::size_t row : listed) {
    Page::Row cells{std::to_string(view.data.row_numbers[row]),
                    view.data.labels.empty() ? "" : excerpt(view.data.labels[row])};
    for (const int variable : variables)
      cells.push_back(describe_measurement(view.data.variables[variable], row, model.variables[variable].kind));
    if (has_residuals) {
      cells.emplace_back(verdict_on(view, row));
      cells.push_back(format_residual(view.residuals.values[row]));
    }
    table.push_back(std::move(cells));
    marked.push_back(view.outliers[row]);
  }
  std::string lead =
      fmt::format("'{}' has {}.", result.data_name(view.fit), count_of(std::ssize(view.outliers), "row"));
  if (listed.size() < view.size())
    lead += fmt::format(" These are the {} {}.", listed.size(), has_residuals ? "furthest from the model" : "first");
  if (has_residuals) lead += fmt::format(" Residuals are from {}.", view.name_of_point());
  page.paragraph(lead);
  page.grid(table, "rlr", Header::Yes, Page::Style::Plain, marked);
}

void write_model(HtmlPage& page, const Description& model) {
  page.heading(2, "Model");
  for (const SourceFile& source : model.sources) {
    if (source.is_standard) continue;
    if (&source != &model.sources.front())
      page.heading(3, "Imported: " + source.path.substr(source.path.rfind('/') + 1));
    page.listing(source.text);
  }
  page.heading(3, "Rewritten form");
  if (model.rewriting.empty()) {
    page.paragraph("The formulas were evaluated as written.");
  } else {
    page.listing(model.rewriting);
  }
}

void write_provenance(HtmlPage& page, const Result& result) {
  const Provenance& provenance = result.provenance;
  const Run& run = result.run;
  std::vector<Page::Row> rows{{"hullfit", provenance.version}};
  const auto add_file = [&](std::string_view kind, const FileDigest& file) {
    rows.push_back({fmt::format("{} {}", kind, file.name),
                    fmt::format("{}{}SHA-256 {}", file.path, file.path.empty() ? "" : ", ", file.sha256)});
  };
  add_file("model", provenance.model);
  for (const FileDigest& file : provenance.imports) add_file("import", file);
  for (const FileDigest& file : provenance.data) add_file("data", file);
  for (const FileDigest& file : provenance.covariances) add_file("covariance", file);
  for (const auto& [name, value] : provenance.constants) rows.push_back({"set " + name, value});
  rows.push_back({"options", fmt::format("tolerance {:g}, effort {:g}", provenance.tolerance, provenance.effort)});
  if (run.threads > 0) {  // a bundle clears the run, so that its page can be reproduced
    rows.push_back({"search", fmt::format("{}; boxes tested: {}; {:.2g} s", name_of(result.stop),
                                          result.solution->boxes_tested, run.seconds_searching)});
    rows.push_back(
        {"machine", fmt::format("{}, {}, {}", run.cpu, name_of(run.vector_width), count_of(run.threads, "thread"))});
  }
  page.heading(2, "Provenance");
  page.grid(rows, "l", Header::No);
}

/// A fit in one line is known by its table.
std::string title_of(const Provenance& provenance) {
  std::string name = provenance.model.path;
  if (is_unsaved_model(name) && !provenance.data.empty()) {
    name = provenance.data.front().path;
    name.erase(0, name.rfind('/') + 1);
  }
  return name.empty() ? "Result" : name;
}

}  // namespace

std::string render_html(const Result& result, const std::vector<Figure>& figures) {
  const std::string title = title_of(result.provenance);
  HtmlPage page;
  page.heading(1, title);
  write_answer(page, result);
  if (!figures.empty()) page.heading(2, "Figures");
  for (std::size_t index = 0; index < figures.size(); ++index) page.figure(index + 1, figures[index]);
  write_details(page, result);
  if (!result.fits.empty()) page.heading(2, "Rows");
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) write_row_table(page, FitView(result, fit));
  write_model(page, result.model());
  write_provenance(page, result);
  return fmt::format("{}<title>{} - hullfit</title>\n</head>\n<body>\n{}</body>\n</html>\n", kHead,
                     escape_markup(title), page.html);
}

}  // namespace hullfit
