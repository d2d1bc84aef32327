#pragma once

#include <functional>

#include "runtime/simulation/experiment.h"
#include "runtime/simulation/trial.h"

namespace hullfit {

class Leader;

struct SimulationOptions {
  std::size_t trials = 200;
  std::uint64_t seed = 1;
  /// By the name of a parameter. The others are taken from the best point of the model's own data.
  std::map<std::string, double> truth;
  /// Under an unknown scale, the noise by default has the scale of the model's own data.
  NoiseOptions noise;
  /// Called with the number of trials that are done, from one thread at a time.
  std::function<void(std::size_t)> on_progress;
};

struct Simulation {
  SimulationOptions options;  ///< With the scale that was used.
  std::vector<double> truth;  ///< The parameters, then the derived quantities.
  /// In the order of their seeds. There are fewer than were asked for only after an interrupt.
  std::vector<TrialOutcome> trials;
};

/// Draws new data at the model's own rows, and solves each set. The outcome depends on neither threads nor ranks.
/// `leader` is null in a lone process. Throws `InputError`.
Simulation simulate(const CompiledModel& model, const AnalysisOptions& analysis, SimulationOptions options,
                    Leader* leader = nullptr);

}  // namespace hullfit
