#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/check/check.h"
#include "runtime/model/compiled_model.h"

// The compiler's passes, in order. Every function throws `InputError` for a fault in the model.

namespace hullfit {

struct CompileOptions {
  CheckOptions check;
  bool rewrite = true;
  VectorWidth vector_width = widest_vector_width();
};

/// Checks and rewrites: all that comes before code generation.
Description describe_model(const SourceFile& source, const CompileOptions& options = {});

/// Compiles to machine code in this process.
CompiledModel compile_model(const SourceFile& source, const CompileOptions& options = {});

enum class Stage : std::uint8_t { Ast, Ir, Rewritten, Llvm, Asm };
inline constexpr std::array<std::string_view, 5> kStageNames{"ast", "ir", "rewritten", "llvm", "asm"};

/// The model as one pass leaves it.
std::string emit_stage(const SourceFile& source, Stage stage, const CompileOptions& options = {});

/// The values of a formula on its own; each let is "x=[1,2]" or "x=1.5".
Interval enclose_expression(const std::string& expression, const std::vector<std::string>& lets, bool rewrite = true);

}  // namespace hullfit
