#pragma once

#include <map>
#include <string>
#include <vector>

namespace hullfit {

/// The user's formula, before it is known what its names stand for. Lists are in the order of first use.
struct TypedFormula {
  std::string left;  ///< Empty for a density.
  std::string right;
  std::vector<std::string> names;
  std::vector<std::string> left_names;
  std::vector<std::string> functions;
  /// The names inside a function or a power, from which nothing is subtracted: where their zero lies matters.
  std::vector<std::string> needing_origin;
  std::vector<std::string> bases;  ///< The names that are raised to a power.

  /// The only name on the left, or nothing.
  std::string measured() const { return left_names.size() == 1 ? left_names.front() : ""; }
};

/// Without '=', the text is the right side of "y =", unless it `is_density`. Throws `InputError`.
TypedFormula read_formula(const std::string& text, bool is_density);

/// Whether the text could name something in a model.
bool is_plain_name(const std::string& text);

/// The text with each whole word that is `name` replaced.
std::string with_name_replaced(const std::string& text, const std::string& name, const std::string& replacement);

}  // namespace hullfit
