#include <fmt/format.h>

#include "compiler/ir/print.h"
#include "runtime/model/method.h"

namespace hullfit {
namespace {

std::string limits_text(const Description& model, NodeId lo, NodeId hi) {
  return fmt::format("in [{}, {}]", print_formula(model, lo), print_formula(model, hi));
}

std::string unit_text(const std::string& unit) { return unit.empty() ? "" : fmt::format(" unit \"{}\"", unit); }

std::string options_text(const std::vector<std::string>& options) {
  return options.empty() ? "" : fmt::format(" with {}", fmt::join(options, ", "));
}

std::string parameter_text(const Description& model, const Parameter& parameter) {
  if (parameter.is_measured()) {
    return fmt::format("const {} = {} +- {}{}\n", parameter.name, print_formula(model, parameter.measured),
                       print_formula(model, parameter.sd), unit_text(parameter.unit));
  }
  std::string out = fmt::format("param {} {}", parameter.name, limits_text(model, parameter.lo, parameter.hi));
  if (parameter.resolution != kNoNode) out += " resolution " + print_formula(model, parameter.resolution);
  return out + unit_text(parameter.unit) + "\n";
}

std::string bar_text(const Description& model, const Variable& variable) {
  if (variable.given) return "given";
  if (!variable.is_pair) return print_formula(model, variable.below);
  return fmt::format("({}, {})", print_formula(model, variable.below), print_formula(model, variable.above));
}

std::string binding_text(const Description& model, const Variable& variable) {
  if (variable.kind == Variable::Kind::Limits) {
    return variable.name + " " + limits_text(model, variable.below, variable.above);
  }
  std::string out = variable.name + " = " + print_formula(model, variable.value);
  if (!variable.is_uncertain()) return out;
  return out + (variable.kind == Variable::Kind::Within ? " within " : " +- ") + bar_text(model, variable);
}

std::string data_text(const Description& model, int index) {
  const DataBlock& data = model.data[index];
  const std::string source = data.inline_table ? "\"\"" + *data.inline_table + "\"\"" : data.path;
  std::string out = fmt::format("data {} from \"{}\"{} {{\n", data.name, source, print_table_options(data.options));
  for (const Variable& variable : model.variables) {
    if (variable.data == index) out += "  " + binding_text(model, variable) + "\n";
  }
  if (data.where != kNoNode) out += "  where " + print_formula(model, data.where) + "\n";
  if (data.label >= 0) {
    const Column& label = model.columns[data.label];
    out +=
        label.name.empty() ? fmt::format("  label ${}\n", label.position) : fmt::format("  label `{}`\n", label.name);
  }
  return out + "}\n";
}

std::string count_text(const RowCount& count) { return fmt::format("{}{}", count.amount, count.is_percent ? "%" : ""); }

std::string fit_options_text(const FitOptions& fit) {
  std::vector<std::string> options;
  if (fit.method != Method::Hits) options.push_back(fmt::format("method {}", name_of(fit.method)));
  if (fit.is_scale_unknown) options.emplace_back("scale unknown");
  if (fit.clip) options.push_back(fmt::format("clip {}", *fit.clip));
  if (fit.covariance) options.push_back(fmt::format("covariance \"{}\"", *fit.covariance));
  if (fit.has_joint_limits) options.emplace_back("limits joint");
  switch (fit.quorum) {
    case FitOptions::Quorum::Unset: break;
    case FitOptions::Quorum::Majority: options.emplace_back("quorum majority"); break;
    case FitOptions::Quorum::All: options.emplace_back("quorum all"); break;
    case FitOptions::Quorum::Best: options.emplace_back("quorum best"); break;
    case FitOptions::Quorum::Count: options.push_back("quorum " + count_text(fit.quorum_count)); break;
  }
  switch (fit.extension) {
    case FitOptions::Extension::Unset: break;
    case FitOptions::Extension::Auto: options.emplace_back("extension auto"); break;
    case FitOptions::Extension::Paper: options.emplace_back("extension paper"); break;
    case FitOptions::Extension::Number:
      options.push_back(fmt::format("extension {:.15g}", fit.extension_number.mid()));
      break;
  }
  if (fit.noise == FitOptions::Noise::Normal) options.emplace_back("noise normal");
  if (fit.outliers.amount > 0) options.push_back("outliers " + count_text(fit.outliers));
  if (fit.confidence) options.push_back(fmt::format("confidence {:.12g}%", 100 * *fit.confidence));
  return options_text(options);
}

std::string fit_text(const Description& model, const Fit& fit, Form form) {
  const std::vector<Equation>& equations = form == Form::Written ? fit.written : fit.rewritten;
  const auto text = [&](const Equation& equation) {
    return fit.options.method == Method::Likelihood ? print_formula(model, equation.left)
                                                    : print_equation(model, equation);
  };
  std::string out = "fit " + model.data[fit.data].name;
  if (equations.size() == 1) {
    out += ": " + text(equations.front());
  } else {
    out += " {\n";
    for (const Equation& equation : equations) out += "  " + text(equation) + "\n";
    out += "}";
  }
  return out + fit_options_text(fit.options) + "\n";
}

}  // namespace

std::string print_table_options(const TableOptions& table) {
  std::vector<std::string> options;
  if (table.table) options.push_back(fmt::format("table {}", *table.table));
  if (table.skip) options.push_back(fmt::format("skip {}", *table.skip));
  if (table.separator) options.push_back(fmt::format("separator \"{}\"", *table.separator));
  if (table.decimal) options.push_back(fmt::format("decimal \"{}\"", *table.decimal));
  if (table.encoding) options.push_back(fmt::format("encoding \"{}\"", *table.encoding));
  if (table.sheet) options.push_back(fmt::format("sheet \"{}\"", *table.sheet));
  if (table.dates) options.push_back(fmt::format("dates \"{}\"", *table.dates));
  return options_text(options);
}

std::string print_description(const Description& model, Form form) {
  const auto formula_text = [&](const auto& item) {
    return print_formula(model, form == Form::Written ? item.written : item.rewritten);
  };
  std::string out;
  for (const Constant& constant : model.constants) {
    out += fmt::format("const {} = {}\n", constant.name, print_formula(model, constant.value));
  }
  for (const Variable& variable : model.variables) {
    if (variable.data < 0 && !variable.name.empty()) out += "const " + binding_text(model, variable) + "\n";
  }
  for (const Parameter& parameter : model.parameters) out += parameter_text(model, parameter);
  for (int index = 0; index < std::ssize(model.data); ++index) out += data_text(model, index);
  for (const Fit& fit : model.fits) out += fit_text(model, fit, form);
  for (const Requirement& requirement : model.requirements) out += "require " + formula_text(requirement) + "\n";
  for (const Derived& derived : model.derived) {
    out += fmt::format("derive {} = {}{}\n", derived.name, formula_text(derived), unit_text(derived.unit));
  }
  return out;
}

}  // namespace hullfit
