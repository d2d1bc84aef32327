#pragma once

#include <string>

#include "runtime/model/compiled_model.h"

namespace hullfit {

/// Compiles the `rewritten` formulas to machine code in this process.
CompiledModel jit_compile(Description description, VectorWidth width);

/// The kernels as LLVM assembly, and as the CPU's.
std::string emit_llvm(const Description& description, VectorWidth width);
std::string emit_assembly(const Description& description, VectorWidth width);

}  // namespace hullfit
