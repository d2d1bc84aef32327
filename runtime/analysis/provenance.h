#pragma once

#include <string>

#include "runtime/analysis/result.h"

namespace hullfit {

/// What stands for the path of a table that came from standard input.
inline constexpr const char* kStandardInputName = "<stdin>";

/// The version of hullfit, such as "1.2.3".
const char* version();
/// The SHA-256 of the sources that this build was made from. Builds that agree on it give the same bits.
const char* source_digest();

Provenance provenance_of(const Description& model, const Inputs& inputs, const AnalysisOptions& options);

/// The settings and the machine; the times are left to fill in.
Run run_of(const AnalysisOptions& options);

/// A path as seen from the model's folder, which is the same from every working directory.
std::string path_from_model(const Description& model, const std::string& path);

}  // namespace hullfit
