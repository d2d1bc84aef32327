#pragma once

#include <string>
#include <vector>

#include "runtime/model/description.h"

namespace hullfit {

/// A model that binds each of these columns, such as "y" or "$2", as an exact value. After "±", it is `+- given`.
inline Description plain_model(const std::vector<std::string>& columns, const TableOptions& options = {}) {
  const Place place{"m.fit", 1, 1};
  Description model;
  model.data.push_back({.name = "d", .options = options, .place = place});
  for (std::string name : columns) {
    Variable variable{.name = "v", .data = 0, .given = name.starts_with("±"), .place = place};
    if (variable.given) {
      variable.kind = Variable::Kind::Deviation;
      name.erase(0, std::string_view("±").size());
    }
    variable.value = model.graph.leaf(Op::Column, static_cast<int>(model.columns.size()));
    model.variables.push_back(variable);
    model.columns.push_back(name.starts_with('$') ? Column{.position = std::stoi(name.substr(1)), .place = place}
                                                  : Column{.name = name, .place = place});
  }
  return model;
}

}  // namespace hullfit
