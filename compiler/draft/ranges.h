#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "compiler/draft/draft.h"
#include "compiler/draft/roles.h"
#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

/// The ranges of a draft's parameters, from search to search. Those that the user gave never change.
class RangeChoice {
 public:
  /// Starts with ranges for a first look: of either sign, and far beyond what each parameter's role suggests.
  RangeChoice(const Draft& draft, SampledEquation equation);

  RangeTexts texts() const;
  bool are_all_given() const;

  /// Widens the ranges near whose ends the first look found its best point. Returns whether there were any.
  bool widen_look(const Cluster& best);
  /// Gives the factors of exponentials vast positive ranges. Returns whether there were any.
  bool widen_factors();
  /// Takes the ranges for the proof: wide around this point, but without its mirror images and aliases.
  void settle_around(const Cluster& best);
  /// Widens the ranges that cut proved solutions off. Returns whether there were any.
  bool grow(std::span<const Cluster> clusters);

 private:
  struct Entry {
    std::string given;
    ParameterRole role;
    Interval range;
    Interval allowed = Interval::entire();  // beyond it lie only mirror images and aliases
    int growths = 0;
  };

  Interval without_overflow(Interval range, std::vector<double> point, std::size_t index) const;
  Interval grown_within_precision(Interval wider, std::vector<double> point, std::size_t index) const;

  SampledEquation equation_;
  std::vector<Entry> entries_;
};

}  // namespace hullfit
