#include "compiler/syntax/syntax_errors.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "compiler/syntax/limits.h"
#include "compiler/syntax/statements.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using antlr4::Token;
using L = FitLexer;
using P = FitParser;

struct Hint {
  std::string_view written;
  std::string_view advice;
};

constexpr std::string_view kUseHash = "a comment starts with '#'";
constexpr std::string_view kUseQuotes = "put text between plain double quotes, as in \"data.csv\"";
constexpr std::string_view kUseMinus = "write a minus sign as '-'";
constexpr Hint kForeignSigns[] = {
    {"==", "write equality with a single '='"},
    {":=", "write a definition with '='"},
    {"!=", "write 'not a = b'"},
    {"<>", "write 'not a = b'"},
    {"≠", "write 'not a = b'"},
    {"=>", "write '>='"},
    {"=<", "write '<='"},
    {"&&", "write 'and'"},
    {"&", "write 'and'"},
    {"||", "write 'or'"},
    {"|", "write abs(x) for a magnitude, and 'or' between conditions"},
    {"!", "write 'not' to negate a condition; there is no factorial"},
    {"?", "write 'if condition then x else y'"},
    {"//", kUseHash},
    {"/*", kUseHash},
    {"'", kUseQuotes},
    {"“", kUseQuotes},
    {"”", kUseQuotes},
    {"„", kUseQuotes},
    {"‘", kUseQuotes},
    {"–", kUseMinus},
    {"—", kUseMinus},
    {"²", "write a square as x^2"},
    {"³", "write a cube as x^3"},
    {"√", "write sqrt(x)"},
    {"÷", "write '/'"},
    {"°", "angles are in radians, so write 30*pi/180 for 30 degrees"},
    {"∞", "every number must be finite, so write a large one such as 1e6"},
    {"~", "write an equation with '='"},
    {"$", "a column's position is written as $3, and its name needs no '$'"},
    {"\\", "to continue a statement, end the line with an operator or leave a '(' open"},
    {".", "write functions without a prefix, as in exp(x), and a column such as `a.b` between backquotes"},
};

/// The right form of what was being parsed.
constexpr std::pair<std::size_t, std::string_view> kForms[] = {
    {P::RuleRange, "[lo, hi]"},
    {P::RuleUnit, "unit \"m/s\""},
    {P::RuleSettings, "with name value, name value"},
    {P::RuleBinding, "y = column +- error"},
    {P::RuleItem, "where t > 0, or label column"},
    {P::RuleParam, "param a in [0, 10]"},
    {P::RuleConstant, "const g = 9.81, const g = 9.81 +- 0.01, or const g in [9.80, 9.82]"},
    {P::RuleLet, "let k = 1/tau"},
    {P::RuleFunction, "fn f(x, a) = a*x^2"},
    {P::RuleImports, "import peaks, or import \"my.fit\""},
    {P::RuleRequire, "require a < b"},
    {P::RuleDerive, "derive half_life = tau*log(2)"},
    {P::RuleData, "data d from \"file.csv\" { x = time; y = volts +- 0.1 }"},
    {P::RuleFit, "fit d: y = a*x + b"},
    {P::RuleAssignment, "x=[1,2]"},
};

constexpr std::pair<std::size_t, std::string_view> kTokenNames[] = {
    {L::NAME, "a name"},     {L::TEXT, "text in double quotes"},
    {L::EQUAL, "'='"},       {L::IN, "'in'"},
    {L::FROM, "'from'"},     {L::THEN, "'then'"},
    {L::ELSE, "'else'"},     {L::COLON, "':'"},
    {L::COMMA, "','"},       {L::OPEN, "'('"},
    {L::CLOSE, "')'"},       {L::OPEN_RANGE, "'['"},
    {L::CLOSE_RANGE, "']'"}, {L::OPEN_BLOCK, "'{'"},
    {L::CLOSE_BLOCK, "'}'"}, {L::UNIT, "'unit'"},
};

