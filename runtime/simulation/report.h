#pragma once

#include <string>

#include "runtime/simulation/simulation.h"

// How often the limits held the truth, how wide they were, and the bias (docs/simulating.md). There must be a trial.

namespace hullfit {

std::string render_text(const Description& model, const Simulation& simulation);
std::string render_json(const Description& model, const Simulation& simulation);

}  // namespace hullfit
