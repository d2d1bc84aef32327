#include "tools/init_draft.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>
#include <string_view>

#include "compiler/check/builtins.h"
#include "compiler/check/modules.h"
#include "compiler/syntax/parse.h"
#include "runtime/data/cell.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using Names = std::vector<std::string>;
using Position = std::optional<std::size_t>;

/// Letters for the variable that the experimenter sets, the likeliest first.
constexpr std::array kUsualInputs{"x", "t", "time",  "X", "T", "dose", "conc", "S", "s", "V", "f",     "omega",
                                  "ω", "r", "theta", "θ", "λ", "E",    "H",    "I", "L", "p", "lambda"};
constexpr std::array kErrorWords{"err", "error", "errors", "sigma",  "sig", "σ", "sd",          "std",   "stdev",
                                 "se",  "sem",   "stddev", "stderr", "unc", "±", "uncertainty", "uncert"};
/// These mark an uncertainty only beside the name of another column, as in "dy".
constexpr std::array kErrorPrefixes{"d", "s", "e", "u", "delta", "δ"};
constexpr std::array kCounterNames{"",   "i",      "id",    "index", "n",   "no",
                                   "nr", "number", "point", "row",   "run", "unnamed0"};

bool is_among(const auto& words, std::string_view word) { return std::ranges::find(words, word) != words.end(); }
bool is_word_byte(unsigned char byte) { return std::isalnum(byte) != 0 || byte >= 0x80; }

/// "time" for "time (s)", "time [s]" and "time/s".
std::string without_unit(const std::string& name) {
  return std::string(trim(std::string_view(name).substr(0, name.find_first_of("([/"))));
}

Names words_of(const std::string& name) {
  Names words(1);
  for (const char byte : fold_case(name)) {
    if (is_word_byte(byte)) {
      words.back() += byte;
    } else {
      words.emplace_back();
    }
  }
  return words;
}

std::string key_of(const std::string& name) { return fmt::format("{}", fmt::join(words_of(without_unit(name)), "")); }

/// The columns of a table, and which of them are the uncertainties of which.
class Columns {
 public:
  explicit Columns(const TableSurvey& table) : table_(table), owner_(size()) {
    for (std::size_t column = 0; column < size(); ++column) {
      const auto& range = table.columns[column].range;
      if (range && range->lo >= 0 && range->hi > 0) owner_[column] = find_owner(column);
    }
  }

  std::size_t size() const { return table_.columns.size(); }
  const std::string& name(std::size_t column) const { return table_.columns[column].name; }
  bool is_numeric(std::size_t column) const { return table_.columns[column].range.has_value(); }
  bool is_bar(std::size_t column) const { return owner_[column].has_value(); }

  bool is_counter(std::size_t column) const {
    const Interval range = table_.columns[column].range.value_or(Interval::nothing());
    return (range.lo == 0 || range.lo == 1) && range.hi - range.lo + 1 == static_cast<double>(table_.rows) &&
           is_among(kCounterNames, key_of(name(column)));
  }

  std::string spelling(std::size_t column) const {
    const std::string& text = name(column);
    const auto is_namesake = [&](const ColumnSurvey& other) { return other.name == text; };
    if (text.empty() || text.find('`') != std::string::npos || terminal_safe(text) != text ||
        std::ranges::count_if(table_.columns, is_namesake) > 1) {
      return fmt::format("${}", column + 1);
    }
    Diagnostics unused;
    const auto formula = parse_formula("", text.size() < 100 ? text : "", unused);
    return formula && !unused.has_errors() && formula->is_word(text) ? text : '`' + text + '`';
  }

  /// What to write after `+-`, or nothing.
  std::string bar_of(std::size_t column) const {
    if (table_.columns[column].carries_uncertainty) return "given";
    const auto bar = static_cast<std::size_t>(std::ranges::find(owner_, column) - owner_.begin());
    if (bar == size()) return "";
    const bool is_relative = name(bar).find('%') != std::string::npos && name(column).find('%') == std::string::npos;
    return is_relative ? fmt::format("abs({})*{}/100", spelling(column), spelling(bar)) : spelling(bar);
  }

 private:
  Position find_owner(std::size_t bar) const {
    const std::string key = key_of(name(bar));
    for (std::size_t column = 0; column < size(); ++column) {
      const std::string stem = key_of(name(column));
      if (column == bar || stem.empty() || !is_numeric(column)) continue;
      const std::string before = key.ends_with(stem) ? key.substr(0, key.size() - stem.size()) : "";
      const std::string after = key.starts_with(stem) ? key.substr(stem.size()) : "";
      if (is_among(kErrorWords, before) || is_among(kErrorPrefixes, before) || is_among(kErrorWords, after)) {
        return column;
      }
    }
    const auto is_error_word = [](const std::string& word) { return is_among(kErrorWords, word); };
    const bool follows_value = bar > 0 && is_numeric(bar - 1) && !is_bar(bar - 1);
    if (follows_value && (std::ranges::any_of(words_of(name(bar)), is_error_word) || is_third_of_three(bar))) {
      return bar - 1;
    }
    return std::nullopt;
  }

