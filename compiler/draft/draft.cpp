#include "compiler/draft/draft.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "compiler/check/builtins.h"
#include "compiler/check/modules.h"
#include "runtime/data/columns.h"
#include "runtime/data/vocabulary.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using Names = std::vector<std::string>;
using TextsByName = std::map<std::string, std::string>;

/// Texts go into the model as they are, so each must stay on its line.
std::string checked_text(const std::string& text, const char* option) {
  if (terminal_safe(text) != text)
    throw InputError(fmt::format("{}: '{}' is not one line of text", option, excerpt(text)));
  return to_nfc(text);
}

TextsByName checked_texts(const TextsByName& given, const char* option, const TypedFormula& formula) {
  TextsByName texts;
  for (const auto& [name, text] : given) {
    if (!name.empty() && std::ranges::count(formula.names, to_nfc(name)) == 0) {
      throw InputError(
          fmt::format("{}: the formula has no '{}'{}", option, excerpt(name), did_you_mean(name, formula.names)));
    }
    texts[to_nfc(name)] = checked_text(text, option);
  }
  return texts;
}

FitRequest checked_request(FitRequest request, const TypedFormula& formula) {
  request.columns = checked_texts(request.columns, "--column", formula);
  request.errors = checked_texts(request.errors, "--error", formula);
  request.ranges = checked_texts(request.ranges, "--range", formula);
  request.constants = checked_texts(request.constants, "--set", formula);
  for (const auto& [name, text] : request.ranges) {
    if (request.columns.contains(name) || request.constants.contains(name)) {
      throw InputError(fmt::format("--range makes '{}' an unknown, so it cannot also be a column or a constant", name));
    }
  }
  return request;
}

/// The formula's names help to find the header and the table. But they include unknowns such as A and s, which must
/// not make a row of units the header, so they count only if the table has fewer of them otherwise.
TableSurvey first_survey(const FitRequest& request, const TypedFormula& formula) {
  Wanted wanted;
  for (const std::string& name : formula.names) {
    const std::string& heading = request.columns.contains(name) ? request.columns.at(name) : name;
    if (std::isdigit(static_cast<unsigned char>(heading[0])) != 0 || request.ranges.contains(name)) continue;
    wanted.keys.insert(name_key(heading));
    wanted.words.push_back(heading);
  }
  const auto attempt = [&](const Wanted& hints) -> std::optional<TableSurvey> {
    try {
      return survey_table(request.table, request.options, hints);
    } catch (const InputError&) {
      return std::nullopt;
    }
  };
  const auto names_found = [&](const TableSurvey& survey) {
    return std::ranges::count_if(survey.columns, [&](const ColumnSurvey& column) {
      return wanted.keys.contains(name_key(without_unit(column.name)));
    });
  };
  const auto has_units_for_names = [](const TableSurvey& survey) {
    return 2 * std::ranges::count_if(survey.columns, is_unit, &ColumnSurvey::name) > std::ssize(survey.columns);
  };
  const std::optional<TableSurvey> plain = attempt({});
  if (!plain) return survey_table(request.table, request.options, wanted);
  if (names_found(*plain) >= 2) return *plain;
  const std::optional<TableSurvey> named = attempt(wanted);
  const bool has_header = std::ranges::any_of(plain->columns, [](const auto& column) { return !column.name.empty(); });
  const bool is_better =
      named && names_found(*named) > names_found(*plain) && !(has_header && has_units_for_names(*named));
  return is_better ? *named : *plain;
}

/// Imports the standard module that has this function or constant, if one does.
bool import_for(const std::string& name, bool is_function, Names& imports) {
  const CheckOptions options;
  Diagnostics diagnostics;
  Modules modules(options, diagnostics);
  for (Module* module : modules.standard_library((is_function ? "fn " : "const ") + name)) {
    const Symbol* symbol = module->exported(name);
    if (symbol == nullptr || symbol->is_function() != is_function) continue;
    if (std::ranges::count(imports, module->name) == 0) imports.push_back(module->name);
    return true;
  }
  return false;
}

/// Without bars, it must be said what scatters: the left side if that is a formula of one column, as in
/// `log(k) = ...`, and otherwise all columns alike.
void weigh_rows_alike(const TypedFormula& formula, Draft& draft) {
  const auto measured = std::ranges::find(draft.bindings, formula.measured(), &DraftBinding::name);
  const bool is_only_left =
      measured != draft.bindings.end() && with_name_replaced(formula.right, measured->name, "") == formula.right;
  const bool is_only_right = std::ranges::count(draft.bindings, formula.right, &DraftBinding::name) > 0;
  if (is_only_right || (is_only_left && formula.left == measured->name)) return;
  if (!is_only_left) {
    for (DraftBinding& binding : draft.bindings) binding.bar = "1";
    draft.has_only_relative_bars = true;
    return;
  }
  const bool is_column = measured->column && !measured->has_dates;
  measured->value =
      with_name_replaced(formula.left, measured->name, is_column ? measured->value : '(' + measured->value + ')');
  const std::string& first = formula.functions.empty() ? "f" : formula.functions.front();
  measured->name.insert(0, (formula.left.starts_with(first + '(') ? first : "f") + '_');
  while (std::ranges::count(formula.names, measured->name) > 0) measured->name += '_';
  draft.equation = measured->name + " = " + formula.right;
}

