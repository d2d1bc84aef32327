#pragma once

#include <span>
#include <vector>

#include "runtime/data/data_set.h"
#include "runtime/data/numbers.h"
#include "runtime/model/description.h"

namespace hullfit {

struct BoundRows {
  DataSet data;
  std::size_t table_rows = 0;
  std::size_t incomplete_rows = 0;
  std::vector<std::size_t> numeric_columns;  ///< Those of the table that were read as numbers.
};

/// Evaluates the block's `where`, `label` and bindings on every row of its table.
BoundRows bind_rows(const Description& model, std::size_t block, const Table& table, const NumberReader& numbers,
                    std::span<const Interval> constants);

}  // namespace hullfit
