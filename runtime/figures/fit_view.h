#pragma once

#include <string>
#include <vector>

#include "runtime/analysis/result.h"
#include "runtime/figures/marks.h"

namespace hullfit {

/// How one equation of a fit is best drawn. Variables are indices into the description's.
struct EquationView {
  enum class Kind : std::uint8_t {
    Constant,    ///< `up` is a formula of the parameters alone.
    Curve,       ///< `up` is a formula of `across`.
    Comparison,  ///< `up` is a formula of several variables.
    Density,     ///< The formula is the probability density of `across`.
    Plane,       ///< An implicit equation of `across` and `up`.
  };

  Kind kind = Kind::Curve;
  Equation equation;
  NodeId formula = kNoNode;
  int up = -1;
  int across = -1;
};

/// What the figures and the table of one fit show of its rows. They are seen from the first cluster or, if there is
/// no solution, from the nearest miss.
class FitView {
 public:
  FitView(const Result& result, std::size_t fit);

  Bar bar(int variable, std::size_t row) const;
  /// The name of the variable's column if it has one, since that is where tables keep their units.
  std::string name_of_variable(int variable) const;
  /// "the best point", "the mean" or "the nearest miss".
  std::string name_of_point() const;
  MarkNames mark_names() const;
  const FitOptions& options() const { return result.model().fits[fit].options; }
  std::size_t size() const { return data.size(); }

  const Result& result;
  std::size_t fit;
  const DataSet& data;
  std::vector<EquationView> equations;  ///< Those that can be drawn.
  std::vector<double> point;            ///< Empty if there is none.
  Residuals residuals;                  ///< Without values if there is no point.
  std::vector<bool> outliers;           ///< The cluster's, or the rows that the nearest miss does not hit.
};

}  // namespace hullfit
