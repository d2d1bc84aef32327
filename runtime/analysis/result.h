#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/analysis/inputs.h"

namespace hullfit {

enum class Status : std::uint8_t { Solved, Empty, Stopped };

/// The rule that one fit was solved with.
struct FitResult {
  FitShape shape;
  ChosenRule rule;
  /// Why the coverage is only approximate, as a noun phrase; empty if it is not.
  std::string approximation;
  /// Under `quorum best`: whether it is proved that no point hits more rows.
  bool quorum_is_proved_best = false;
};

/// The least cost, and what it says of the fit. Costs are in units of the scale, if that was unknown.
struct Minimum {
  Interval cost;
  bool is_proved = false;  ///< `cost` is at most 1% of `delta` wide.
  double delta = 0;
  double confidence = 0.95;
  bool is_joint = false;
  std::optional<std::int64_t> dof;
  std::optional<double> p_value;
  std::optional<double> scale;  ///< None if the bars were known.
  bool is_confidence_exact = false;
  bool are_data_exact = false;  ///< The residuals are at the rounding level, so the scale means nothing.
};

/// A formula over a cluster. The moments are NaN if it is defined at no sampled point, the hull empty if nowhere.
struct Quantity {
  Interval hull = Interval::nothing();
  Moments moments;                         ///< Under a cost: the best value and its standard error.
  Interval reached = Interval::nothing();  ///< Spanned by its values at proved solutions.
  Interval sampled = Interval::nothing();  ///< Likewise at the samples, in plain floating point.
};

inline Quantity quantity_of(const ParameterSummary& parameter) {
  return {parameter.hull, parameter.moments, parameter.reached.value_or(Interval::nothing())};
}

/// The guaranteed band of one explicit equation.
struct Prediction {
  std::size_t fit = 0;
  std::string name;                         ///< Of the variable that is predicted.
  std::vector<std::string> inputs;          ///< The names of the variables it depends on.
  std::vector<std::vector<double>> points;  ///< For each point, the value of each input.
  std::vector<Quantity> values;             ///< For each point.
};

/// The classical figures, which are not guaranteed. Fixed parameters have a standard deviation of 0.
struct LeastSquares {
  std::vector<double> values;
  std::vector<double> sd;                        ///< From the stated uncertainties, not rescaled.
  std::vector<std::vector<double>> correlation;  ///< NaN for a fixed parameter.
  double chi2 = 0;
  std::int64_t dof = 0;
  std::int64_t rows = 0;
  bool inside_hull = true;
};

/// How far each row of one fit is from the model at one point; see `RowDistance`. NaN where that is undefined.
struct Residuals {
  bool in_standard_deviations = true;  ///< Otherwise in half-widths of the guaranteed limits.
  std::vector<double> values;
};

/// Orders residuals by size; a row on which the model is undefined is the furthest.
inline double remoteness(double residual) { return std::isnan(residual) ? kInfinity : std::abs(residual); }

struct ClusterResult {
  const Cluster* region = nullptr;  ///< What the search found; owned by `Result::solution`.
  std::vector<Quantity> derived;
  std::vector<Interval> inner_box;  ///< For each parameter; empty if none was asked for or found.
  /// With very many clusters, the last go without predictions, least squares and residuals.
  std::vector<Prediction> predictions;
  std::optional<LeastSquares> least_squares;
  std::string why_no_least_squares;
  std::vector<Residuals> residuals;  ///< For each fit.
  /// They are taken at the mean if it reaches every quorum, and otherwise at the best point.
  bool residuals_at_mean = false;
  /// For each fit and row: whether no solution hits it and it is too far out for chance. Under a cost: if it is
  /// clipped.
  std::vector<std::vector<bool>> outliers;
};

/// A row that the nearest miss does not hit.
struct RowAtOdds {
  std::size_t fit = 0;
  std::size_t row = 0;  ///< Position in the data set.
  double residual = 0;
};

/// A face of the search ranges.
struct Face {
  std::size_t parameter = 0;
  bool upper = false;
};

/// Why there is no solution. The searches behind it have a bounded effort, so each figure comes with a proved bound.
struct Emptiness {
  enum class Constraints : std::uint8_t {
    NotToBlame,     ///< There are none, or the data have no solution without them either.
    Contradictory,  ///< No point meets them, whatever the data.
    Conflicting,    ///< The data have a solution only without them.
    Unknown,
  };

  Constraints constraints = Constraints::NotToBlame;
  std::int64_t hits = 0;          ///< Over all fits, at `point`.
  std::int64_t hits_at_most = 0;  ///< No point that meets the constraints hits more.
  std::vector<double> point;      ///< Empty if no point was found that hits a row.
  /// An extension, for all fits alike, that gives a solution, and one that is proved not to.
  std::optional<double> extension;
  std::optional<double> extension_too_small;
  std::vector<double> extension_point;  ///< A solution at `extension`.
  std::vector<RowAtOdds> rows_at_odds;  ///< The furthest first. Under a cost, those that have none anywhere.
  std::vector<Face> faces;              ///< Those on which the nearest miss lies.

  bool extension_is_sharp() const {
    return extension && extension_too_small && *extension <= 1.01 * *extension_too_small;
  }
};

struct FileDigest {
  std::string name;  ///< Of the data block or the standard module; otherwise empty.
  std::string path;  ///< Relative to the model's folder; empty for what is not a file.
  std::string sha256;
};

/// Everything that decides the answer.
struct Provenance {
  std::string version;
  std::string source_digest;  ///< Of the build; empty in a result of release 0.1.
  FileDigest model;
  std::vector<FileDigest> imports;
  std::vector<FileDigest> data;
  std::vector<FileDigest> covariances;  ///< Of the fits that have one; the name is the path as the model writes it.
  double tolerance = 0;
  double effort = 1;
  bool rewritten = true;
  std::map<std::string, std::string> constants;
  std::vector<PredictionAxis> predict;
  bool inner_box = false;
};

/// How the answer was reached. Only this part may differ between two finished runs.
struct Run {
  double seconds_compiling = 0;
  double seconds_reading = 0;
  double seconds_searching = 0;
  double seconds_summarising = 0;
  int threads = 0;
  std::string cpu;
  VectorWidth vector_width = VectorWidth::Portable;
  std::optional<double> time_limit;
  std::optional<std::size_t> memory_limit;
  std::map<std::string, std::string> outputs;  ///< The files that the caller writes, by kind.
};

/// All that is known after an analysis; every report renders this. It keeps alive whatever it refers to.
struct Result {
  std::shared_ptr<const CompiledModel> compiled;
  std::shared_ptr<const Inputs> inputs;
  std::shared_ptr<const Solution> solution;

  Status status = Status::Solved;
  StopReason stop = StopReason::Finished;
  std::vector<FitResult> fits;
  std::optional<Coverage> coverage;  ///< Of all fits together; none without fits or under `quorum best`.
  std::optional<Minimum> minimum;    ///< If the model minimises a cost.
  std::vector<ClusterResult> clusters;
  std::optional<Emptiness> empty;
  std::vector<Warning> warnings;
  Provenance provenance;
  Run run;

  const Description& model() const { return compiled->description; }
  const DataSet& data_of(std::size_t fit) const { return inputs->data_of(model().fits[fit]); }
  const std::string& data_name(std::size_t fit) const { return model().data[model().fits[fit].data].name; }
};

}  // namespace hullfit