  /// "x y dy" is the usual meaning of three columns without names.
  bool is_third_of_three(std::size_t bar) const {
    const auto magnitude = [&](std::size_t column) {
      return table_.columns[column].range.value_or(Interval::point(0)).magnitude();
    };
    return bar == 2 && size() == 3 && name(bar).empty() && magnitude(2) < magnitude(1) / 2;
  }

  const TableSurvey& table_;
  std::vector<Position> owner_;
};

/// The names in an equation, in the order of their first use.
struct EquationNames {
  Names all;
  Names left;
  Names functions;
};

ast::Expression parse_equation(const std::string& formula) {
  Diagnostics diagnostics;
  const std::optional<ast::Expression> parsed = parse_formula("--model", formula, diagnostics);
  diagnostics.throw_if_errors();
  if (!parsed || parsed->root().kind != ast::Term::Kind::Operation || parsed->root().op != Op::Equal) {
    throw InputError("--model must be one equation, such as 'y = a*x + b'");
  }
  return *parsed;
}

EquationNames names_in(const ast::Expression& equation) {
  EquationNames names;
  for (int index = 0; index < std::ssize(equation.terms); ++index) {
    const ast::Term& term = equation.terms[index];
    if (term.kind == ast::Term::Kind::Call) names.functions.push_back(term.text);
    if (term.may_be_column() && term.kind != ast::Term::Kind::Name) {
      throw InputError("give each column a plain name in --model, and bind it as in --column 't=time (s)'");
    }
    if (term.kind != ast::Term::Kind::Name || is_among(names.all, term.text)) continue;
    names.all.push_back(term.text);
    if (index <= equation.root().operands.front()) names.left.push_back(term.text);
  }
  return names;
}

/// Decides which names are columns: by the user's choice, then by name, then by custom.
class Binder {
 public:
  Binder(const EquationNames& names, const Columns& columns) : names_(names), columns_(columns) {}

  void choose(const std::string& name, const std::string& column) {
    if (!is_among(names_.all, name)) throw InputError(fmt::format("--column: the formula has no '{}'", excerpt(name)));
    const auto is_meant = [&](std::size_t i) {
      return column == std::to_string(i + 1) || column == fmt::format("${}", i + 1) || columns_.name(i) == column;
    };
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (is_meant(i)) bound_.emplace(name, i);
    }
    if (!bound_.contains(name)) fail(fmt::format("the table has no column '{}'", excerpt(column)));
  }

  void bind_the_rest() {
    for (const std::string& name : names_.all) {
      bind(name, [&](std::size_t i) {
        // The width of a peak may well be called sigma, like the column of uncertainties.
        if (columns_.is_bar(i) && names_.left != Names{name}) return false;
        return without_unit(columns_.name(i)) == name || (name.size() > 2 && key_of(columns_.name(i)) == key_of(name));
      });
    }
    const Names wanted = customary_variables();
    for (const std::string& name : wanted) {
      bind(name, [&](std::size_t i) { return key_of(columns_.name(i)) == key_of(name); });
    }
    for (const std::string& name : wanted) {
      if (!bound_.contains(name)) guessed_.push_back(name);
    }
    for (const std::string& name : guessed_) guess(name);
  }

  Position column_of(const std::string& name) const {
    return bound_.contains(name) ? Position(bound_.at(name)) : std::nullopt;
  }
  bool is_guessed(const std::string& name) const { return is_among(guessed_, name); }

  [[noreturn]] void fail(const std::string& cause) const {
    Names all;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      all.push_back(columns_.name(i).empty() ? std::to_string(i + 1) : columns_.name(i));
    }
    throw InputError(fmt::format("{}; say which is which with --column NAME=COLUMN, where the columns are {}", cause,
                                 quoted_list(all)));
  }

 private:
  bool is_free(std::size_t column) const {
    const auto has_it = [&](const auto& binding) { return binding.second == column; };
    return columns_.is_numeric(column) && std::ranges::none_of(bound_, has_it);
  }

  /// Gives the name, unless it has one, the first free column that suits.
  void bind(const std::string& name, const std::function<bool(std::size_t)>& suits) {
    for (std::size_t i = 0; i < columns_.size() && !bound_.contains(name); ++i) {
      if (is_free(i) && suits(i)) bound_[name] = i;
    }
  }

  /// The names that must be columns although none is called so: inputs first, as in most tables.
  Names customary_variables() const {
    Names wanted;
    const bool is_explicit = names_.left.size() == 1;
    const auto is_input = [&](const std::string& name) {
      return is_among(names_.all, name) && (!is_explicit || name != names_.left.front());
    };
    for (const char* name : {"x", "y", "z"}) {
      if (is_input(name) && (!is_explicit || name[0] == 'x' || is_among(names_.left, "z"))) wanted.emplace_back(name);
    }
    const bool has_input = std::ranges::any_of(bound_, [&](const auto& binding) { return is_input(binding.first); });
    const auto* usual = std::ranges::find_if(kUsualInputs, is_input);
    if (wanted.empty() && !has_input && names_.all.size() > 2 && usual != kUsualInputs.end()) wanted = {*usual};
    if (is_explicit) wanted.push_back(names_.left.front());
    return wanted;
  }

  void guess(const std::string& name) {
    const auto is_value = [&](std::size_t i) { return !columns_.is_bar(i) && !columns_.is_counter(i); };
    std::size_t values = 0;
    for (std::size_t i = 0; i < columns_.size(); ++i) values += is_free(i) && is_value(i) ? 1 : 0;
    const auto unbound = std::ranges::count_if(guessed_, [&](const auto& other) { return !bound_.contains(other); });
    if (std::cmp_less(values, unbound)) bind(name, [&](std::size_t i) { return !columns_.is_bar(i); });
    if (name != "x" && name != "y" && name != "z") {
      bind(name, [&](std::size_t i) { return is_value(i) && key_of(columns_.name(i)).starts_with(key_of(name)); });
    }
    if (names_.left == Names{name}) bind(name, [&](std::size_t i) { return !columns_.bar_of(i).empty(); });
    bind(name, is_value);
    bind(name, [](std::size_t) { return true; });
    if (!bound_.contains(name)) fail(fmt::format("no column of numbers is left for '{}'", name));
  }

  const EquationNames& names_;
  const Columns& columns_;
  std::map<std::string, std::size_t> bound_;
  Names guessed_;
};