bool is_opener(std::size_t type) { return type == L::OPEN || type == L::OPEN_RANGE || type == L::OPEN_BLOCK; }
bool is_closer(std::size_t type) { return type == L::CLOSE || type == L::CLOSE_RANGE || type == L::CLOSE_BLOCK; }
bool ends_value(std::size_t type) { return is_name(type) || type == L::NUMBER || type == L::CLOSE; }
bool begins_value(std::size_t type) { return is_name(type) || type == L::NUMBER || type == L::OPEN; }

bool is_fortran_exponent(std::string_view word) {
  return word.size() > 1 && (word[0] == 'd' || word[0] == 'D') &&
         word.find_first_not_of("0123456789", 1) == std::string_view::npos;
}

struct Explanation {
  const Token* at;
  std::string message;
};

/// Finds the likely cause of a failure, trying the most specific causes first.
class Explainer {
 public:
  Explainer(const ParseFailure& failure, const std::vector<Token*>& tokens)
      : failure_(failure),
        tokens_(tokens),
        found_(tokens[failure.token]),
        previous_(failure.token > 0 ? tokens[failure.token - 1] : found_),
        type_(found_->getType()) {}

  Explanation explain() const {
    for (const auto cause :
         {&Explainer::too_deep, &Explainer::other_habit, &Explainer::foreign_sign, &Explainer::not_a_statement,
          &Explainer::unbalanced, &Explainer::misplaced, &Explainer::missing_operator}) {
      if (auto explanation = (this->*cause)()) return *explanation;
    }
    return mismatch();
  }

 private:
  using Cause = std::optional<Explanation>;

  bool inside(std::size_t rule) const { return std::ranges::count(failure_.rules, rule) > 0; }
  bool expects(std::size_t type) const { return failure_.expected.contains(type); }
  bool at_line_end() const {
    return type_ == Token::EOF || type_ == L::NEWLINE || (type_ == L::CLOSE_BLOCK && found_ != previous_);
  }
  bool statement_has(std::size_t type) const {
    return std::any_of(tokens_.begin(), tokens_.begin() + failure_.token,
                       [&](Token* t) { return t->getType() == type; });
  }
  std::string found() const { return in_quotes(found_->getText()); }
  Explanation here(std::string message) const { return {found_, std::move(message)}; }

  /// Statements that are begun as in other fitting programs.
  Cause other_habit() const {
    const std::string text = found_->getText();
    if (tokens_[0]->getType() == L::PARAM && expects(L::IN) && (type_ == L::EQUAL || at_line_end())) {
      return Explanation{
          previous_,
          fmt::format("a parameter needs a range to search, not a starting value: write 'param {} in [lo, hi]'",
                      excerpt(previous_->getText()))};
    }
    if (expects(L::COLON) && type_ == L::EQUAL) {
      return Explanation{previous_, "name the data before the equation, as in 'fit d: y = a*x + b'"};
    }
    if (text == "." && inside(P::RuleRange)) return here("separate the bounds with a comma, as in [0, 10]");
    if ((text == "." || text == "/") && tokens_[0]->getType() == L::IMPORT) {
      return here("put a file's name in double quotes, as in import \"my.fit\"");
    }
    if (previous_->getType() == L::NUMBER && previous_->getStopIndex() + 1 == found_->getStartIndex() &&
        is_fortran_exponent(text)) {
      return here("write a power of ten with 'e', as in 1.5e3, and a product with '*'");
    }
    return {};
  }

  Cause too_deep() const {
    if (!failure_.too_deep) return {};
    return here(fmt::format("this formula is nested too deeply; the limit is {} levels, so name its parts with 'let'",
                            limits::kNesting));
  }

