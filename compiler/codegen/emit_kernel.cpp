#include "compiler/codegen/emit_kernel.h"

#include <llvm/IR/Module.h>

#include <cstddef>
#include <functional>

#include "compiler/codegen/code_lanes.h"
#include "compiler/codegen/codegen.h"
#include "compiler/codegen/pieces.h"
#include "runtime/model/row_test.h"

namespace hullfit {
namespace {

using code::at;
using code::Vector;

struct CallMemory {
  llvm::Value* ranges;
  llvm::Value* forms;
  llvm::Value* constants;
  llvm::Value* jump_address;
  llvm::Value* residual_address;
  llvm::Value* row = nullptr;
  /// If the kernel heeds `KernelCall::record_lanes`: a field of those, and whether the call has any.
  std::function<llvm::Value*(int)> in_lanes;
  llvm::Value* has_lanes = nullptr;

  Vector range(int index) const { return code::load_lanes(at(ranges, index * sizeof(Lanes))); }
  Vector form(int index) const { return code::load_lanes(at(forms, index * sizeof(Lanes))); }
  Vector constant(int index) const { return code::load_broadcast(at(constants, index * sizeof(double))); }
  Vector record(int index) const {
    const Vector common = code::load_broadcast(at(row, index * sizeof(double)));
    return in_lanes ? select(code::Mask(has_lanes), code::load_lanes(in_lanes(index)), common) : common;
  }
  Vector residual() const { return code::load_broadcast(residual_address); }
  Vector jump() const { return code::load_broadcast(jump_address); }
};

llvm::Function* declare_kernel(llvm::Module& module, const std::string& name) {
  llvm::LLVMContext& context = module.getContext();
  auto* type = llvm::FunctionType::get(llvm::Type::getVoidTy(context), {llvm::PointerType::get(context, 0)}, false);
  auto* function = llvm::Function::Create(type, llvm::Function::ExternalLinkage, name, module);
  function->setDoesNotThrow();
  function->getArg(0)->setName("call");
  return function;
}

/// The open rows of a large table are scattered through memory, and the CPU cannot guess where.
constexpr int kRowsAhead = 24;

void prefetch(code::Builder& out, llvm::Value* record, std::size_t size) {
  for (const std::size_t offset : {std::size_t{0}, std::max<std::size_t>(size, 1) - 1}) {
    out.CreateIntrinsic(llvm::Intrinsic::prefetch, {out.getPtrTy()},
                        {at(record, offset), out.getInt32(0), out.getInt32(3), out.getInt32(1)});
  }
}

void store_verdict(code::Builder& out, llvm::Value* address, const RowOutcome<Vector>& outcome) {
  const auto store = [&](std::size_t offset, code::Mask mask) {
    out.CreateStore(out.CreateBitCast(mask.value, out.getInt8Ty()), at(address, offset));
  };
  store(offsetof(Verdict, miss), outcome.miss);
  store(offsetof(Verdict, hit), outcome.hit);
  store(offsetof(Verdict, hard), outcome.hard);
  store(offsetof(Verdict, partial), outcome.partial);
}

void store_fields(llvm::Value* address, const RowOutcome<Vector>& outcome) {
  std::size_t stored = 0;
  for (const Vector value : outcome.fields) code::store_lanes(at(address, sizeof(Lanes) * stored++), value);
}

/// Writes each operation out where it is needed, unless the kernel has pieces to call.
struct KernelOperations {
  code::Pieces* pieces;

