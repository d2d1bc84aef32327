#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runtime/model/graph.h"

namespace hullfit {

/// A place in a model file, for messages about faults that only show at run time.
struct Place {
  std::string file;
  int line = 0;
  int column = 0;

  /// "file:line:column"
  std::string text() const { return file + ":" + std::to_string(line) + ":" + std::to_string(column); }
};

/// `const c = expr`. It stays a leaf in formulas, so that a compiled solver can be given another value.
struct Constant {
  std::string name;
  NodeId value = kNoNode;    ///< Of numbers and earlier constants.
  bool shapes_code = false;  ///< Its value was built into an exponent or an option, so only the compiler can set it.
  Place place;
};

struct Parameter {
  std::string name;
  NodeId lo = kNoNode;  ///< Of numbers and constants, like `hi` and `resolution`.
  NodeId hi = kNoNode;
  NodeId resolution = kNoNode;  ///< Optional.
  std::string unit;
  Place place;
  /// For `const l = measured +- sd`, of numbers and constants. Its range is then 10 standard deviations each way.
  NodeId measured = kNoNode;
  NodeId sd = kNoNode;

  bool is_measured() const { return measured != kNoNode; }
  /// Whether the range is written as a single value.
  bool is_fixed() const { return lo == hi; }
};

/// A name that a data block binds, a `const ... in [lo, hi]`, or one interval literal.
struct Variable {
  enum class Kind : std::uint8_t {
    Exact,      ///< `value`
    Deviation,  ///< `value +- (below, above)`, extended by the extension factor
    Within,     ///< `value within (below, above)`
    Limits,     ///< `in [below, above]`
  };

  std::string name;
  int data = -1;  ///< The data block; -1 for constants and literals, which are always `Limits`.
  Kind kind = Kind::Exact;
  /// Of numbers, constants and columns. A percentage is already multiplied out. A symmetric bar has `below == above`
  /// and must not be negative; the signs of a pair are ignored.
  NodeId value = kNoNode;
  NodeId below = kNoNode;
  NodeId above = kNoNode;
  bool given = false;    ///< `value` is a column whose cells carry the bar; `below` and `above` are absent.
  bool is_pair = false;  ///< Written as a pair `(below, above)`, even if both are the same expression.
  Place place;

  bool is_uncertain() const { return kind != Kind::Exact; }
};

/// A name inside a data block. Only the table can tell whether it is a column, and a column wins.
struct Column {
  int data = 0;
  std::string name;  ///< Empty when the column is given by position.
  int position = 0;  ///< From 1; 0 when the column is given by name.
  /// What the name means if the table has no such column: a constant expression or, in `where`, the `Variable` leaf
  /// of a bound name, which stands for its central value.
  NodeId otherwise = kNoNode;
  /// Set for `name = "text"` in `where`. The leaf is then 1 on rows whose cell is this text, and 0 on the others.
  std::optional<std::string> equals_text;
  Place place;
  bool is_row_number = false;  ///< `$row`, which has neither name nor position.
  bool is_first = false;       ///< Inside `first(...)`: the value in the first row used, on every row.
};

/// What the model says of a file's layout. Whatever is absent is detected.
struct TableOptions {
  std::optional<int> table;  ///< From 1.
  std::optional<int> skip;
  std::optional<std::string> separator;
  std::optional<std::string> decimal;
  std::optional<std::string> encoding;
  std::optional<std::string> sheet;
  std::optional<std::string> dates;  ///< The order of day, month and year: "dmy", "mdy" or "ymd".
};

struct DataBlock {
  std::string name;
  std::string path;                         ///< As written, relative to the model file.
  std::optional<std::string> inline_table;  ///< Instead of a path.
  int inline_line = 0;                      ///< The model's line on which the inline text starts.
  TableOptions options;
  NodeId where = kNoNode;  ///< Optional condition.
  int label = -1;          ///< Optional index into the columns.
  Place place;
};

/// `17` or `80%`.
struct RowCount {
  double amount = 0;
  bool is_percent = false;
};

enum class Method : std::uint8_t { Hits, LeastSquares, Poisson, Likelihood };

struct FitOptions {
  enum class Quorum : std::uint8_t { Unset, Majority, All, Best, Count };
  enum class Extension : std::uint8_t { Unset, Auto, Paper, Number };
  enum class Noise : std::uint8_t { Unknown, Normal };

  Quorum quorum = Quorum::Unset;
  RowCount quorum_count;
  Extension extension = Extension::Unset;
  Interval extension_number;
  Noise noise = Noise::Unknown;
  RowCount outliers;
  std::optional<double> confidence;  ///< Between 0 and 1.

  Method method = Method::Hits;
  bool is_scale_unknown = false;  ///< Asked for, or because no variable has a bar.
  std::optional<double> clip;
  std::optional<std::string> covariance;  ///< A path as written, relative to the model file.
  bool has_joint_limits = false;
};

/// Under `method poisson`, the count and then its mean. Under `method likelihood`, the density and then the number 0.
struct Equation {
  NodeId left = kNoNode;
  NodeId right = kNoNode;
};

struct Fit {
  int data = 0;
  std::vector<Equation> written;    ///< As the user wrote them, with functions and `let`s inlined.
  std::vector<Equation> rewritten;  ///< With the same solutions; a copy of `written` until the rewriter has run.
  FitOptions options;
  Place place;
};

struct Requirement {
  NodeId written = kNoNode;  ///< A condition.
  NodeId rewritten = kNoNode;
  Place place;
};

struct Derived {
  std::string name;
  NodeId written = kNoNode;
  NodeId rewritten = kNoNode;
  std::string unit;
  Place place;
};

struct SourceFile {
  std::string path;  ///< As opened; for a standard module, its name.
  std::string text;
  bool is_standard = false;
};

/// A checked model: everything about it but its data and its machine code. Lists are in the order of the source.
struct Description {
  Graph graph;
  std::vector<Constant> constants;
  std::vector<Parameter> parameters;
  std::vector<Variable> variables;
  std::vector<Column> columns;
  std::vector<DataBlock> data;
  std::vector<Fit> fits;
  std::vector<Requirement> requirements;
  std::vector<Derived> derived;
  std::vector<SourceFile> sources;  ///< The model, then its imports.
  /// The formulas as written and as rewritten, for people; empty if the rewriter has not run.
  std::string rewriting;

  /// A model does not mix hits with costs.
  bool minimises_cost() const { return !fits.empty() && fits.front().options.method != Method::Hits; }
};

template <class Declaration>
std::vector<std::string> names_of(const std::vector<Declaration>& declarations) {
  std::vector<std::string> names(declarations.size());
  std::ranges::transform(declarations, names.begin(), &Declaration::name);
  return names;
}

}  // namespace hullfit
