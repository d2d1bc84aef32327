#include "compiler/draft/bindings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <utility>

#include "runtime/interval/decimal.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Names = std::vector<std::string>;

/// Letters for the variable that the experimenter sets, the likeliest first.
constexpr std::array kUsualInputs{"x", "t", "time",  "X", "T", "dose", "conc", "S", "s", "V", "f",     "omega",
                                  "ω", "r", "theta", "θ", "λ", "E",    "H",    "I", "L", "p", "lambda"};

bool is_among(const Names& names, std::string_view name) { return std::ranges::find(names, name) != names.end(); }

class NameBinder {
 public:
  NameBinder(const TypedFormula& formula, const TableColumns& columns, const FitRequest& request)
      : formula_(formula),
        columns_(columns),
        request_(request),
        group_column_(request.by.empty() ? std::nullopt : columns.meant_by(request.by)) {}

  std::vector<DraftBinding> run() {
    for (const auto& [name, column] : request_.columns) choose(name, column);
    for (const std::string& name : formula_.names) bind_by_heading(name);
    for (const std::string& name : formula_.names) {
      if (name.size() > 2) bind(name, [&](std::size_t i) { return !columns_.is_bar(i) && has_key_of(i, name); });
    }
    guess_customary_variables();

    std::vector<DraftBinding> bindings;
    for (const std::string& name : formula_.names) {
      if (bound_.contains(name)) bindings.push_back(binding_of(name, bound_.at(name)));
    }
    set_bars(bindings);
    return bindings;
  }

 private:
  bool is_open(const std::string& name) const {
    return !bound_.contains(name) && !request_.ranges.contains(name) && !request_.constants.contains(name);
  }

  bool is_free(std::size_t column) const {
    const auto has_it = [&](const auto& binding) { return binding.second == column; };
    return columns_[column].is_numeric && column != group_column_ && std::ranges::none_of(bound_, has_it);
  }

  bool has_key_of(std::size_t column, const std::string& name) const {
    return heading_key(columns_[column].name) == heading_key(name);
  }

  void choose(const std::string& name, const std::string& text) {
    bound_[name] = columns_.meant_by(text);
    if (bound_[name]) return;
    // Anything else must be a formula, which has an operator or a dollar sign.
    if (text.find_first_of("+-*/^($`") == std::string::npos) {
      fail_to_bind(fmt::format("the table has no column '{}'", excerpt(text)), columns_);
    }
  }

  /// Whatever the column holds: if that is no numbers, reading it will say so.
  void bind_by_heading(const std::string& name) {
    const std::vector<std::size_t> matches = columns_.named(name);
    if (!is_open(name) || matches.empty()) return;
    if (matches.size() > 1)
      fail_to_bind(fmt::format("'{}' could be column {} or {}", name, matches[0] + 1, matches[1] + 1), columns_);
    bound_[name] = matches.front();
  }

  /// Gives the name, unless it has a meaning, the first free column that suits.
  void bind(const std::string& name, const std::function<bool(std::size_t)>& suits) {
    for (std::size_t i = 0; i < columns_.size() && is_open(name); ++i) {
      if (is_free(i) && suits(i)) bound_[name] = i;
    }
  }

  /// The names that must be columns although none is called so: inputs first, as in most tables.
  Names customary_variables() const {
    Names wanted;
    const std::string measured = formula_.measured();
    const auto is_input = [&](const std::string& name) { return is_among(formula_.names, name) && name != measured; };
    const auto is_open_input = [&](const std::string& name) { return is_input(name) && is_open(name); };
    for (const char* name : {"x", "y", "z"}) {
      if (is_open_input(name) && (measured.empty() || name[0] == 'x' || measured == "z")) wanted.emplace_back(name);
    }
    const bool has_input = std::ranges::any_of(bound_, [&](const auto& binding) { return is_input(binding.first); });
    const auto* usual = std::ranges::find_if(kUsualInputs, is_open_input);
    const bool needs_input = formula_.names.size() > 2 || formula_.left.empty();
    if (wanted.empty() && !has_input && needs_input && usual != kUsualInputs.end()) wanted = {*usual};
    if (!measured.empty() && is_open(measured)) wanted.push_back(measured);
    return wanted;
  }

  void guess_customary_variables() {
    guessed_ = customary_variables();
    // t is a time before it is T.
    const auto is_time = [&](std::size_t i) { return columns_[i].has_dates || has_key_of(i, "time"); };
    if (is_among(guessed_, "t")) bind("t", is_time);
    for (const std::string& name : guessed_) bind(name, [&](std::size_t i) { return has_key_of(i, name); });
    for (const std::string& name : guessed_) guess(name);
  }

