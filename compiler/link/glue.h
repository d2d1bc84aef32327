#pragma once

#include <array>
#include <string>

#include "compiler/driver/driver.h"
#include "runtime/solver/image.h"

// What a solver holds beside its kernels and the runtime.

namespace hullfit {

inline constexpr std::array kSolverWidths{VectorWidth::Portable, VectorWidth::Avx2, VectorWidth::Avx512};

SolverImage image_of(const Description& model, const CompileOptions& options);

/// C++ source that defines the symbols of runtime/solver/linked_model.h. It includes no header.
std::string glue_source(const SolverImage& image);

}  // namespace hullfit
