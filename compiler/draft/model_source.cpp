#include <fmt/format.h>

#include "compiler/check/check.h"
#include "compiler/draft/draft.h"
#include "compiler/ir/print.h"
#include "runtime/support/error.h"

namespace hullfit {
namespace {

constexpr std::size_t kColumnsListed = 12;

constexpr const char* kTemplate = R"(# A model that hullfit wrote for a formula and a table. Edit it freely.
# `hullfit check` shows how it reads the table, and `hullfit solve` runs it.
{imports}
# The unknowns. Solutions are sought only in these ranges, so make them cover all that is physically possible.
# A unit may follow: unit "s".
{declarations}
# The measurements. Each line gives a name of the formula its value, and after +- its standard deviation, if that is
# known: a number, a percentage such as 2%, or a column.
# The table has {rows} rows, and the columns {columns}.
data d from "{path}"{layout} {{
{bindings}}}

{advice}fit d: {equation}
  with {options}

# To report a formula of the unknowns, with limits of its own:
# derive twice = 2*{first}
)";

std::string commented(const std::string& statement, std::string_view comment) {
  return comment.empty() ? fmt::format("  {}\n", statement) : fmt::format("  {:<28}  # {}\n", statement, comment);
}

std::string_view comment_on(const DraftBinding& binding) {
  if (binding.is_guessed)
    return binding.is_bar_guessed ? "check these columns: they are a guess" : "check this column: it is a guess";
  if (binding.is_bar_guessed) return "check that this is its standard deviation";
  return binding.has_dates ? "in days" : "";
}

std::string binding_lines(const Draft& draft) {
  std::string lines;
  for (const DraftBinding& binding : draft.bindings) {
    lines += commented(binding.name + " = " + binding.value + (binding.bar.empty() ? "" : " +- " + binding.bar),
                       comment_on(binding));
  }
  if (!draft.where.empty()) lines += commented("where " + draft.where, "");
  return draft.label.empty() ? lines : lines + commented("label " + draft.label, "names the rows in reports");
}

std::string fit_options(const Draft& draft) {
  const FitRequest& request = draft.request;
  return "method " + request.method + (draft.has_only_relative_bars ? ", scale unknown" : "") +
         (request.clip.empty() ? "" : ", clip " + request.clip) +
         (request.confidence.empty() ? "" : ", confidence " + request.confidence);
}

}  // namespace

SourceFile model_source(const Draft& draft, const RangeTexts& ranges) {
  const FitRequest& request = draft.request;
  std::string declarations;
  for (std::size_t i = 0; i < ranges.size(); ++i)
    declarations += fmt::format("param {} in {}\n", draft.parameters[i], ranges[i]);
  for (const auto& [name, numeral] : request.constants) declarations += fmt::format("const {} = {}\n", name, numeral);
  std::vector<std::string> columns = draft.columns;
  if (columns.size() > kColumnsListed) {
    columns.resize(kColumnsListed);
    columns.emplace_back("...");
  }
  const bool could_clip = request.method == "least_squares" && request.clip.empty();
  return {request.model_path,
          fmt::format(
              kTemplate,
              fmt::arg("imports",
                       draft.imports.empty() ? "" : fmt::format("\nimport {}\n", fmt::join(draft.imports, ", "))),
              fmt::arg("declarations", declarations), fmt::arg("rows", draft.rows),
              fmt::arg("columns", fmt::format("{}", fmt::join(columns, ", "))), fmt::arg("path", request.table_path),
              fmt::arg("layout", print_table_options(request.options)), fmt::arg("bindings", binding_lines(draft)),
              fmt::arg("advice", could_clip ? "# If some rows may be plain wrong, add `, clip 3.5`.\n" : ""),
              fmt::arg("equation", draft.equation), fmt::arg("options", fit_options(draft)),
              fmt::arg("first", draft.parameters.front()))};
}

std::vector<std::string> binding_notes(const Draft& draft) {
  std::vector<std::string> notes = draft.hints;
  for (const DraftBinding& binding : draft.bindings) {
    if (binding.is_guessed) {
      notes.push_back(
          fmt::format("{} is taken to be {}, as a guess; --column chooses another.", binding.name, binding.value));
    }
    if (binding.is_bar_guessed) {
      notes.push_back(fmt::format("{} is taken for the standard deviation of {}; --error chooses another.", binding.bar,
                                  binding.name));
    }
    if (binding.has_dates) {
      const bool is_shifted = binding.value.find(" - first(") != std::string::npos;
      notes.push_back(fmt::format("{} is in days, {}.", binding.name,
                                  is_shifted ? "from the first row" : "as a spreadsheet counts them"));
    }
  }
  if (draft.has_only_relative_bars)
    notes.emplace_back("All columns are taken to scatter alike; --error says otherwise.");
  return notes;
}

std::string without_line_numbers(std::string message, const Draft& draft) {
  const std::string start = draft.request.model_path + ':';
  for (std::size_t at = message.find(start); at != std::string::npos; at = message.find(start, at + 1)) {
    const std::size_t end = message.find_first_not_of(":0123456789", at + start.size());
    if (end != std::string::npos && message.substr(end).starts_with(" error:"))
      message.replace(at, end - at, "the model made from the formula:");
  }
  return message;
}

Description check_draft(const Draft& draft) {
  try {
    return check_model(model_source(draft, RangeTexts(draft.parameters.size(), "[1, 2]")));
  } catch (const InputError& error) {
    throw InputError(without_line_numbers(error.what(), draft));
  }
}

}  // namespace hullfit
