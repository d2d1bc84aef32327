#include "runtime/analysis/inputs.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/cost_inputs.h"
#include "runtime/data/load.h"
#include "runtime/interval/decimal.h"
#include "runtime/model/constants.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

/// The position of the declaration with this name. `what` is the kind of declaration, for the message.
template <class Declaration>
std::size_t find_named(const std::vector<Declaration>& declarations, const std::string& name, const char* what) {
  const auto found = std::ranges::find(declarations, to_nfc(name), &Declaration::name);
  if (found != declarations.end()) return found - declarations.begin();
  std::vector<std::string> names;
  names.reserve(declarations.size());
  for (const Declaration& declaration : declarations) names.push_back(declaration.name);
  std::string hint = did_you_mean(name, names);
  if (hint.empty() && !names.empty()) hint = fmt::format("; it has {}", fmt::join(names, ", "));
  throw InputError(fmt::format("the model has no {} named '{}'{}", what, excerpt(name), hint));
}

std::vector<Interval> constants_with(const Description& model, const std::map<std::string, std::string>& numerals) {
  const std::vector<Interval> as_compiled = evaluate_constants(model);
  std::map<std::string, Interval> overrides;
  for (const auto& [typed, numeral] : numerals) {
    const auto measured = std::ranges::find(model.parameters, to_nfc(typed), &Parameter::name);
    if (measured != model.parameters.end() && measured->is_measured()) {
      throw InputError(fmt::format("cannot set '{}': it was compiled as a measured constant; compile the model again",
                                   measured->name));
    }
    const std::string& name = model.constants[find_named(model.constants, typed, "'const'")].name;
    const std::optional<Interval> value = enclose_decimal(numeral);
    if (!value || !std::isfinite(value->magnitude())) {
      throw InputError(fmt::format("cannot set '{}': '{}' is not a number", name, excerpt(numeral)));
    }
    // A model's own constant may shadow an imported one that is still in use; only the compiler can tell them apart.
    bool needs_compiler = std::ranges::count(model.constants, name, &Constant::name) > 1;
    bool is_set = false;
    for (std::size_t index = 0; index < as_compiled.size(); ++index) {
      if (model.constants[index].name != name) continue;
      needs_compiler |= model.constants[index].shapes_code;
      is_set |= as_compiled[index] == *value;
    }
    if (!needs_compiler) {
      // The search takes a constant that has its written enclosure for its written numeral, which a long one is not.
      const bool is_ambiguous = !value->is_point() && !is_short_numeral(numeral);
      overrides[name] = is_ambiguous ? Interval{std::nextafter(value->lo, -kInfinity), value->hi} : *value;
    } else if (!is_set) {
      throw InputError(
          fmt::format("cannot set '{}': it is built into the compiled code; compile the model again", name));
    }
  }
  return evaluate_constants(model, overrides);
}

Interval range_of(const Description& model, const Parameter& parameter, std::span<const Interval> constants) {
  if (parameter.is_measured()) {
    const std::string bar = fmt::format("the error bar of '{}'", parameter.name);
    if (evaluate_constant(model, parameter.sd, constants, parameter.place, bar).lo <= 0)
      throw InputError(fmt::format("{}: error: {} must be positive", parameter.place.text(), bar));
  }
  const std::string what = fmt::format("the range of '{}'", parameter.name);
  const Interval range{evaluate_constant(model, parameter.lo, constants, parameter.place, what).lo,
                       evaluate_constant(model, parameter.hi, constants, parameter.place, what).hi};
  if (range.is_empty()) {
    throw InputError(fmt::format("{}: error: {} runs backwards, from {:g} down to {:g}", parameter.place.text(), what,
                                 range.lo, range.hi));
  }
  return range;
}

std::vector<const DataSource*> sources_of(const Description& model, const std::map<std::string, DataSource>& chosen) {
  static const DataSource kDeclared = DeclaredSource{};
  std::vector<const DataSource*> sources(model.data.size(), &kDeclared);
  int from_standard_input = 0;
  for (const auto& [name, source] : chosen) {
    sources[find_named(model.data, name, "data block")] = &source;
    from_standard_input += std::holds_alternative<StandardInputSource>(source) ? 1 : 0;
  }
  if (from_standard_input > 1) throw InputError("only one data block can be read from standard input");
  return sources;
}

}  // namespace

Inputs load_inputs(const Description& model, const AnalysisOptions& options, DescribeData describe) {
  Inputs inputs;
  inputs.constants = constants_with(model, options.constants);
  for (const Parameter& parameter : model.parameters) {
    inputs.ranges.push_back(range_of(model, parameter, inputs.constants));
  }
  const std::vector<const DataSource*> sources = sources_of(model, options.data);
  for (std::size_t block = 0; block < sources.size(); ++block) {
    const DataSource& table = inputs.tables.emplace_back(read_into_memory(model.data[block], *sources[block]));
    if (describe == DescribeData::No) {
      inputs.data.push_back(load_data(model, block, table, inputs.constants));
      continue;
    }
    DescribedData described = load_and_describe_data(model, block, table, inputs.constants);
    inputs.data.push_back(std::move(described.data));
    inputs.data_descriptions.push_back(std::move(described.description));
  }
  for (const Fit& fit : model.fits) {
    check_rows_have_costs(model, fit, inputs.data_of(fit));
    inputs.covariances.push_back(load_covariance(fit, inputs.data_of(fit).size(), options));
  }
  return inputs;
}

std::string row_name(const DataSet& data, std::size_t row) {
  if (data.labels.empty() || data.labels[row].empty()) return fmt::format("row {}", data.row_numbers[row]);
  return excerpt(data.labels[row], 40);
}

std::string list_rows(const DataSet& data, std::span<const std::size_t> rows, std::size_t most) {
  std::vector<std::string> names;
  for (const std::size_t row : rows.first(std::min(rows.size(), most)))
    names.push_back(data.labels.empty() ? std::to_string(data.row_numbers[row]) : row_name(data, row));
  const char* noun = rows.size() == 1 ? "row " : "rows ";
  return fmt::format("{}{}{}", data.labels.empty() ? noun : "", fmt::join(names, ", "),
                     rows.size() > most ? fmt::format(" and {} more", rows.size() - most) : "");
}

}  // namespace hullfit