  Cause foreign_sign() const {
    if (type_ == L::UNCLOSED_QUOTE) {
      return here(fmt::format("the closing {} is missing from this line", found_->getText().front()));
    }
    if (type_ != L::STRAY && type_ != L::FOREIGN_OPERATOR) return {};
    const auto* hint = std::ranges::find(kForeignSigns, found_->getText(), &Hint::written);
    if (hint != std::end(kForeignSigns)) return here(fmt::format("{} cannot be used here; {}", found(), hint->advice));
    const std::string text = found_->getText();
    std::string_view character = text;
    return here(fmt::format("the character {} (U+{:04X}) has no meaning in a model; remove it", found(),
                            static_cast<unsigned>(take_character(character))));
  }

  Cause not_a_statement() const {
    if (failure_.token > 0 || !inside(P::RuleStatement)) return {};
    if (is_closer(type_)) return {};
    if (type_ == L::PERCENT || type_ == L::SEMICOLON) return here(fmt::format("unexpected {}; {}", found(), kUseHash));
    if (type_ == L::WHERE || type_ == L::LABEL) return here(found() + " belongs between the { } of a data block");
    if (type_ >= L::PLUS && type_ <= L::POWER) {
      return here(fmt::format(
          "a line cannot begin with {0}; to continue a formula, put the {0} at the end of the line before", found()));
    }
    const std::size_t next = tokens_[1]->getType();
    if (next == L::IN)
      return here(fmt::format("to declare an unknown, write 'param {} in [lo, hi]'", found_->getText()));
    if (next == L::EQUAL) {
      return here(
          fmt::format("this line needs a keyword: 'const {0} = ...' for a known number, 'let {0} = ...' to name a "
                      "formula, or 'fit DATA: {0} = ...' to fit it",
                      found_->getText()));
    }
    const std::vector<std::string> keywords{"param", "const", "let",     "fn",    "import",
                                            "data",  "fit",   "require", "derive"};
    return here(fmt::format("a statement cannot begin with {}; it begins with {}{}", found(), alternatives(keywords),
                            did_you_mean(found_->getText(), keywords)));
  }

  Cause unbalanced() const {
    std::vector<const Token*> open;
    for (std::size_t i = 0; i < failure_.token; ++i) {
      if (is_opener(tokens_[i]->getType())) open.push_back(tokens_[i]);
      if (is_closer(tokens_[i]->getType())) open.pop_back();
    }
    const bool in_brackets = !open.empty() && open.back()->getType() != L::OPEN_BLOCK;
    if (is_closer(type_) && (type_ == L::CLOSE_BLOCK ? open.empty() : !in_brackets) && !expects(L::NUMBER)) {
      return here(fmt::format("this {} closes nothing; remove it, or add the opening bracket", found()));
    }
    const bool wants_closer = expects(L::CLOSE) || expects(L::CLOSE_RANGE);
    const bool ran_on = found_->getLine() > previous_->getLine() || type_ == L::WITH || is_closer(type_);
    if (open.empty() || (type_ != Token::EOF && !(wants_closer && ran_on))) return {};
    const std::string opener = open.back()->getText();
    const char closer = opener == "(" ? ')' : opener == "[" ? ']' : '}';
    return Explanation{open.back(), fmt::format("this '{}' is never closed; add the matching '{}'", opener, closer)};
  }

