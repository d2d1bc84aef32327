#include "tools/init_command.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "compiler/check/check.h"
#include "runtime/analysis/inputs.h"
#include "runtime/statistics/probability.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"
#include "tools/init_draft.h"
#include "tools/init_estimate.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kColumnsListed = 12;

constexpr const char* kTemplate = R"(# A first model, written by `hullfit init`. Edit it freely.
#   hullfit check {file}    shows how the table is read
#   hullfit solve {file}    finds every solution
{imports}
# The unknowns. Solutions are sought only in these ranges, so make them cover all that is physically possible.
# {ranges_note}
{parameters}
# The measurements. Each line gives a name of the formula its value, and after +- its standard deviation.
# The table has {rows} rows, and the columns {columns}.
data d from "{path}" {{
{bindings}}}

# A solution is a choice of the unknowns whose curve passes through enough error bars. This rule keeps the true values
# with 95% confidence if the errors are Gaussian; if they may not be, remove `noise normal`.
# If some rows may be plain wrong, allow for them: add `, outliers 10%`.
fit d: {equation}
  with confidence 95%, noise normal

# To report a formula of the unknowns, with limits of its own:
# derive twice = 2*{first}
)";

/// The numbers that a draft lacks.
struct Numbers {
  std::optional<RoughFit> fit;
  double placeholder = 1;  ///< For the uncertainties that the table does not give.
};

std::string parameter_lines(const Draft& draft, const std::optional<RoughFit>& fit) {
  std::string lines;
  for (std::size_t i = 0; i < draft.parameters.size(); ++i) {
    const Interval range = fit ? fit->ranges[i] : Interval{-1000, 1000};
    const std::string statement = fmt::format("param {} in [{:g}, {:g}]", draft.parameters[i], range.lo, range.hi);
    lines += fit ? fmt::format("{:<30}  # roughly {:.4g}\n", statement, fit->values[i]) : statement + '\n';
  }
  return lines;
}

std::string binding_lines(const Draft& draft, double placeholder) {
  std::string lines;
  for (const DraftBinding& binding : draft.bindings) {
    std::string statement = binding.name + " = " + binding.column;
    if (binding.lacks_bar) {
      lines +=
          "  # EDIT: the table gives no uncertainty, so this one is a placeholder, taken from the scatter.\n"
          "  # Put your own: a number, a percentage such as 2%, a column, or `within 0.5` for hard limits.\n";
      statement += fmt::format(" +- {:g}", placeholder);
    } else if (!binding.bar.empty()) {
      statement += " +- " + binding.bar;
    }
    const bool is_bar_guessed = !binding.bar.empty() && binding.bar != "given";
    const char* note = is_bar_guessed ? "check that this is its standard deviation" : nullptr;
    if (binding.is_guessed)
      note = is_bar_guessed ? "check these columns: they are a guess" : "check this column: it is a guess";
    lines += note != nullptr ? fmt::format("  {:<28}  # {}\n", statement, note) : "  " + statement + '\n';
  }
  return draft.label.empty() ? lines
                             : lines + fmt::format("  {:<28}  # names the rows in reports\n", "label " + draft.label);
}

std::string model_text(const Draft& draft, const Numbers& numbers, std::size_t rows, const std::string& table_path,
                       const std::string& file) {
  std::vector<std::string> columns = draft.columns;
  if (columns.size() > kColumnsListed) {
    columns.resize(kColumnsListed);
    columns.emplace_back("...");
  }
  return fmt::format(
      kTemplate, fmt::arg("file", terminal_safe(file)),
      fmt::arg("imports", draft.imports.empty() ? "" : fmt::format("\nimport {}\n", fmt::join(draft.imports, ", "))),
      fmt::arg("ranges_note", numbers.fit ? "These were set wide around a quick fit. A unit may follow: unit \"s\"."
                                          : "EDIT: no quick fit succeeded, so these ranges are arbitrary."),
      fmt::arg("parameters", parameter_lines(draft, numbers.fit)), fmt::arg("rows", rows),
      fmt::arg("columns", fmt::format("{}", fmt::join(columns, ", "))), fmt::arg("path", table_path),
      fmt::arg("bindings", binding_lines(draft, numbers.placeholder)), fmt::arg("equation", draft.equation),
      fmt::arg("first", draft.parameters.front()));
}

