#pragma once

#include <span>
#include <string>

#include "runtime/data/data_set.h"
#include "runtime/data/data_source.h"
#include "runtime/model/description.h"

namespace hullfit {

/// Reads the table of a data block and evaluates its bindings on the rows that `where` keeps.
/// Throws `InputError` for a table that is unreadable or ambiguous, for a bad cell or row, and if no row is left.
DataSet load_data(const Description& model, std::size_t block, const DataSource& source,
                  std::span<const Interval> constants);

struct DescribedData {
  DataSet data;
  /// Terminal-safe lines for people: the layout that was detected, and the first and last rows as they were read.
  std::string description;
};

/// `load_data`, which also tells how the table was read.
DescribedData load_and_describe_data(const Description& model, std::size_t block, const DataSource& source,
                                     std::span<const Interval> constants);

}  // namespace hullfit