  EnclosureOf<Vector> enclose(Op op, int index, std::span<const EnclosureOf<Vector>> operands, Vector side) const {
    return pieces != nullptr ? pieces->enclose(op, index, operands, side) : hullfit::enclose(op, index, operands, side);
  }
  AffineOf<Vector> linearise(Op op, int index, std::span<const AffineOf<Vector>> operands) const {
    return pieces != nullptr ? pieces->linearise(op, index, operands) : hullfit::linearise(op, index, operands);
  }
};

/// Moves the instructions of independent blocks to the end of `into`, one of each in turn.
void interleave(const std::vector<llvm::BasicBlock*>& blocks, llvm::BasicBlock* into) {
  while (!std::ranges::all_of(blocks, &llvm::BasicBlock::empty)) {
    for (llvm::BasicBlock* block : blocks) {
      if (!block->empty()) block->front().moveBefore(*into, into->end());
    }
  }
  for (llvm::BasicBlock* block : blocks) block->eraseFromParent();
}

}  // namespace

bool is_compiled_in_pieces(const TestPlan& plan, KernelKind kind) {
  // Written out, this many operations take LLVM about a third of a second, and its time grows faster than their number.
  constexpr std::size_t kMostOperations = 400;
  std::size_t operations = std::ranges::count_if(plan.steps, [&](const Step& step) {
    return step.kind == Step::Kind::Operation && step.is_used_by[static_cast<int>(kind)];
  });
  for (const Clause& clause : plan.clauses) operations += 2 * clause.witness_steps.size() + 4 * clause.free.size() + 1;
  return operations * (kind == KernelKind::Linear ? 2 + plan.slope_count() / 8 : 1) > kMostOperations;
}

// A row is one long chain of dependent operations, and the CPU does not look far enough ahead to overlap the next.
// Free variables bring chains of their own, and a larger kernel loses in compiling what it would gain.
int rows_per_pass(const TestPlan& plan, KernelKind kind) {
  constexpr std::size_t kMostSteps = 64;
  return kind == KernelKind::Natural && !plan.is_cost() && !plan.has_free_variables() && plan.steps.size() <= kMostSteps
             ? 2
             : 1;
}

void emit_kernel(llvm::Module& module, const std::string& name, const TestPlan& plan, KernelKind kind) {
  llvm::Function* function = declare_kernel(module, name);
  auto* entry = llvm::BasicBlock::Create(module.getContext(), "per_box", function);
  auto* loop = llvm::BasicBlock::Create(module.getContext(), "per_row", function);
  auto* exit = llvm::BasicBlock::Create(module.getContext(), "done", function);
  code::Builder out(entry, llvm::InstSimplifyFolder(module.getDataLayout()));

  std::vector<llvm::Value*> scratches(rows_per_pass(plan, kind));
  std::ranges::generate(scratches, [&] { return code::allocate_scratch(out); });
  const auto field = [&](std::size_t offset) { return out.CreatePtrAdd(function->getArg(0), out.getInt64(offset)); };
  const auto pointer = [&](std::size_t offset, const char* label) {
    return out.CreateLoad(out.getPtrTy(), field(offset), label);
  };
  code::Emitter emitter(out, pointer(offsetof(KernelCall, functions), "functions"), scratches.front());
  CallMemory memory{pointer(offsetof(KernelCall, ranges), "ranges"), pointer(offsetof(KernelCall, forms), "forms"),
                    pointer(offsetof(KernelCall, constants), "constants"), field(offsetof(KernelCall, jump)),
                    field(offsetof(KernelCall, residual))};
  llvm::Value* records = pointer(offsetof(KernelCall, records), "records");
  llvm::Value* rows = pointer(offsetof(KernelCall, rows), "rows");
  llvm::Value* verdicts = pointer(offsetof(KernelCall, verdicts), "verdicts");
  llvm::Value* strips = pointer(offsetof(KernelCall, strips), "strips");
  llvm::Value* count = out.CreateLoad(out.getInt64Ty(), field(offsetof(KernelCall, row_count)), "count");
  code::Pieces pieces(emitter);
  const KernelOperations operations{is_compiled_in_pieces(plan, kind) ? &pieces : nullptr};
  RowTest<Vector, CallMemory, KernelOperations> test(plan, kind == KernelKind::Linear, memory, operations);
  // A call without records in lanes reads its first range in their place, and ignores that.
  llvm::Value* record_lanes = pointer(offsetof(KernelCall, record_lanes), "record_lanes");
  llvm::Value* has_lanes = out.CreateIsNotNull(record_lanes);
  record_lanes = out.CreateSelect(has_lanes, record_lanes, memory.ranges);
  llvm::Value* field_size = out.CreateSelect(has_lanes, out.getInt64(sizeof(Lanes)), out.getInt64(0));
  memory.has_lanes = out.CreateVectorSplat(kLanes, has_lanes);
  out.CreateBr(loop);

  out.SetInsertPoint(loop);
  llvm::PHINode* index = out.CreatePHI(out.getInt64Ty(), 2, "index");
  llvm::Value* next = out.Insert(llvm::BinaryOperator::CreateAdd(index, out.getInt64(scratches.size())), "next");
  index->addIncoming(out.getInt64(0), entry);
  index->addIncoming(next, loop);
  const auto element = [&](llvm::Value* base, llvm::Value* position, std::size_t size) {
    return out.CreatePtrAdd(base, out.CreateMul(position, out.getInt64(size)));
  };
  const auto record_at = [&](llvm::Value* position) {
    llvm::Value* row = out.CreateLoad(out.getInt32Ty(), element(rows, position, sizeof(std::uint32_t)), "row");
    return element(records, out.CreateZExt(row, out.getInt64Ty()), plan.record_size * sizeof(double));
  };
  // Past the end, the last row is tested again.
  const auto position_after = [&](std::size_t steps) {
    return out.CreateBinaryIntrinsic(llvm::Intrinsic::umin, out.CreateAdd(index, out.getInt64(steps)),
                                     out.CreateSub(count, out.getInt64(1)));
  };
  const std::size_t strips_size = sizeof(Lanes) * plan.output_size(kind);
  std::vector<llvm::BasicBlock*> copies;
  for (std::size_t copy = 0; copy < scratches.size(); ++copy) {
    out.SetInsertPoint(copies.emplace_back(llvm::BasicBlock::Create(module.getContext(), "", function)));
    emitter.scratch = scratches[copy];
    prefetch(out, record_at(position_after(kRowsAhead + copy)), plan.record_size * sizeof(double));
    llvm::Value* position = copy == 0 ? index : position_after(copy);
    memory.row = record_at(position);
    if (kind == KernelKind::Linear && plan.is_one_band()) {
      memory.in_lanes = [&, first = out.CreateMul(position, out.getInt64(plan.record_size))](int offset) {
        return out.CreatePtrAdd(record_lanes, out.CreateMul(out.CreateAdd(first, out.getInt64(offset)), field_size));
      };
    }
    const RowOutcome<Vector> outcome = test.test_row();
    store_verdict(out, element(verdicts, position, sizeof(Verdict)), outcome);
    store_fields(element(strips, position, strips_size), outcome);
  }
  interleave(copies, loop);
  out.SetInsertPoint(loop);
  out.CreateCondBr(out.CreateICmpULT(next, count), loop, exit);

  out.SetInsertPoint(exit);
  out.CreateRetVoid();
  if (operations.pieces != nullptr) pieces.finish();
}

}  // namespace hullfit
