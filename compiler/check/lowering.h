#pragma once

#include <optional>
#include <span>
#include <vector>

#include "compiler/check/builder.h"
#include "compiler/check/names.h"

namespace hullfit {

/// A number that may be written as a percentage: `2%` has the node of 2.
struct Amount {
  NodeId node = kNoNode;
  bool is_percent = false;
};

/// Turns formulas into nodes of the graph: checks their names, lowers the definitions they need, and inlines calls.
class Lowering {
 public:
  Lowering(Modules& modules, Module& model, Builder& builder)
      : model_(model), builder_(builder), names_(modules, builder.diagnostics()) {}

  Builder& builder() { return builder_; }
  /// The scope of the model's own statements.
  Scope top_level() const { return {&model_}; }

  NodeId number(const ast::Expression& formula, const Scope& scope);
  NodeId condition(const ast::Expression& formula, const Scope& scope);
  Amount amount(const ast::Expression& formula, const Scope& scope);
  /// One amount, or the two of a pair; none after an error.
  std::vector<Amount> error_bar(const ast::Expression& formula, const Scope& scope);
  /// The leaf for a name, a quoted name or a position in a data block.
  NodeId column(const ast::Term& term, const Scope& scope, const std::optional<std::string>& equals_text = {});
  /// Checks a definition and all that it needs, and finds their values.
  void prepare(Symbol& symbol);

 private:
  /// One formula being lowered, with the nodes of its terms so far.
  struct Frame {
    const ast::Expression& formula;
    Scope scope;
    std::span<const NodeId> arguments;
    /// The call that led here from the statement being lowered, if any.
    const ast::Term* origin = nullptr;
    std::size_t depth = 0;
    std::vector<NodeId> nodes;
  };
  /// A definition whose needs are being prepared.
  struct Pending {
    Symbol* symbol;
    std::vector<Reference> needs;
    std::size_t next = 0;
    bool sound = true;
  };

  Pending open(Symbol& symbol);
  void report_cycle(std::span<const Pending> path, const Reference& closing);
  NodeId define(const Symbol& symbol);
  NodeId define_constant(const Symbol& symbol, NodeId value);
  NodeId define_measured(const Symbol& symbol, NodeId value);
  std::string public_name(const Symbol& symbol);

  std::optional<Frame> check_and_lower(const ast::Expression& formula, const Scope& scope, Expect expect);
  NodeId lower(Frame& frame);
  NodeId lower(const ast::Expression& formula, const Scope& scope);
  NodeId lower_term(const ast::Term& term, Frame& frame);
  NodeId node_of(int term, const Frame& frame);
  NodeId value_of(const std::string& name, const Scope& scope, std::span<const NodeId> arguments);
  NodeId operation(Op op, std::span<const NodeId> operands, const Location& where);
  NodeId call(const ast::Term& term, std::span<const NodeId> arguments, const Frame& caller);

  Module& model_;
  Builder& builder_;
  NameChecker names_;
  std::size_t terms_lowered_ = 0;
};

}  // namespace hullfit
