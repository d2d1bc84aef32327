#pragma once

#include <map>
#include <string>
#include <vector>

#include "runtime/data/data_source.h"
#include "runtime/search/search.h"

namespace hullfit {

/// The values of one data variable at which to predict. Several axes span a grid, in which the last varies fastest.
struct PredictionAxis {
  std::string name;
  std::vector<double> values;
};

/// Reads "x=0:10:101" (first, last, count), "x=1,2,5" or "x=3". Throws `InputError`.
PredictionAxis parse_prediction_axis(const std::string& text);

struct AnalysisOptions {
  /// By the name of a data block: where to read it instead.
  std::map<std::string, DataSource> data;
  /// By the path after `covariance`, as it is written: where to read that table instead.
  std::map<std::string, DataSource> covariances;
  /// By the name of a `const`: a decimal numeral.
  std::map<std::string, std::string> constants;
  std::vector<PredictionAxis> predict;
  /// The time limit is for all the searches of an analysis together.
  SearchOptions search;
  /// How the model was compiled; only recorded.
  bool rewritten = true;
  VectorWidth vector_width = VectorWidth::Portable;
  bool inner_box = false;  ///< Whether to look in each cluster for a large box of solutions.
};

}  // namespace hullfit
