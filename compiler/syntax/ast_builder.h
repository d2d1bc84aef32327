#pragma once

#include "FitParser.h"
#include "compiler/syntax/ast.h"

namespace hullfit {

/// Turns ANTLR's parse trees into the syntax tree, which outlives the parser.
class AstBuilder {
 public:
  AstBuilder(int file, Diagnostics& diagnostics) : file_(file), diagnostics_(diagnostics) {}

  void add_statement(FitParser::StatementContext& statement, ast::File& result);
  ast::Expression formula(FitParser::FormulaContext& formula);
  ast::Definition assignment(FitParser::AssignmentContext& assignment);

 private:
  template <class Context>
  ast::Expression expression(Context* context);
  template <class Context>
  ast::Definition definition(ast::Definition::Kind kind, Context& context);
  ast::Word word(const antlr4::Token* token) const;
  ast::Range range(FitParser::RangeContext& context);
  std::vector<ast::Setting> settings(FitParser::SettingsContext* context);
  ast::Definition param(FitParser::ParamContext& context);
  ast::Binding binding(FitParser::BindingContext& context);
  ast::Data data(FitParser::DataContext& context);
  ast::Fit fit(FitParser::FitContext& context);

  int file_;
  Diagnostics& diagnostics_;
};

}  // namespace hullfit