  void guess(const std::string& name) {
    const auto is_value = [&](std::size_t i) { return !columns_.is_bar(i) && !columns_.is_counter(i); };
    std::size_t values = 0;
    for (std::size_t i = 0; i < columns_.size(); ++i) values += is_free(i) && is_value(i) ? 1 : 0;
    const auto unbound = std::ranges::count_if(guessed_, [&](const auto& other) { return !bound_.contains(other); });
    if (std::cmp_less(values, unbound)) bind(name, [&](std::size_t i) { return !columns_.is_bar(i); });
    if (name != "x" && name != "y" && name != "z") {
      bind(name,
           [&](std::size_t i) { return is_value(i) && heading_key(columns_[i].name).starts_with(heading_key(name)); });
    }
    if (formula_.measured() == name) bind(name, [&](std::size_t i) { return !columns_.bar_of(i).empty(); });
    // A logger's time stamps are an input only if there is no other.
    if (std::cmp_greater(values, unbound))
      bind(name, [&](std::size_t i) { return is_value(i) && !columns_[i].has_dates; });
    bind(name, is_value);
    bind(name, [](std::size_t) { return true; });
    if (!bound_.contains(name)) fail_to_bind(fmt::format("no column of numbers is left for '{}'", name), columns_);
  }

  DraftBinding binding_of(const std::string& name, std::optional<std::size_t> column) const {
    if (!column) return {name, request_.columns.at(name)};
    DraftBinding binding{name, columns_.spelling(*column), "", column, is_among(guessed_, name)};
    binding.has_dates = columns_[*column].has_dates;
    if (binding.has_dates && is_among(formula_.needing_origin, name)) {
      binding.value = fmt::format("{0} - first({0})", binding.value);
    }
    return binding;
  }

  /// The table's own bars count unless the measured name has none, since the others would then take all the blame.
  void set_bars(std::vector<DraftBinding>& bindings) const {
    std::map<std::string, std::string> errors = request_.errors;
    if (const auto unnamed = errors.extract("")) {
      if (formula_.measured().empty())
        throw InputError("--error: say whose it is, as in y=" + excerpt(unnamed.mapped()));
      errors.emplace(formula_.measured(), unnamed.mapped());
    }
    for (const auto& [name, text] : errors) {
      if (!bound_.contains(name))
        throw InputError(fmt::format("--error: '{}' is not a column of the formula", excerpt(name)));
    }
    const auto own_bar = [&](const DraftBinding& binding) {
      return binding.column ? columns_.bar_of(*binding.column) : "";
    };
    const auto measured = std::ranges::find(bindings, formula_.measured(), &DraftBinding::name);
    const bool has_weights = request_.method == "least_squares" || request_.method == "hits";
    const bool takes_own_bars =
        has_weights &&
        (measured == bindings.end() ||
         (errors.contains(measured->name) ? errors.at(measured->name) != "none" : !own_bar(*measured).empty()));
    for (DraftBinding& binding : bindings) {
      if (errors.contains(binding.name)) {
        binding.bar = spelt_error(errors.at(binding.name));
      } else if (own_bar(binding) == "given" || (takes_own_bars && !is_bound_as_value(own_bar(binding)))) {
        binding.bar = own_bar(binding);
        binding.is_bar_guessed = !binding.bar.empty() && binding.bar != "given";
      }
    }
  }

  /// A column that the formula uses is no uncertainty, whatever it is called.
  bool is_bound_as_value(const std::string& spelling) const {
    return std::ranges::any_of(
        bound_, [&](const auto& entry) { return entry.second && columns_.spelling(*entry.second) == spelling; });
  }

  std::string spelt_error(const std::string& text) const {
    const std::optional<std::size_t> column = enclose_decimal(text) ? std::nullopt : columns_.meant_by(text);
    if (column) return columns_.spelling(*column);
    return text == "none" ? "" : text;
  }

  const TypedFormula& formula_;
  const TableColumns& columns_;
  const FitRequest& request_;
  std::optional<std::size_t> group_column_;
  std::map<std::string, std::optional<std::size_t>> bound_;
  Names guessed_;
};

}  // namespace

std::vector<DraftBinding> bind_names(const TypedFormula& formula, const TableColumns& columns,
                                     const FitRequest& request) {
  return NameBinder(formula, columns, request).run();
}

void fail_to_bind(const std::string& cause, const TableColumns& columns) {
  throw InputError(
      fmt::format("{}; say which is which with --column NAME=COLUMN, where the columns are {}", cause, columns.list()));
}

}  // namespace hullfit