  Cause misplaced() const {
    const bool fit_options = inside(P::RuleFit) || tokens_[0]->getType() == L::FIT;
    if (type_ == L::PLUS_MINUS && !inside(P::RuleData)) {
      return here(
          found() +
          " gives an error bar to a measurement in a data block, or to a constant, as in 'const g = 9.81 +- 0.01'; "
          "to add a negative number write 'a + (-b)'");
    }
    if (type_ >= L::LESS && type_ <= L::GREATER && type_ != L::EQUAL && fit_options) {
      return here("a fit needs an equation with '='; state inequalities with 'require'");
    }
    if (type_ == L::EQUAL && statement_has(L::WITH) && is_name(previous_->getType()) && !statement_has(L::OPEN_BLOCK)) {
      return here("an option takes its value without '=', as in 'with quorum 17'");
    }
    if (type_ == L::WITH && tokens_[0]->getType() == L::DATA && statement_has(L::OPEN_BLOCK)) {
      return here("a table's options go before the '{', as in: data d from \"f.txt\" with skip 3 { ... }");
    }
    if (type_ == L::COMMA && previous_->getType() == L::NUMBER && tokens_[failure_.token + 1]->getType() == L::NUMBER) {
      return here("unexpected ','; in a model, decimals are written with a point, as in 1.5");
    }
    if (type_ == L::SEMICOLON && expects(Token::EOF))
      return here("remove this ';' and give each statement its own line");
    if (previous_->getType() == L::PERCENT && begins_value(type_) && !statement_has(L::WITH)) {
      return Explanation{previous_, "'%' marks a percentage, as in 'y +- 2%'; it is not a remainder or a comment"};
    }
    if (is_reserved(type_) && expects(L::NAME) && tokens_[failure_.token + 1]->getType() != L::OPEN_RANGE) {
      return here(fmt::format("{} is a word of the language, so it cannot be a name{}", found(),
                              inside(P::RuleData) ? "; put a column of that name between backquotes" : ""));
    }
    return {};
  }

  Cause missing_operator() const {
    if (!begins_value(type_) || found_ == previous_) return {};
    const bool after_formula = expects(Token::EOF) || expects(L::CLOSE) || expects(L::CLOSE_BLOCK) ||
                               inside(P::RuleEquation) || inside(P::RulePrimary);
    if (tokens_[0]->getType() == L::PARAM && !inside(P::RuleRange) && after_formula) {
      return here(fmt::format("a range may be followed by 'resolution' or 'unit \"text\"', not by {}{}", found(),
                              did_you_mean(found_->getText(), std::vector<std::string>{"resolution", "unit"})));
    }
    const bool after_options = statement_has(L::WITH) && (expects(Token::EOF) || expects(L::OPEN_BLOCK));
    if (after_options && is_name(type_))
      return here("a ',' is missing before " + found() + "; options are separated by commas");
    if (!after_formula || !ends_value(previous_->getType()) || tokens_[0]->getType() == L::IMPORT) return {};
    if (inside(P::RuleFunction) && !inside(P::RuleExpression)) return {};
    if (inside(P::RuleRange)) return {};
    const bool in_bindings = inside(P::RuleData) && is_name(previous_->getType());
    return here(fmt::format("an operator is missing before {}; write a product with '*', as in 2*x{}", found(),
                            in_bindings ? ", and a column name with spaces between backquotes, as in `time (s)`" : ""));
  }

  std::string expectation() const {
    if (expects(L::NUMBER)) return "a number or a formula";
    std::vector<std::string> names;
    for (const auto& [type, name] : kTokenNames) {
      if (expects(type) && !(type == L::UNIT && expects(L::NAME))) names.emplace_back(name);
    }
    return names.empty() ? "the end of the line" : alternatives(names);
  }

  std::string form() const {
    if (inside(P::RuleFactor) && !inside(P::RuleRange)) {
      return expects(L::THEN) || expects(L::ELSE) ? "; the form is: if x < 0 then a else b" : "";
    }
    for (const auto& [rule, example] : kForms) {
      if (inside(rule)) return fmt::format("; the form is: {}", example);
    }
    return "";
  }

  Explanation mismatch() const {
    if (!at_line_end()) return here(fmt::format("expected {}, but found {}{}", expectation(), found(), form()));
    return {previous_, fmt::format("expected {} after {}{}", expectation(), in_quotes(previous_->getText()), form())};
  }

  const ParseFailure& failure_;
  const std::vector<Token*>& tokens_;
  const Token* found_;
  const Token* previous_;
  std::size_t type_;
};

}  // namespace

void report_syntax_error(const ParseFailure& failure, const std::vector<Token*>& tokens, int file,
                         Diagnostics& diagnostics) {
  Explanation explanation = Explainer(failure, tokens).explain();
  diagnostics.error(location_of(*explanation.at, file), std::move(explanation.message));
}

}  // namespace hullfit
