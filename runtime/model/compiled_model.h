#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "runtime/interval/vector_width.h"
#include "runtime/model/description.h"

namespace hullfit {

struct KernelCall;
using Kernel = void (*)(KernelCall*);

/// Every test has a plain interval evaluator, and a dearer one that also bounds each row by linear functions.
enum class KernelKind : std::uint8_t { Natural, Linear };

/// All that the compiler hands to the runtime, from the JIT or from an object file.
struct CompiledModel {
  Description description;
  VectorWidth width = VectorWidth::Portable;
  /// The kernel of a test; the tests are the fits, then the requirements. Thread-safe; may compile on first use.
  /// The function owns the machine code.
  std::function<Kernel(std::size_t test, KernelKind kind)> kernel;
};

}  // namespace hullfit
