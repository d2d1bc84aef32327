#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <unordered_map>
#include <variant>

#include "compiler/ir/print.h"

namespace hullfit {
namespace {

/// A shared part with more nodes than this is named rather than repeated.
constexpr double kLargestRepeatedPart = 40;

/// How tightly a piece of syntax binds.
enum class Level : std::uint8_t { Choice, Or, And, Not, Comparison, Sum, Product, Sign, Power, Atom };

struct Operand {
  NodeId id;
  Level least = Level::Choice;  ///< Anything looser is bracketed.
};

using Piece = std::variant<std::string, Operand>;

struct Layout {
  Level level;
  std::vector<Piece> pieces;
};

Layout infix(const Node& node, const char* symbol, Level level, Level left, Level right) {
  return {level, {Operand{node.operands[0], left}, symbol, Operand{node.operands[1], right}}};
}

Layout call(std::string_view name, const Node& node) {
  Layout layout{Level::Atom, {std::string(name)}};
  for (const NodeId operand : node.arguments()) {
    layout.pieces.emplace_back(layout.pieces.size() == 1 ? "(" : ", ");
    layout.pieces.emplace_back(Operand{operand});
  }
  layout.pieces.emplace_back(")");
  return layout;
}

std::string column_name(const Column& column) {
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c >= 0x80; };
  if (column.is_row_number) return "$row";
  if (column.name.empty()) return fmt::format("${}", column.position);
  const bool starts_with_digit = std::isdigit(static_cast<unsigned char>(column.name[0])) != 0;
  return !starts_with_digit && std::ranges::all_of(column.name, is_letter) ? column.name : "`" + column.name + "`";
}

std::string column_text(const Column& column) {
  return column.is_first ? "first(" + column_name(column) + ")" : column_name(column);
}

class FormulaPrinter {
 public:
  FormulaPrinter(const Description& model, std::span<const NodeId> roots) : model_(model) { name_large_parts(roots); }

  /// Uses its own stack, since a long sum is thousands of nodes deep.
  std::string text(NodeId root, Level least = Level::Choice) const {
    std::string out;
    std::vector<Piece> pending{Operand{root, least}};
    while (!pending.empty()) {
      const Piece piece = std::move(pending.back());
      pending.pop_back();
      const auto* operand = std::get_if<Operand>(&piece);
      if (operand == nullptr) {
        out += std::get<std::string>(piece);
      } else if (operand->id != root && names_.contains(operand->id)) {
        out += names_.at(operand->id);
      } else {
        const Layout parts = layout(operand->id);
        if (parts.level < operand->least) {
          out += '(';
          pending.emplace_back(")");
        }
        pending.insert(pending.end(), parts.pieces.rbegin(), parts.pieces.rend());
      }
    }
    return out;
  }

  std::string definitions() const {
    std::string out;
    for (const auto& [id, name] : names_)
      out += fmt::format("{} {} = {}", out.empty() ? " where" : ",", name, text(id));
    return out;
  }

 private:
  void name_large_parts(std::span<const NodeId> roots) {
    const std::vector<NodeId> nodes = model_.graph.reachable(roots);
    std::unordered_map<NodeId, int> uses;
    for (const NodeId id : nodes) {
      for (const NodeId operand : model_.graph[id].arguments()) ++uses[operand];
    }
    std::unordered_map<NodeId, double> sizes;
    for (const NodeId id : nodes) {
      double size = 1;
      for (const NodeId operand : model_.graph[id].arguments()) size += sizes[operand];
      const bool named = uses[id] > 1 && size > kLargestRepeatedPart;
      if (named) names_.emplace(id, fmt::format("_{}", names_.size() + 1));
      sizes[id] = named ? 1 : size;
    }
  }

  bool is_text_test(NodeId id) const {
    return model_.graph[id].op == Op::Column && model_.columns[model_.graph[id].index].equals_text;
  }

  Layout leaf_layout(NodeId id) const {
    const Node& node = model_.graph[id];
    switch (node.op) {
      case Op::Constant: return {Level::Atom, {model_.constants[node.index].name}};
      case Op::Parameter: return {Level::Atom, {model_.parameters[node.index].name}};
      case Op::Variable: {
        const Variable& variable = model_.variables[node.index];
        if (!variable.name.empty()) return {Level::Atom, {variable.name}};
        return {Level::Atom, {"[", Operand{variable.below}, ", ", Operand{variable.above}, "]"}};
      }
      case Op::Column: {
        const Column& column = model_.columns[node.index];
        if (!column.equals_text) return {Level::Atom, {column_text(column)}};
        return {Level::Comparison, {fmt::format("{} = \"{}\"", column_text(column), *column.equals_text)}};
      }
      default: {
        const std::string& numeral = model_.graph.literal(id).text;
        return {numeral.starts_with('-') ? Level::Sign : Level::Atom, {numeral}};
      }
    }
  }

  Layout layout(NodeId id) const {
    const Node& node = model_.graph[id];
    if (is_leaf(node.op)) return leaf_layout(id);
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::Neg: return {Level::Sign, {"-", Operand{a, Level::Power}}};
      case Op::Add: return infix(node, " + ", Level::Sum, Level::Sum, Level::Product);
      case Op::Sub: return infix(node, " - ", Level::Sum, Level::Sum, Level::Product);
      case Op::Mul: return infix(node, "*", Level::Product, Level::Product, Level::Power);
      case Op::Div: return infix(node, "/", Level::Product, Level::Product, Level::Power);
      case Op::Pow: return infix(node, "^", Level::Power, Level::Atom, Level::Power);
      case Op::PowInt: {
        const std::string exponent = node.index < 0 ? fmt::format("^({})", node.index) : fmt::format("^{}", node.index);
        return {Level::Power, {Operand{a, Level::Atom}, exponent}};
      }
      case Op::Less: return infix(node, " < ", Level::Comparison, Level::Sum, Level::Sum);
      case Op::LessEqual: return infix(node, " <= ", Level::Comparison, Level::Sum, Level::Sum);
      case Op::Equal:
        if (is_text_test(a) && model_.graph.is_number(b, 1)) return leaf_layout(a);
        return infix(node, " = ", Level::Comparison, Level::Sum, Level::Sum);
      case Op::And: return infix(node, " and ", Level::And, Level::And, Level::Not);
      case Op::Or: return infix(node, " or ", Level::Or, Level::Or, Level::And);
      case Op::Not: return {Level::Not, {"not ", Operand{a, Level::Not}}};
      case Op::If:
        return {Level::Choice, {"if ", Operand{a, Level::Or}, " then ", Operand{b, Level::Or}, " else ", Operand{c}}};
      default: return call(std::string(name_of(node.op)) + std::string(node.index, '\''), node);
    }
  }

  const Description& model_;
  std::map<NodeId, std::string> names_;
};

}  // namespace

std::string print_formula(const Description& model, NodeId formula) {
  const FormulaPrinter printer(model, std::array{formula});
  return printer.text(formula) + printer.definitions();
}

std::string print_equation(const Description& model, const Equation& equation) {
  const FormulaPrinter printer(model, std::array{equation.left, equation.right});
  return printer.text(equation.left, Level::Sum) + " = " + printer.text(equation.right) + printer.definitions();
}

}  // namespace hullfit
