#include "compiler/codegen/code_lanes.h"

#include <cstddef>
#include <utility>

namespace hullfit::code {
namespace {

thread_local Emitter* current = nullptr;

Builder& out() { return current->builder; }

llvm::Type* lanes_of(llvm::Type* element) { return llvm::FixedVectorType::get(element, kLanes); }

/// Marks a load of the call's inputs, which no store or call in a kernel changes.
llvm::Value* unchanging(llvm::LoadInst* load) {
  load->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(load->getContext(), {}));
  return load;
}

llvm::LoadInst* load_vector(llvm::Value* address) {
  return out().CreateAlignedLoad(lanes_of(out().getDoubleTy()), address, llvm::Align(alignof(Lanes)));
}

}  // namespace

Emitter::Emitter(Builder& builder, llvm::Value* functions, llvm::Value* scratch)
    : builder(builder), functions(functions), scratch(scratch), outer_(std::exchange(current, this)) {}

Emitter::~Emitter() { current = outer_; }

Mask::Mask() : value(llvm::ConstantInt::getFalse(lanes_of(out().getInt1Ty()))) {}

Vector::Vector(double number) : value(llvm::ConstantFP::get(lanes_of(out().getDoubleTy()), number)) {}

Mask operator&&(Mask a, Mask b) { return Mask(out().CreateAnd(a.value, b.value)); }
Mask operator||(Mask a, Mask b) { return Mask(out().CreateOr(a.value, b.value)); }
Mask operator!(Mask a) { return Mask(out().CreateNot(a.value)); }
Vector operator+(Vector a, Vector b) { return Vector(out().CreateFAdd(a.value, b.value)); }
Vector operator-(Vector a, Vector b) { return Vector(out().CreateFSub(a.value, b.value)); }
Vector operator*(Vector a, Vector b) { return Vector(out().CreateFMul(a.value, b.value)); }
Vector operator/(Vector a, Vector b) { return Vector(out().CreateFDiv(a.value, b.value)); }
Vector operator-(Vector a) { return Vector(out().CreateFNeg(a.value)); }
Mask operator<(Vector a, Vector b) { return Mask(out().CreateFCmpOLT(a.value, b.value)); }
Mask operator<=(Vector a, Vector b) { return Mask(out().CreateFCmpOLE(a.value, b.value)); }
Vector select(Mask mask, Vector a, Vector b) { return Vector(out().CreateSelect(mask.value, a.value, b.value)); }
Vector abs(Vector a) { return Vector(out().CreateUnaryIntrinsic(llvm::Intrinsic::fabs, a.value)); }

ImageOf<Vector> elementary(Op op, int order, const EnclosureOf<Vector>& first, const EnclosureOf<Vector>& second,
                           Vector side, bool with_chord) {
  const auto put = [](std::size_t offset, Vector value) { store_lanes(at(current->scratch, offset), value); };
  const auto get = [](std::size_t offset) { return Vector(load_vector(at(current->scratch, offset))); };
  put(offsetof(ElementaryCall, first_lo), first.lo);
  put(offsetof(ElementaryCall, first_hi), first.hi);
  if (arity(op) == 2) {
    put(offsetof(ElementaryCall, second_lo), second.lo);
    put(offsetof(ElementaryCall, second_hi), second.hi);
  }
  out().CreateStore(out().getInt32(order), at(current->scratch, offsetof(ElementaryCall, order)));
  put(offsetof(ElementaryCall, side), side);

  const std::size_t entry = 2 * static_cast<std::size_t>(op) + (with_chord ? 1 : 0);
  llvm::Value* function =
      unchanging(out().CreateLoad(out().getPtrTy(), at(current->functions, entry * sizeof(ElementaryFunction))));
  out().CreateCall(llvm::FunctionType::get(out().getVoidTy(), {out().getPtrTy()}, false), function, {current->scratch});

  ImageOf<Vector> image{{get(offsetof(ElementaryCall, lo)), get(offsetof(ElementaryCall, hi)),
                         get(offsetof(ElementaryCall, empty)) > Vector(0.0),
                         get(offsetof(ElementaryCall, partial)) > Vector(0.0)}};
  if (with_chord) {
    image.chord = {get(offsetof(ElementaryCall, at)), get(offsetof(ElementaryCall, value)),
                   get(offsetof(ElementaryCall, slope)), get(offsetof(ElementaryCall, error))};
    image.second_at = get(offsetof(ElementaryCall, second_at));
    image.second_slope = get(offsetof(ElementaryCall, second_slope));
  }
  return image;
}

llvm::Value* allocate_scratch(Builder& out) {
  llvm::AllocaInst* scratch = out.CreateAlloca(llvm::ArrayType::get(out.getInt8Ty(), sizeof(ElementaryCall)));
  scratch->setAlignment(llvm::Align(alignof(ElementaryCall)));
  return scratch;
}

llvm::Value* at(llvm::Value* base, std::size_t offset) { return out().CreatePtrAdd(base, out().getInt64(offset)); }

Vector load_lanes(llvm::Value* address) { return Vector(unchanging(load_vector(address))); }

Vector load_broadcast(llvm::Value* address) {
  return Vector(out().CreateVectorSplat(kLanes, unchanging(out().CreateLoad(out().getDoubleTy(), address))));
}

void store_lanes(llvm::Value* address, Vector lanes) {
  out().CreateAlignedStore(lanes.value, address, llvm::Align(alignof(Lanes)));
}

}  // namespace hullfit::code
