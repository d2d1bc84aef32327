#pragma once

#include <string_view>

#include "runtime/model/description.h"

namespace hullfit {

/// As it is written after `method`.
constexpr std::string_view name_of(Method method) {
  switch (method) {
    case Method::Hits: return "hits";
    case Method::LeastSquares: return "least_squares";
    case Method::Poisson: return "poisson";
    case Method::Likelihood: return "likelihood";
  }
  return {};
}

}  // namespace hullfit
