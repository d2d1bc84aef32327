#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/draft/formula.h"
#include "compiler/draft/request.h"
#include "compiler/draft/table_columns.h"

namespace hullfit {

/// A name of the formula that stands for a column: one line of the data block.
struct DraftBinding {
  std::string name;
  std::string value;
  std::string bar;                    ///< What follows `+-`; empty for none.
  std::optional<std::size_t> column;  ///< None if the value is the user's own formula.
  bool is_guessed = false;            ///< The column was not chosen by its name.
  bool is_bar_guessed = false;
  bool has_dates = false;
};

/// Decides which names are columns: by the user's choice, then by name, then by custom. Throws `InputError`.
std::vector<DraftBinding> bind_names(const TypedFormula& formula, const TableColumns& columns,
                                     const FitRequest& request);

/// Throws the `InputError` that asks which column is which.
[[noreturn]] void fail_to_bind(const std::string& cause, const TableColumns& columns);

}  // namespace hullfit
