#include "compiler/syntax/parse.h"

#include <utility>

#include "compiler/syntax/ast_builder.h"
#include "compiler/syntax/limits.h"
#include "compiler/syntax/model_text.h"
#include "compiler/syntax/statements.h"
#include "compiler/syntax/syntax_errors.h"
#include "compiler/syntax/utf8_stream.h"

namespace hullfit {
namespace {

using antlr4::Token;

std::size_t rule_of(antlr4::tree::ParseTree& rule) { return static_cast<antlr4::RuleContext&>(rule).getRuleIndex(); }

ParseFailure failure_at(antlr4::Parser& parser, const Token& token) {
  ParseFailure failure{token.getTokenIndex(), parser.getExpectedTokens()};
  for (antlr4::tree::ParseTree* rule = parser.getContext(); rule != nullptr; rule = rule->parent) {
    failure.rules.push_back(rule_of(*rule));
  }
  return failure;
}

/// Gives up at the first mistake. ANTLR's own recovery would guess at the rest of the statement.
class StopAtFirstError : public antlr4::DefaultErrorStrategy {
 public:
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& error) override {
    throw failure_at(*parser, *error.getOffendingToken());
  }
  Token* recoverInline(antlr4::Parser* parser) override { throw failure_at(*parser, *parser->getCurrentToken()); }
  void sync(antlr4::Parser* /*parser*/) override {}
};

class GuardedParser : public FitParser {
 public:
  explicit GuardedParser(antlr4::TokenStream* tokens) : FitParser(tokens) {
    removeErrorListeners();
    setErrorHandler(std::make_shared<StopAtFirstError>());
    // Full-context prediction would walk up the whole stack at each operator, and this grammar never needs it.
    getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(antlr4::atn::PredictionMode::SLL);
  }

  void enterRule(antlr4::ParserRuleContext* context, std::size_t state, std::size_t rule) override {
    if (rule == RuleFactor) open_factor(*context);
    FitParser::enterRule(context, state, rule);
  }

 private:
  /// ANTLR has no cheap hook for leaving a rule, so factors that have ended are dropped when the next one begins.
  void open_factor(antlr4::ParserRuleContext& factor) {
    antlr4::tree::ParseTree* outer = factor.parent;
    while (outer != nullptr && rule_of(*outer) != RuleFactor) outer = outer->parent;
    while (!open_factors_.empty() && open_factors_.back() != outer) open_factors_.pop_back();
    if (open_factors_.size() > limits::kNesting) {
      throw ParseFailure{.token = getCurrentToken()->getTokenIndex(), .too_deep = true};
    }
    open_factors_.push_back(&factor);
  }

  std::vector<antlr4::tree::ParseTree*> open_factors_;
};

/// One text and its lexer, which its tokens refer to.
class Reader {
 public:
  Reader(const SourceFile& source, Diagnostics& diagnostics)
      : diagnostics_(diagnostics),
        file_(add_model_text(source, diagnostics)),
        characters_(diagnostics.text(file_)),
        lexer_(&characters_) {}

  int file() const { return file_; }
  Tokens tokens() { return read_tokens(lexer_, file_, diagnostics_); }

  /// Calls `use(parser, builder)` on the tokens. After a mistake, reports it and adds their words to `unparsed`.
  template <class Use>
  void parse(Tokens tokens, std::set<std::string>& unparsed, const Use& use) {
    antlr4::ListTokenSource source(std::move(tokens));
    antlr4::CommonTokenStream stream(&source);
    stream.fill();
    GuardedParser parser(&stream);
    AstBuilder builder(file_, diagnostics_);
    try {
      use(parser, builder);
    } catch (const ParseFailure& failure) {
      for (const Token* token : stream.getTokens()) {
        if (is_name(token->getType())) unparsed.insert(token->getText());
      }
      report_syntax_error(failure, stream.getTokens(), file_, diagnostics_);
    }
  }

 private:
  Diagnostics& diagnostics_;
  int file_;
  Utf8Stream characters_;
  FitLexer lexer_;
};

/// Parses the text of a command-line argument, in which line ends mean nothing.
template <class Result, class Build>
std::optional<Result> parse_argument(const SourceFile& source, Diagnostics& diagnostics, const Build& build) {
  Reader reader(source, diagnostics);
  Tokens tokens = reader.tokens();
  std::erase_if(tokens, [](const auto& token) { return token->getType() == FitLexer::NEWLINE; });
  std::optional<Result> result;
  if (tokens.empty()) {
    diagnostics.error({reader.file()}, "this is empty; give a number or a formula");
    return result;
  }
  std::set<std::string> unparsed;
  reader.parse(std::move(tokens), unparsed,
               [&](FitParser& parser, AstBuilder& builder) { result = build(parser, builder); });
  return result;
}

}  // namespace

ast::File parse_file(const SourceFile& source, Diagnostics& diagnostics) {
  Reader reader(source, diagnostics);
  ast::File result;
  std::vector<Tokens> statements = split_statements(reader.tokens());
  if (!statements.empty() && !begins_statement(statements.front().front()->getType())) {
    refuse_other_text_formats(reader.file(), diagnostics);
  }
  for (Tokens& statement : statements) {
    reader.parse(std::move(statement), result.unparsed_words,
                 [&](FitParser& parser, AstBuilder& builder) { builder.add_statement(*parser.statement(), result); });
  }
  return result;
}

std::optional<ast::Expression> parse_formula(const std::string& origin, const std::string& text,
                                             Diagnostics& diagnostics) {
  return parse_argument<ast::Expression>({origin, text}, diagnostics, [](FitParser& parser, AstBuilder& builder) {
    return builder.formula(*parser.formula());
  });
}

std::optional<ast::Definition> parse_assignment(const std::string& origin, const std::string& text,
                                                Diagnostics& diagnostics) {
  return parse_argument<ast::Definition>({origin, text}, diagnostics, [](FitParser& parser, AstBuilder& builder) {
    return builder.assignment(*parser.assignment());
  });
}

}  // namespace hullfit
