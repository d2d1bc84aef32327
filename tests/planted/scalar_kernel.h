#pragma once

#include "runtime/model/compiled_model.h"

namespace hullfit {

/// A kernel that tests one lane at a time on plain doubles. Generated ones must give the same bits.
Kernel scalar_kernel(KernelKind kind);

}  // namespace hullfit
