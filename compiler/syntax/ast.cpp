#include "compiler/syntax/ast.h"

#include <fmt/format.h>

#include <utility>

namespace hullfit::ast {
namespace {

std::string head(const Term& term) {
  switch (term.kind) {
    case Term::Kind::Number:
    case Term::Kind::Name: return term.text;
    case Term::Kind::Text: return '"' + term.text + '"';
    case Term::Kind::QuotedColumn: return '`' + term.text + '`';
    case Term::Kind::ColumnNumber: return '$' + term.text;
    case Term::Kind::Call: return "call " + term.text;
    case Term::Kind::Operation: return std::string(name_of(term.op));
    case Term::Kind::Range: return "range";
    case Term::Kind::Pair: return "pair";
    case Term::Kind::Percent: return "percent";
  }
  return {};
}

/// Like all the pieces below, with a leading space.
std::string piece(const Expression& expression) {
  std::string text;
  std::vector<const Term*> pending{&expression.root()};  // null stands for a closing bracket
  while (!pending.empty()) {
    const Term* term = pending.back();
    pending.pop_back();
    if (term == nullptr) {
      text += ')';
    } else if (term->operands.empty() && term->kind != Term::Kind::Call) {
      text += " " + head(*term);
    } else {
      text += " (" + head(*term);
      pending.push_back(nullptr);
      for (auto i = term->operands.rbegin(); i != term->operands.rend(); ++i) pending.push_back(&expression.terms[*i]);
    }
  }
  return text;
}

std::string piece(const Range& range) { return " (range" + piece(range.lo) + piece(range.hi) + ")"; }

template <class Part>
std::string piece(const std::optional<Part>& part) {
  return part ? piece(*part) : "";
}

std::string piece(const std::vector<Setting>& settings) {
  std::string text;
  for (const Setting& setting : settings) text += " (" + setting.name.text + piece(setting.value) + ")";
  return text;
}

std::string line(const Definition& definition) {
  std::string text = fmt::format("({} {}", keyword(definition.kind), definition.name.text);
  if (definition.kind == Definition::Kind::Fn) {
    text += " (arguments";
    for (const Word& argument : definition.arguments) text += " " + argument.text;
    text += ")";
  }
  text += piece(definition.value) + piece(definition.range);
  if (definition.sd) text += " (+-" + piece(definition.sd) + ")";
  if (definition.resolution) text += " (resolution" + piece(definition.resolution) + ")";
  if (definition.unit) text += " (unit \"" + *definition.unit + "\")";
  return text + ")\n";
}

std::string line(const Data& data) {
  std::string text = "(data " + data.name.text + (data.is_inline ? " inline" : " \"" + data.source.text + '"');
  text += piece(data.settings);
  for (const Binding& binding : data.bindings) {
    text += " (bind " + binding.name.text + piece(binding.value) + piece(binding.range);
    if (binding.bar) text += (binding.kind == Variable::Kind::Within ? " (within" : " (+-") + piece(binding.bar) + ")";
    text += ")";
  }
  for (const Expression& filter : data.filters) text += " (where" + piece(filter) + ")";
  for (const Term& label : data.labels) text += " (label " + head(label) + ")";
  return text + ")\n";
}

std::string line(const Fit& fit) {
  std::string text = "(fit " + fit.data.text;
  for (const Equation& equation : fit.equations) {
    text += " (equation" + piece(equation.left) + piece(equation.right) + ")";
  }
  return text + piece(fit.settings) + ")\n";
}

}  // namespace

std::string_view keyword(Definition::Kind kind) {
  switch (kind) {
    case Definition::Kind::Param: return "param";
    case Definition::Kind::Const: return "const";
    case Definition::Kind::Let: return "let";
    case Definition::Kind::Fn: return "fn";
    case Definition::Kind::Derive: return "derive";
  }
  return {};
}

std::string to_string(const File& file) {
  std::string text;
  for (const Import& import : file.imports) {
    text += fmt::format("(import {0}{1}{0})\n", import.is_file ? "\"" : "", import.name.text);
  }
  for (const Definition& definition : file.definitions) text += line(definition);
  for (const Data& data : file.data) text += line(data);
  for (const Fit& fit : file.fits) text += line(fit);
  for (const Expression& requirement : file.requirements) text += "(require" + piece(requirement) + ")\n";
  return text;
}

}  // namespace hullfit::ast
