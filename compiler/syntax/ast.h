#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "compiler/syntax/diagnostics.h"
#include "runtime/model/description.h"

/// The syntax tree: what a file says, with no name resolved.
namespace hullfit::ast {

struct Word {
  std::string text;
  Location where;
};

struct Term {
  enum class Kind : std::uint8_t {
    Number,
    Text,
    Name,
    QuotedColumn,  ///< `time (s)`
    ColumnNumber,  ///< $3, or $row
    Call,          ///< `text` names the function
    Operation,     ///< `op`; `a > b` is already `b < a`
    Range,         ///< [lo, hi]
    Pair,          ///< (below, above)
    Percent,
  };

  Kind kind = Kind::Number;
  std::string text;  ///< Without quotes or dollar sign.
  Location where;
  std::vector<int> operands;
  Op op = Op::Number;

  bool may_be_column() const { return kind == Kind::Name || kind == Kind::QuotedColumn || kind == Kind::ColumnNumber; }
  bool is_row_number() const { return kind == Kind::ColumnNumber && text == "row"; }
};

/// A tree stored as a list, operands before their users and the root last. A sum of thousands of terms is as deep as
/// it is long, so passes loop over the list instead of recursing.
struct Expression {
  std::vector<Term> terms;
  Location where;

  const Term& root() const { return terms.back(); }
  bool is_word(std::string_view word) const { return root().kind == Term::Kind::Name && root().text == word; }
};

struct Range {
  Expression lo;
  Expression hi;
  Location where;
};

/// A statement that gives a name a meaning in formulas.
struct Definition {
  enum class Kind : std::uint8_t { Param, Const, Let, Fn, Derive };

  Kind kind = Kind::Param;
  Word name;
  std::vector<Word> arguments;
  /// A `param` has a range, a `const` one of the two, and the others a value.
  std::optional<Expression> value;
  std::optional<Range> range;
  std::optional<Expression> sd;  ///< Of a measured `const`.
  std::optional<Expression> resolution;
  std::optional<std::string> unit;
};

struct Import {
  Word name;
  bool is_file = false;
};

/// One option after `with`.
struct Setting {
  Word name;
  std::optional<Expression> value;
};

struct Binding {
  Word name;
  Variable::Kind kind = Variable::Kind::Exact;
  std::optional<Expression> value;
  std::optional<Expression> bar;
  std::optional<Range> range;
};

struct Data {
  Word name;
  Word source;  ///< The path or the table.
  bool is_inline = false;
  std::vector<Setting> settings;
  std::vector<Binding> bindings;
  std::vector<Expression> filters;
  std::vector<Term> labels;
};

struct Equation {
  Expression left;
  std::optional<Expression> right;  ///< None for a density.
};

struct Fit {
  Word data;
  std::vector<Equation> equations;
  std::vector<Setting> settings;
  Location where;
};

struct File {
  std::vector<Import> imports;
  std::vector<Definition> definitions;
  std::vector<Data> data;
  std::vector<Fit> fits;
  std::vector<Expression> requirements;
  /// The words of statements that could not be parsed. Any of them may have been meant as a declaration.
  std::set<std::string> unparsed_words;
};

/// The word that begins such a statement.
std::string_view keyword(Definition::Kind kind);

/// One statement a line, with formulas in prefix form: `(add (mul a x) b)`.
std::string to_string(const File& file);

}  // namespace hullfit::ast
