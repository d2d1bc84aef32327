#include "compiler/codegen/target.h"

#include <llvm/IR/LegacyPassManager.h>
#include <llvm/Pass.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/Transforms/Scalar.h>

#include <mutex>

namespace hullfit {

llvm::orc::JITTargetMachineBuilder target_for(VectorWidth width) {
  static std::once_flag started;
  std::call_once(started, [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
  });
  llvm::orc::JITTargetMachineBuilder target{llvm::Triple(llvm::sys::getProcessTriple())};
  if (width == VectorWidth::Avx2) target.addFeatures({"+avx2"});
  if (width == VectorWidth::Avx512) target.addFeatures({"+avx512f", "+avx512dq", "+avx512vl", "+avx512bw", "+evex512"});
  target.getOptions().AllowFPOpFusion = llvm::FPOpFusion::Strict;
  target.setCodeGenOptLevel(llvm::CodeGenOptLevel::Less);
  target.setRelocationModel(llvm::Reloc::PIC_);
  target.setCodeModel(llvm::CodeModel::Small);
  return target;
}

void optimise(llvm::Module& module) {
  llvm::legacy::PassManager passes;
  passes.add(llvm::createEarlyCSEPass());
  passes.add(llvm::createDeadCodeEliminationPass());
  passes.run(module);
}

}  // namespace hullfit