/// Imports the standard module that has this function or constant, if one does.
bool import_for(const std::string& name, bool is_function, Names& imports) {
  const CheckOptions options;
  Diagnostics diagnostics;
  Modules modules(options, diagnostics);
  for (Module* module : modules.standard_library((is_function ? "fn " : "const ") + name)) {
    const Symbol* symbol = module->exported(name);
    if (symbol == nullptr || symbol->is_function() != is_function) continue;
    if (!is_among(imports, module->name)) imports.push_back(module->name);
    return true;
  }
  return false;
}

/// Some variable needs an uncertainty: the one alone on the left, or in an implicit equation all alike.
void mark_missing_bars(const EquationNames& names, std::vector<DraftBinding>& bindings) {
  for (DraftBinding& binding : bindings) {
    binding.lacks_bar = binding.bar.empty() && (names.left.size() != 1 || names.left.front() == binding.name);
  }
  if (names.left.size() != 1 && !std::ranges::all_of(bindings, &DraftBinding::lacks_bar)) {
    for (DraftBinding& binding : bindings) binding.lacks_bar = false;
  }
}

}  // namespace

Draft draft_model(const std::string& formula, const TableSurvey& table,
                  const std::map<std::string, std::string>& chosen) {
  Draft draft{std::string(trim(formula.substr(0, formula.find('#'))))};
  std::ranges::replace(draft.equation, '\n', ' ');
  if (draft.equation.find('=') == std::string::npos) draft.equation.insert(0, "y = ");
  const EquationNames names = names_in(parse_equation(draft.equation));
  const Columns columns(table);
  Binder binder(names, columns);
  for (const auto& [name, column] : chosen) binder.choose(to_nfc(name), to_nfc(column));
  binder.bind_the_rest();

  for (const std::string& function : names.functions) import_for(function, true, draft.imports);
  for (const std::string& name : names.all) {
    if (const Position column = binder.column_of(name)) {
      draft.bindings.push_back(
          {name, columns.spelling(*column), columns.bar_of(*column), false, binder.is_guessed(name)});
    } else if (!is_builtin_number(name) && !import_for(name, false, draft.imports)) {
      draft.parameters.push_back(name);
    }
  }
  if (draft.parameters.empty()) throw InputError("every name in the formula is a column, so nothing is left to find");
  if (draft.bindings.size() < std::min<std::size_t>(draft.parameters.size(), 2)) {
    binder.fail(fmt::format("cannot tell which of {} is measured", fmt::join(draft.parameters, ", ")));
  }
  mark_missing_bars(names, draft.bindings);
  for (std::size_t column = 0; column < columns.size(); ++column) {
    draft.columns.push_back(columns.spelling(column));
    if (draft.label.empty() && !columns.is_numeric(column)) draft.label = draft.columns.back();
  }
  return draft;
}

}  // namespace hullfit
