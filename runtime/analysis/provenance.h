#pragma once

#include <string>

#include "runtime/analysis/result.h"

namespace hullfit {

/// What stands for the path of a table that came from standard input.
inline constexpr const char* kStandardInputName = "<stdin>";

/// The version of hullfit, such as "0.1.0".
const char* version();

Provenance provenance_of(const Description& model, const Inputs& inputs, const AnalysisOptions& options);

/// The settings and the machine; the times are left to fill in.
Run run_of(const AnalysisOptions& options);

/// A path as seen from the model's folder, which is the same from every working directory.
std::string path_from_model(const Description& model, const std::string& path);

}  // namespace hullfit
