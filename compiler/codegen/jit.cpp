#include <llvm/ExecutionEngine/Orc/CompileUtils.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>

#include <deque>
#include <mutex>

#include "compiler/codegen/codegen.h"
#include "compiler/codegen/emit_kernel.h"
#include "compiler/codegen/target.h"
#include "runtime/model/workspace.h"

namespace hullfit {
namespace {

/// Compiles each kernel when it is first asked for. Kernels reach the built-in functions through their call.
class Jit {
 public:
  Jit(const Description& description, VectorWidth width) : width_(width), slots_(2 * test_count(description)) {
    for (std::size_t test = 0; test < test_count(description); ++test) plans_.push_back(plan_test(description, test));
  }

  Kernel kernel(std::size_t test, KernelKind kind) {
    Slot& slot = slots_[2 * test + static_cast<std::size_t>(kind)];
    std::call_once(slot.compiled, [&] { slot.kernel = compile(test, kind); });
    return slot.kernel;
  }

 private:
  struct Slot {
    std::once_flag compiled;
    Kernel kernel = nullptr;
  };

  void start() {
    using namespace llvm::orc;
    jit_ = or_throw(LLJITBuilder()
                        .setJITTargetMachineBuilder(target_for(width_))
                        .setPlatformSetUp(setUpInactivePlatform)
                        .setLinkProcessSymbolsByDefault(false)
                        .setSupportConcurrentCompilation(true)
                        .create());
    const ExecutorSymbolDef workspace{ExecutorAddr::fromPtr(&hullfit_workspace), llvm::JITSymbolFlags::Callable};
    llvm::cantFail(
        jit_->getMainJITDylib().define(absoluteSymbols({{jit_->mangleAndIntern("hullfit_workspace"), workspace}})));
  }

  Kernel compile(std::size_t test, KernelKind kind) {
    std::call_once(started_, [&] { start(); });
    const std::string name = kernel_name(test, kind, width_);
    auto context = std::make_unique<llvm::LLVMContext>();
    context->setDiscardValueNames(true);
    auto module = std::make_unique<llvm::Module>(name, *context);
    module->setDataLayout(jit_->getDataLayout());
    emit_kernel(*module, name, plans_[test], kind);
    optimise(*module);
    llvm::cantFail(jit_->addIRModule({std::move(module), std::move(context)}));
    return or_throw(jit_->lookup(name)).toPtr<Kernel>();
  }

  VectorWidth width_;
  std::vector<TestPlan> plans_;
  std::deque<Slot> slots_;
  std::once_flag started_;
  std::unique_ptr<llvm::orc::LLJIT> jit_;
};

}  // namespace

CompiledModel jit_compile(Description description, VectorWidth width) {
  auto jit = std::make_shared<Jit>(description, width);
  return {std::move(description), width, [jit](std::size_t test, KernelKind kind) { return jit->kernel(test, kind); }};
}

}  // namespace hullfit