/// An e may be Euler's number, or just the next letter, as in `c + (d - c)/(1 + (x/e)^b)`.
void find_unknowns(const TypedFormula& formula, Draft& draft) {
  const FitRequest& request = draft.request;
  const auto is_open = [&](const std::string& name) {
    return std::ranges::count(formula.names, name) > 0 && !request.constants.contains(name) &&
           std::ranges::count(draft.bindings, name, &DraftBinding::name) == 0;
  };
  const bool is_e_raised = std::ranges::count(formula.bases, "e") > 0;
  for (const std::string& name : formula.names) {
    if (!is_open(name)) continue;
    if (request.ranges.contains(name) || (name == "e" && is_open("d") && !is_e_raised) ||
        (!is_builtin_number(name) && !import_for(name, false, draft.imports))) {
      draft.parameters.push_back(name);
    } else if (name == "e" ? is_open("d") || !is_e_raised : !is_builtin_number(name)) {
      draft.hints.push_back(fmt::format("{} is taken to be {}; --range makes it an unknown.", name,
                                        name == "e" ? "Euler's number" : "the physical constant"));
    }
  }
}

/// With calendar years in a sine, the least change of the frequency turns the phase round and round.
void hint_at_far_origins(const TypedFormula& formula, const TableColumns& columns, Draft& draft) {
  if (std::ranges::none_of(formula.functions, [](const auto& name) { return name == "sin" || name == "cos"; })) return;
  for (const DraftBinding& binding : draft.bindings) {
    if (!binding.column || binding.has_dates || std::ranges::count(formula.needing_origin, binding.name) == 0) continue;
    const Interval& range = columns[*binding.column].range;
    if (range.is_empty() || range.lo <= 10 * range.width()) continue;
    draft.hints.push_back(fmt::format(
        "{0} lies far from 0. If a frequency and a phase are both unknown, write ({0} - {1:.14g}) to tell them apart.",
        binding.name, range.lo));
  }
}

Draft draft_for(const FitRequest& request, const TypedFormula& formula, const TableColumns& columns) {
  Draft draft{.request = request,
              .equation = formula.left.empty() ? formula.right : formula.left + " = " + formula.right,
              .bindings = bind_names(formula, columns, request),
              .rows = columns.survey().rows};
  for (const std::string& function : formula.functions) import_for(function, true, draft.imports);
  find_unknowns(formula, draft);
  hint_at_far_origins(formula, columns, draft);
  if (draft.parameters.empty()) {
    throw InputError(
        "every name in the formula is a column or a constant, so nothing is left to find; --range makes one an "
        "unknown");
  }
  if (draft.bindings.size() < std::min<std::size_t>(draft.parameters.size(), formula.left.empty() ? 1 : 2)) {
    fail_to_bind(fmt::format("cannot tell which of {} is measured", fmt::join(draft.parameters, ", ")), columns);
  }
  if (std::ranges::all_of(draft.bindings, &std::string::empty, &DraftBinding::bar)) {
    if (request.method == "hits") throw InputError("counting hits needs error bars; give them, as in --error y=2%");
    if (request.method == "least_squares") weigh_rows_alike(formula, draft);
  }
  for (std::size_t column = 0; column < columns.size(); ++column) {
    draft.columns.push_back(columns.spelling(column));
    const bool has_text = !columns[column].is_numeric && columns[column].has_words;
    if (draft.label.empty() && has_text && column != columns.meant_by(request.by)) draft.label = draft.columns.back();
  }
  return draft;
}

Wanted wanted_by_model(const Draft& draft) { return wanted_by(check_draft(draft), 0); }

}  // namespace

Draft draft_model(const FitRequest& given) {
  const TypedFormula formula = read_formula(given.formula, given.method == "likelihood");
  const FitRequest request = checked_request(given, formula);
  TableColumns columns(first_survey(request, formula));
  Draft draft = draft_for(request, formula, columns);
  // The model's own names decide how it reads the file, so what it will see is what counts.
  Wanted wanted = wanted_by_model(draft);
  if (TableSurvey seen = survey_table(request.table, request.options, wanted); seen != columns.survey()) {
    columns = TableColumns(std::move(seen));
    draft = draft_for(request, formula, columns);
    wanted = wanted_by_model(draft);
  }
  if (request.by.empty()) return draft;
  const std::optional<std::size_t> column = columns.meant_by(request.by);
  if (!column) {
    throw InputError(fmt::format("--by: the table has no column '{}', only {}", excerpt(request.by), columns.list()));
  }
  draft.group_column = columns.spelling(*column);
  draft.groups = texts_in_column(request.table, request.options, wanted, *column);
  if (draft.groups.empty()) throw InputError(fmt::format("--by: the column '{}' is empty", excerpt(request.by)));
  return draft;
}

Draft draft_of_group(Draft draft, const std::string& group) {
  if (group.find('"') != std::string::npos || terminal_safe(group) != group) {
    throw InputError(fmt::format("a model cannot name the group '{}'; rename it", excerpt(group)));
  }
  draft.where = fmt::format("{} = \"{}\"", draft.group_column, group);
  return draft;
}

}  // namespace hullfit
