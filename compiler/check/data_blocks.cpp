#include "compiler/check/data_blocks.h"

#include <fmt/format.h>

#include <utility>

#include "compiler/check/settings.h"

namespace hullfit {
namespace {

class DataLowering {
 public:
  DataLowering(const ast::Data& data, Lowering& lowering)
      : data_(data),
        lowering_(lowering),
        builder_(lowering.builder()),
        graph_(builder_.model().graph),
        scope_(lowering.top_level()) {
    scope_.data = static_cast<int>(builder_.model().data.size());
  }

  BoundNames run() {
    DataBlock block{.name = data_.name.text,
                    .options = lower_table_options(data_.settings, lowering_),
                    .place = builder_.diagnostics().place(data_.name.where)};
    set_source(block);
    if (data_.bindings.empty()) {
      builder_.refuse(
          data_.name.where,
          "this data block binds no name, so a fit could not use it; add a line such as y = column +- error");
    }
    for (const ast::Binding& binding : data_.bindings) bind(binding);
    block.where = filter();
    block.label = label();
    builder_.model().data.push_back(std::move(block));
    return bound_;
  }

 private:
  void set_source(DataBlock& block) {
    const auto& [text, where] = data_.source;
    const std::size_t first_character = text.find_first_not_of(" \t\n");
    if (first_character == std::string::npos) {
      builder_.refuse(where, data_.is_inline ? R"(this table is empty; put its rows between the two """)"
                                             : "the path is empty; name the file that holds the table");
    }
    if (!data_.is_inline) {
      block.path = text;
      return;
    }
    // The rest of the line of the opening quotes is no line of the table, unless something is written there.
    const std::size_t line_end = text.find('\n');
    const bool starts_below = line_end < first_character;
    block.inline_table = starts_below ? text.substr(line_end + 1) : text;
    block.inline_line = where.line + (starts_below ? 1 : 0);
  }

  void bind(const ast::Binding& binding) {
    const auto& [name, where] = binding.name;
    const auto declared = scope_.module->symbols.find(name);
    if (bound_.contains(name)) builder_.refuse(where, in_quotes(name) + " is bound twice in this block; rename one");
    if (declared != scope_.module->symbols.end() && !declared->second.is_function() &&
        !declared->second.is(ast::Definition::Kind::Derive)) {
      const ast::Definition& definition = *declared->second.definition;
      builder_.refuse(where,
                      fmt::format("{} is also the '{}' on line {}, so a fit could not tell them apart; rename one",
                                  in_quotes(name), ast::keyword(definition.kind), definition.name.where.line));
    }
    Variable variable{
        .name = name, .data = scope_.data, .kind = binding.kind, .place = builder_.diagnostics().place(where)};
    if (binding.range) set_limits(*binding.range, variable);
    if (binding.value) variable.value = row_formula(*binding.value);
    if (binding.bar) set_bar(binding, variable);
    bound_.try_emplace(name, builder_.add_variable(std::move(variable)));
  }

  /// A function's body can bring in what the block's own names cannot.
  NodeId of_row(NodeId node, const Location& where) {
    return builder_.check_uses(node, kUsesColumn, where, "a formula in a data block") ? node : kNoNode;
  }

  NodeId row_formula(const ast::Expression& formula) {
    return of_row(lowering_.number(formula, scope_), formula.where);
  }

  bool is_known(NodeId node) { return node != kNoNode && builder_.facts().is_constant(node); }

  void set_limits(const ast::Range& range, Variable& variable) {
    variable.below = row_formula(range.lo);
    variable.above = row_formula(range.hi);
    if (is_known(variable.below) && is_known(variable.above)) {
      builder_.checked_range({variable.below, variable.above}, range.where, "the range of " + in_quotes(variable.name));
    }
  }

  void set_bar(const ast::Binding& binding, Variable& variable) {
    const ast::Expression& bar = *binding.bar;
    if (bar.is_word("given")) {
      variable.given = true;
      if (binding.value->root().may_be_column() && !binding.value->root().is_row_number()) return;
      builder_.refuse(binding.value->where,
                      "'given' takes the error from the cells of one column, so only that column can "
                      "stand here; convert the value in the fit instead");
      return;
    }
    const std::vector<Amount> sides = lowering_.error_bar(bar, scope_);
    if (sides.empty()) return;
    variable.is_pair = sides.size() == 2;
    variable.below = bar_size(sides.front(), variable, bar.where);
    variable.above = bar_size(sides.back(), variable, bar.where);
  }

  NodeId bar_size(const Amount& side, const Variable& variable, const Location& where) {
    if (of_row(side.node, where) == kNoNode || variable.value == kNoNode) return kNoNode;
    if (is_known(side.node)) {
      if (!builder_.check_constant(side.node, where, "the error bar")) return kNoNode;
      if (!variable.is_pair && builder_.facts().value(side.node).hi < 0) {
        return builder_.refuse(where,
                               "an error bar cannot be negative; give its size, or (below, above) for unequal sides");
      }
    }
    if (!side.is_percent) return side.node;
    return graph_.make(Op::Mul, graph_.make(Op::Abs, variable.value),
                       graph_.make(Op::Div, side.node, graph_.number(100)));
  }

  /// A row must meet every `where`.
  NodeId filter() {
    Scope scope = scope_;
    scope.bound = &bound_;
    NodeId all = kNoNode;
    for (const ast::Expression& filter : data_.filters) {
      const NodeId condition = of_row(lowering_.condition(filter, scope), filter.where);
      if (condition != kNoNode) all = all == kNoNode ? condition : graph_.make(Op::And, all, condition);
    }
    return all;
  }

  int label() {
    if (data_.labels.empty()) return -1;
    if (data_.labels.size() > 1) builder_.refuse(data_.labels[1].where, "a data block has one 'label'; keep one");
    // A label is always a column, whatever else has its name.
    ast::Term column = data_.labels.front();
    if (column.is_row_number()) return -1;  // as rows are named without a label
    if (column.kind == ast::Term::Kind::Name) column.kind = ast::Term::Kind::QuotedColumn;
    const NodeId leaf = lowering_.column(column, scope_);
    return leaf != kNoNode ? graph_[leaf].index : -1;
  }

  const ast::Data& data_;
  Lowering& lowering_;
  Builder& builder_;
  Graph& graph_;
  Scope scope_;
  BoundNames bound_;
};

}  // namespace

BoundNames lower_data_block(const ast::Data& data, Lowering& lowering) { return DataLowering(data, lowering).run(); }

}  // namespace hullfit