/// The path of the table as the model must give it: from the model's folder.
std::string path_for_model(const std::string& table, const fs::path& model) {
  const fs::path folder = fs::weakly_canonical(fs::absolute(model).parent_path());
  const fs::path absolute = fs::weakly_canonical(fs::absolute(table).parent_path()) / fs::path(table).filename();
  std::string path = absolute.lexically_proximate(folder);
  if (fs::path(table).is_absolute() && path.starts_with("../../")) path = table;
  if (path.find('"') != std::string::npos || terminal_safe(path) != path) {
    throw InputError(fmt::format("a model cannot name the file '{}'; rename it", terminal_safe(table)));
  }
  return path;
}

void check_destination(const std::string& output, const InitArguments& arguments) {
  std::error_code unused;
  if (arguments.table == "-") throw InputError("a model names its table, so save the table as a file first");
  if (output == "-") return;
  if (fs::equivalent(output, arguments.table, unused)) {
    throw InputError(fmt::format("'{}' is the table; choose another name with -o", terminal_safe(output)));
  }
  if (!arguments.force && fs::is_regular_file(output, unused)) {
    throw InputError(
        fmt::format("'{}' exists; choose another name with -o, or replace it with --force", terminal_safe(output)));
  }
  check_writable(output);
}

/// Rows that lie exactly on the curve still get a bar that the search can see; the table's own bars count in full.
double least_scatter(const Description& model, const DataSet& data, const Draft& draft) {
  double size = 0;
  for (std::size_t i = 0; i < model.variables.size(); ++i) {
    const auto binding = std::ranges::find(draft.bindings, model.variables[i].name, &DraftBinding::name);
    if (binding == draft.bindings.end() || !binding->lacks_bar) continue;
    Interval range = Interval::nothing();
    for (const Interval& value : data.variables[i].value) range = hull(range, value);
    size = std::max({size, 1e-5 * (range.hi - range.lo), 1e-12 * range.magnitude()});
  }
  return size > 0 ? size : 1;
}

/// Checks the draft as a model, so that no file with a mistake is written, and fits it.
Numbers find_numbers(const Draft& draft, const std::string& text, const std::string& file, const BytesSource& table) {
  const Description model = check_model({file, text});
  const Inputs inputs = load_inputs(model, {.data = {{"d", table}}});
  const DataSet& data = inputs.data.front();
  Numbers numbers{fit_roughly(model, data, least_scatter(model, data, draft))};
  if (numbers.fit) numbers.placeholder = round_to_digits(numbers.fit->scatter, 2);
  return numbers;
}

std::string summary(const Draft& draft, const Numbers& numbers, const std::string& output) {
  std::string text =
      fmt::format("Wrote {}, with the unknowns {}.\n", terminal_safe(output), fmt::join(draft.parameters, ", "));
  for (const DraftBinding& binding : draft.bindings) {
    text +=
        fmt::format("  {} is the column {}{}", binding.name, binding.column, binding.is_guessed ? " (a guess)" : "");
    if (binding.lacks_bar)
      text += fmt::format(" +- {:g}, a placeholder: put your own uncertainty", numbers.placeholder);
    text += binding.bar.empty() ? "\n" : " +- " + binding.bar + '\n';
  }
  if (!numbers.fit) {
    text += "The formula was undefined wherever it was tried, so the ranges are arbitrary.\n";
  } else if (numbers.fit->scatter > 2 && std::ranges::none_of(draft.bindings, &DraftBinding::lacks_bar)) {
    text += fmt::format(
        "The rows scatter about a quick fit by {:.2g} times their error bars, so there may be no "
        "solution.\n",
        numbers.fit->scatter);
  }
  return text + fmt::format("Look over the ranges, then run: hullfit solve {}\n", terminal_safe(output));
}

}  // namespace

ExitCode init_command(const InitArguments& arguments) {
  const std::string output =
      arguments.output.empty() ? fs::path(arguments.table).stem().string() + ".fit" : arguments.output;
  check_destination(output, arguments);
  const auto table = std::get<BytesSource>(read_into_memory({}, FileSource{arguments.table}));
  const TableSurvey survey = survey_table(table);
  const Draft draft = draft_model(arguments.formula, survey, arguments.columns);

  const std::string file = output == "-" ? "model.fit" : fs::path(output).filename().string();
  const std::string table_path = path_for_model(arguments.table, output);
  const Numbers numbers = find_numbers(draft, model_text(draft, {}, survey.rows, table_path, file), file, table);
  write_file(output, model_text(draft, numbers, survey.rows, table_path, file));
  if (output != "-") print(summary(draft, numbers, output));
  return ExitCode::Success;
}

}  // namespace hullfit
