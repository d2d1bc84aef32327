#pragma once

#include <llvm/ExecutionEngine/Orc/JITTargetMachineBuilder.h>
#include <llvm/IR/Module.h>

#include <stdexcept>

#include "runtime/interval/vector_width.h"

namespace hullfit {

template <class T>
T or_throw(llvm::Expected<T> value) {
  if (!value) throw std::runtime_error("LLVM: " + llvm::toString(value.takeError()));
  return std::move(*value);
}

/// This machine's architecture with the instructions of that width, whatever the CPU is called.
llvm::orc::JITTargetMachineBuilder target_for(VectorWidth width);

/// The few passes that kernels gain from; compile time is part of every run.
void optimise(llvm::Module& module);

}  // namespace hullfit
