#pragma once

#include <span>
#include <string>
#include <vector>

#include "compiler/draft/bindings.h"

namespace hullfit {

/// A model for a formula and a table, complete but for its ranges.
struct Draft {
  FitRequest request;
  std::string equation;
  std::vector<std::string> imports;
  std::vector<std::string> parameters;
  std::vector<DraftBinding> bindings;
  bool has_only_relative_bars = false;
  std::size_t rows = 0;
  std::vector<std::string> columns;  ///< All that the table has, as a model spells them.
  std::string label;                 ///< A column of text, if there is one.
  std::string group_column;          ///< For `by`, with its texts.
  std::vector<std::string> groups;
  std::string where;               ///< Empty for all rows.
  std::vector<std::string> hints;  ///< Sentences on a formula that may not be what the user wants.
};

/// Finds the table as the model will find it, and gives each name its meaning. Throws `InputError`.
Draft draft_model(const FitRequest& request);

/// The draft for the rows of one of its groups.
Draft draft_of_group(Draft draft, const std::string& group);

/// A range for each parameter, such as "[0, 10]".
using RangeTexts = std::vector<std::string>;

/// The model's source, with comments for someone who will edit it.
SourceFile model_source(const Draft& draft, const RangeTexts& ranges);

/// Describes the model, with stand-ins for the ranges. Throws `InputError`.
Description check_draft(const Draft& draft);

/// For an error in the model: the user has seen no such file, and each message shows its line anyway.
std::string without_line_numbers(std::string message, const Draft& draft);

/// What the user should check: the hints, and each column that was guessed, taken for a bar, or read as dates.
std::vector<std::string> binding_notes(const Draft& draft);

}  // namespace hullfit
