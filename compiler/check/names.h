#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "compiler/check/modules.h"

namespace hullfit {

/// The leaves of the names that a data block binds.
using BoundNames = std::map<std::string, NodeId>;

/// Where a formula stands, which decides what its names mean.
struct Scope {
  Module* module = nullptr;
  const ast::Definition* function = nullptr;  ///< In the body of this function.
  const BoundNames* bound = nullptr;          ///< In a `fit` or a `where`.
  int data = -1;                              ///< In this data block, where any name may be a column.

  /// The position of the function's argument of this name, or -1.
  int argument(const std::string& name) const;
  /// Whether the call is the `first(column)` of data blocks, which a function of that name hides.
  bool means_first_row(const ast::Term& call) const;
  bool binds(const std::string& name) const { return bound != nullptr && bound->contains(name); }
};

/// What a formula's place in its statement allows it to be.
enum class Expect : std::uint8_t { Number, Condition, NumberOrPercent, ErrorBar };

/// A use of a declared name.
struct Reference {
  Symbol* symbol;
  Location where;
};

/// Checks what needs no values: that names exist, that calls have their arguments, and that numbers, conditions and
/// text each stand where they can.
class NameChecker {
 public:
  NameChecker(Modules& modules, Diagnostics& diagnostics) : modules_(modules), diagnostics_(diagnostics) {}

  /// Whether the formula is sound. Adds the declared names that it uses to `references`.
  bool check(const ast::Expression& formula, const Scope& scope, Expect expect, std::vector<Reference>& references);

 private:
  bool check_term(const ast::Term& term, const Scope& scope, std::vector<Reference>& references);
  bool check_name(const ast::Term& name, const Scope& scope, std::vector<Reference>& references);
  bool check_call(const ast::Term& call, const Scope& scope, std::vector<Reference>& references);
  bool refer(const ast::Term& term, const std::vector<Symbol*>& found, std::vector<Reference>& references);
  bool report_unknown(const ast::Term& term, const Scope& scope);
  bool refuse(const ast::Term& term, std::string message);

  Modules& modules_;
  Diagnostics& diagnostics_;
};

}  // namespace hullfit
