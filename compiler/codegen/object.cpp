#include <llvm/ADT/SmallString.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/Support/raw_ostream.h>
#include <llvm/Target/TargetMachine.h>

#include "compiler/codegen/codegen.h"
#include "compiler/codegen/emit_kernel.h"
#include "compiler/codegen/target.h"

namespace hullfit {
namespace {

/// All of a model's kernels in one module.
class WholeModule {
 public:
  WholeModule(const Description& description, VectorWidth width)
      : machine_(or_throw(target_for(width).createTargetMachine())), module_("hullfit", context_) {
    module_.setDataLayout(machine_->createDataLayout());
    module_.setTargetTriple(machine_->getTargetTriple().str());
    for (std::size_t test = 0; test < test_count(description); ++test) {
      const TestPlan plan = plan_test(description, test);
      for (const KernelKind kind : {KernelKind::Natural, KernelKind::Linear}) {
        emit_kernel(module_, kernel_name(test, kind, width), plan, kind);
      }
    }
    optimise(module_);
  }

  std::string text() const {
    std::string text;
    llvm::raw_string_ostream(text) << module_;
    return text;
  }

  std::string machine_code(llvm::CodeGenFileType type) {
    llvm::SmallString<0> bytes;
    llvm::raw_svector_ostream stream(bytes);
    llvm::legacy::PassManager passes;
    if (machine_->addPassesToEmitFile(passes, stream, nullptr, type)) {
      throw std::runtime_error("LLVM cannot write machine code for this architecture");
    }
    passes.run(module_);
    return std::string(bytes);
  }

 private:
  std::unique_ptr<llvm::TargetMachine> machine_;
  llvm::LLVMContext context_;
  llvm::Module module_;
};

}  // namespace

std::string kernel_name(std::size_t test, KernelKind kind, VectorWidth width) {
  constexpr std::array kWidths = {"portable", "avx2", "avx512"};
  return "hullfit_test" + std::to_string(test) + (kind == KernelKind::Linear ? "_linear_" : "_natural_") +
         kWidths[static_cast<std::size_t>(width)];
}

std::string emit_llvm(const Description& description, VectorWidth width) {
  return WholeModule(description, width).text();
}

std::string emit_assembly(const Description& description, VectorWidth width) {
  return WholeModule(description, width).machine_code(llvm::CodeGenFileType::AssemblyFile);
}

std::string emit_object(const Description& description, VectorWidth width) {
  return WholeModule(description, width).machine_code(llvm::CodeGenFileType::ObjectFile);
}

}  // namespace hullfit
