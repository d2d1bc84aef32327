#pragma once

#include <string>

#include "runtime/model/compiled_model.h"
#include "runtime/model/test_plan.h"

namespace llvm {
class Module;
}

namespace hullfit {

/// Adds the function `void name(KernelCall*)` to the module.
void emit_kernel(llvm::Module& module, const std::string& name, const TestPlan& plan, KernelKind kind);

}  // namespace hullfit
