#include "compiler/draft/formula.h"

#include <algorithm>
#include <cctype>

#include "compiler/syntax/parse.h"
#include "runtime/data/cell.h"
#include "runtime/support/error.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using ast::Term;

bool is_operation(const Term& term, Op op) { return term.kind == Term::Kind::Operation && term.op == op; }

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

std::vector<std::string> names_needing_origin(const std::vector<Term>& terms) {
  std::vector<std::string> names;
  std::vector<bool> is_inside(terms.size());
  for (std::size_t index = terms.size(); index-- > 0;) {
    const Term& term = terms[index];
    for (const int operand : term.operands) {
      is_inside[operand] = is_inside[index] || term.kind == Term::Kind::Call || is_operation(term, Op::Pow);
      const bool is_shifted = is_operation(term, Op::Sub) && operand == term.operands.front();
      if (is_inside[operand] && !is_shifted && terms[operand].kind == Term::Kind::Name)
        add_once(names, terms[operand].text);
    }
  }
  return names;
}

}  // namespace

TypedFormula read_formula(const std::string& text, bool is_density) {
  std::string line = to_nfc(text.substr(0, text.find('#')));
  std::ranges::replace(line, '\n', ' ');
  Diagnostics diagnostics;
  const std::optional<ast::Expression> parsed = parse_formula("formula", line, diagnostics);
  diagnostics.throw_if_errors();
  const Term& root = parsed.value().root();
  const bool is_equation = is_operation(root, Op::Equal);
  if (root.kind == Term::Kind::Operation && is_condition(root.op) && !is_equation) {
    throw InputError("the formula must be one equation, such as 'y = a*x + b'");
  }
  TypedFormula formula{.right = std::string(trim(line)), .needing_origin = names_needing_origin(parsed->terms)};
  if (is_equation) {
    std::string_view rest = line;
    for (int column = 1; column < root.where.column; ++column) take_character(rest);
    formula.left = trim(std::string_view(line).substr(0, line.size() - rest.size()));
    formula.right = trim(rest.substr(1));
  } else if (!is_density) {
    formula.left = "y";
    formula.names = formula.left_names = {"y"};
  }
  for (int index = 0; index < std::ssize(parsed->terms); ++index) {
    const Term& term = parsed->terms[index];
    if (term.kind == Term::Kind::Call) add_once(formula.functions, term.text);
    if (is_operation(term, Op::Pow) && parsed->terms[term.operands.front()].kind == Term::Kind::Name)
      add_once(formula.bases, parsed->terms[term.operands.front()].text);
    if (term.may_be_column() && term.kind != Term::Kind::Name) {
      throw InputError("give each column a plain name in the formula, and bind it as in --column 't=time (s)'");
    }
    if (term.kind != Term::Kind::Name) continue;
    add_once(formula.names, term.text);
    if (is_equation && index <= root.operands.front()) add_once(formula.left_names, term.text);
  }
  return formula;
}

bool is_plain_name(const std::string& text) {
  constexpr std::size_t kLongestName = 100;
  Diagnostics unused;
  const auto formula = parse_formula("", text.size() < kLongestName ? text : "", unused);
  return formula && !unused.has_errors() && formula->is_word(text);
}

std::string with_name_replaced(const std::string& text, const std::string& name, const std::string& replacement) {
  const auto is_in_word = [](unsigned char byte) { return std::isalnum(byte) != 0 || byte == '_' || byte >= 0x80; };
  std::string result;
  for (auto at = text.begin(); at != text.end();) {
    const std::string word(at, is_in_word(*at) ? std::find_if_not(at, text.end(), is_in_word) : at + 1);
    result += word == name ? replacement : word;
    at += std::ssize(word);
  }
  return result;
}

}  // namespace hullfit
