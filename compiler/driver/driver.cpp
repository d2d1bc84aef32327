#include "compiler/driver/driver.h"

#include <utility>

#include "compiler/codegen/codegen.h"
#include "compiler/ir/print.h"
#include "compiler/rewrite/rewrite.h"

namespace hullfit {

Description describe_model(const SourceFile& source, const CompileOptions& options) {
  Description model = check_model(source, options.check);
  if (options.rewrite) {
    rewrite(model);
    model.rewriting = explain_rewriting(model);
  }
  return model;
}

CompiledModel compile_model(const SourceFile& source, const CompileOptions& options) {
  return jit_compile(describe_model(source, options), options.vector_width);
}

std::string emit_stage(const SourceFile& source, Stage stage, const CompileOptions& options) {
  switch (stage) {
    case Stage::Ast: return print_ast(source);
    case Stage::Ir: return print_description(check_model(source, options.check), Form::Written);
    case Stage::Rewritten: return print_description(describe_model(source, options), Form::Rewritten);
    case Stage::Llvm: return emit_llvm(describe_model(source, options), options.vector_width);
    case Stage::Asm: break;
  }
  return emit_assembly(describe_model(source, options), options.vector_width);
}

Interval enclose_expression(const std::string& expression, const std::vector<std::string>& lets, bool rewrite) {
  CheckedExpression checked = check_expression(expression, lets);
  return enclose_range(std::move(checked.model), checked.root, rewrite);
}

}  // namespace hullfit
