#pragma once

#include <array>
#include <vector>

#include "runtime/model/compiled_model.h"
#include "runtime/model/cost_formulas.h"
#include "runtime/model/linear_parts.h"

namespace hullfit {

/// A part of a formula that depends on no parameter and no uncertain variable, and so is computed before the search.
/// It is stored as lo, hi and, if it can be undefined, a `Definedness`.
struct Input {
  NodeId node = kNoNode;
  int offset = 0;
  bool has_flag = false;
};

enum Definedness : std::uint8_t { kDefined, kPartial, kEmpty };

/// An uncertain variable in a record. Its two limits are real numbers, each stored as an enclosure.
enum LimitField : std::uint8_t { kLowerOuter, kLowerInner, kUpperInner, kUpperOuter, kLimitFields };

struct UncertainInput {
  int variable = 0;
  int offset = 0;
  int step = -1;  ///< -1 for a variable that is only a band.
};

/// One operation of a kernel. The operands of `node` are earlier steps.
struct Step {
  enum class Kind : std::uint8_t { Number, Constant, Row, Parameter, Uncertain, Operation };

  Kind kind = Kind::Operation;
  Node node;
  Interval number;
  Input input;
  int jump = 0;             ///< The number, from 1, of the pole or jump that the step has; 0 for none.
  bool in_formula = false;  ///< As opposed to being needed for derivatives only.
  std::array<bool, 2> is_used_by{true, true};  ///< For each kind of kernel.
};

/// "The formula's value lies in the band, for some value of the free variables."
struct Clause {
  struct FreeVariable {
    int uncertain = 0;   ///< Index into `TestPlan::uncertain`.
    int slope = 0;       ///< The step of the formula's derivative.
    int curvature = -1;  ///< The step of its second derivative, where the formula is quadratic in the variable.
  };

  int formula = 0;
  int band_offset = -1;  ///< Of the variable that is the band, or -1 if it is `fixed_band`.
  Interval fixed_band;
  /// The formula is a quotient with parameters below the line, and its band a variable; there are no free ones.
  bool is_quotient = false;
  std::vector<FreeVariable> free;
  std::vector<int> witness_steps;  ///< The formula's steps that depend on free variables.
  int group = 0;                   ///< Clauses that are linked by free variables have the same.
};

/// The fields that begin a term: its range and a `Definedness`; then for a deviance the count, and for a term with a
/// divisor the share of its value that the columns may have lost. Its columns follow.
enum TermField : std::uint8_t { kValueLo, kValueHi, kValueFlag, kCountLo, kCountHi, kLostShare = kCountLo };

/// What a kernel of a cost writes of one formula, on each row.
///
/// A natural kernel's columns are estimates of the derivatives, one field each. A linear kernel's are the formula's
/// `LinearParts`: a lower bound, an upper bound, and a slope for each of `axes`. The part lies between the bounds
/// plus `slopes . t`, wherever it is defined.
///
/// A square N/D is at least that of N/max|D|, which is far more nearly linear, and has no pole. On each row a linear
/// kernel describes whichever of the two it expects to prove more.
struct Term {
  struct Column {
    int parameter = kOffset;
    int step = 0;
    int field = 0;
    std::vector<int> axes;
    int cleared = -1;  ///< The step of the same part of N, if the term has a divisor.
  };

  /// The `Growth` of a column of a linear kernel. The ranges of its steps follow the term's `size` fields.
  struct Exponential {
    std::size_t column = 0;
    std::array<int, 4> steps{};  ///< Position, rate, factor and addend.
  };

  Loss loss = Loss::Square;
  int value = 0;  ///< A step, like `count`.
  int count = -1;
  int divisor = -1;
  std::vector<Column> columns;
  std::vector<Exponential> exponentials;
  int field = 0;  ///< Its first in a row.
  int size = 0;

  int field_of_exponential(std::size_t index) const { return size + 8 * static_cast<int>(index); }
};

/// How the rows of one fit are tested. A requirement is tested like a fit with one row.
/// The compiler and the runtime each derive the plan from the description, and so agree on the layout of records.
struct TestPlan {
  int parameter_count = 0;
  Graph graph;  ///< The description's, extended by the nodes that inputs name.
  std::vector<Input> constant_inputs;
  std::vector<Input> row_inputs;
  std::vector<UncertainInput> uncertain;
  int constants_size = 0;
  int record_size = 0;

  std::vector<Step> steps;
  std::vector<int> box_steps;       ///< The same on every row.
  std::vector<int> row_steps;       ///< The others that depend on no free variable.
  std::vector<int> variable_steps;  ///< The rest, but for the free variables themselves.
  std::vector<Clause> clauses;
  int jump_count = 0;
  int strip_count = 0;  ///< One for a clause without free variables; else a lower and an upper one.

  /// For each parameter: whether it appears at all, and whether other than as a term with a known coefficient.
  std::vector<bool> uses_parameter;
  std::vector<bool> is_nonlinear_in;
  /// Whether plain intervals give exact ranges over boxes, because no parameter is repeated.
  bool is_single_use = true;

  /// A cost has terms, for each kind of kernel, in place of clauses.
  std::array<std::vector<Term>, 2> terms;
  /// Under a cost, the place of each parameter's slope in an affine form; -1 for a linear one. Parameters that never
  /// meet in a column share a place, as in Curtis, Powell and Reid's estimates of sparse Jacobians.
  std::vector<int> slots;

  const std::vector<Term>& terms_of(KernelKind kind) const { return terms[static_cast<int>(kind)]; }
  bool is_cost() const { return !terms.front().empty(); }
  /// The most slopes that an affine form has.
  int slope_count() const { return is_cost() ? std::ranges::max(slots) + 1 : parameter_count; }
  /// The `Lanes` that a kernel writes for one row.
  int output_size(KernelKind kind) const;
  bool has_free_variables() const { return strip_count > std::ssize(clauses); }
  /// Whether a row says only that one formula, of exact inputs, lies in a band.
  bool is_one_band() const { return clauses.size() == 1 && clauses.front().band_offset >= 0 && !has_free_variables(); }
};

inline std::size_t test_count(const Description& model) { return model.fits.size() + model.requirements.size(); }

/// The tests are the fits, then the requirements.
TestPlan plan_test(const Description& model, std::size_t test);

}  // namespace hullfit
