#pragma once

#include <ranges>

#include "runtime/search/vocabulary/box.h"
#include "runtime/search/vocabulary/problem.h"
#include "tests/random/random.h"

namespace hullfit {

enum class Question : std::uint8_t { Hits, Cost };

/// A random model, with rows planted around a known point. It has one or two fits, each explicit or implicit and with
/// any kind of bar and method, and may have requirements, poles, partial domains and ranges in which it overflows.
/// All its data are exact doubles, and so are the limits that follow from them.
struct PlantedModel {
  /// `rows` is for each fit; 0 leaves it to chance.
  static PlantedModel make(Random& random, Question question, int rows = 0);

  Problem problem(const CompiledModel& compiled) const {
    return {.model = &compiled, .data = data, .rules = rules, .cost = cost};
  }
  /// Near the planted point at any scale, or anywhere in the ranges.
  Point sample(Random& random) const;
  /// Around `centre`, from a few units in the last place to the whole ranges.
  Box box_around(const Point& centre, Random& random) const;

  Description description;
  std::vector<DataSet> data;  ///< One for each fit.
  std::vector<FitRule> rules;
  CostRule cost;
  Point planted;
  Box ranges;
};

/// The correlation of neighbouring rows under a covariance. That of rows k apart is its k-th power.
inline constexpr double kNeighbourCorrelation = 0.5;

/// Needs no time to compile, and gives the same bits as generated code.
CompiledModel interpreted(Description description);

/// From 0 up to `count`, unless HULLFIT_SEEDS=FIRST:LAST asks for others.
std::ranges::iota_view<std::uint64_t, std::uint64_t> seeds_up_to(std::uint64_t count);

}  // namespace hullfit
