#pragma once

#include <string>

#include "runtime/model/compiled_model.h"

namespace hullfit {

struct TestPlan;

/// Compiles the `rewritten` formulas to machine code in this process.
CompiledModel jit_compile(Description description, VectorWidth width);

/// The kernels as LLVM assembly, and as the CPU's.
std::string emit_llvm(const Description& description, VectorWidth width);
std::string emit_assembly(const Description& description, VectorWidth width);

/// An object file that refers to no symbol but `hullfit_workspace`.
std::string emit_object(const Description& description, VectorWidth width);

/// Whether the kernel calls a function for each kind of operation, which compiles much faster than one long loop.
bool is_compiled_in_pieces(const TestPlan& plan, KernelKind kind);

/// How many rows one pass of a kernel's loop tests side by side.
int rows_per_pass(const TestPlan& plan, KernelKind kind);

/// A kernel's symbol.
std::string kernel_name(std::size_t test, KernelKind kind, VectorWidth width);

}  // namespace hullfit
