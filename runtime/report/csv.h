#pragma once

#include <functional>
#include <string_view>

#include "runtime/analysis/result.h"

// Tables for other programs (docs/command-line.md). They can be long, so they are handed over line by line.

namespace hullfit {

using TextSink = std::function<void(std::string_view)>;

/// Every box of the paving.
void write_boxes_csv(const Result& result, const TextSink& sink);

/// Every row under each cluster: how it is hit, and its residual.
void write_rows_csv(const Result& result, const TextSink& sink);

/// Every predicted point under each cluster.
void write_predictions_csv(const Result& result, const TextSink& sink);

}  // namespace hullfit
