#pragma once

#include <llvm/Analysis/InstSimplifyFolder.h>
#include <llvm/IR/IRBuilder.h>

#include "runtime/interval/elementary.h"

// A lane type for the runtime's arithmetic templates whose operators write LLVM instructions instead of computing.
// No fast-math flags are ever set, so the generated code gives the bits that the templates give on doubles.

namespace hullfit::code {

using Builder = llvm::IRBuilder<llvm::InstSimplifyFolder>;

/// Where this thread's operators write, for as long as the object lives.
struct Emitter {
  Emitter(Builder& builder, llvm::Value* functions, llvm::Value* scratch);
  ~Emitter();
  Emitter(const Emitter&) = delete;
  Emitter& operator=(const Emitter&) = delete;

  Builder& builder;
  llvm::Value* functions;  ///< An `ElementaryTable`.
  llvm::Value* scratch;    ///< An `ElementaryCall`.

 private:
  Emitter* outer_;
};

struct Mask {
  /// False in every lane.
  Mask();
  explicit Mask(llvm::Value* bits) : value(bits) {}

  llvm::Value* value;
};

struct Vector {
  Vector() : Vector(0.0) {}
  explicit Vector(double number);
  explicit Vector(llvm::Value* lanes) : value(lanes) {}

  llvm::Value* value;
};

Mask operator&&(Mask a, Mask b);
Mask operator||(Mask a, Mask b);
Mask operator!(Mask a);
Vector operator+(Vector a, Vector b);
Vector operator-(Vector a, Vector b);
Vector operator*(Vector a, Vector b);
Vector operator/(Vector a, Vector b);
Vector operator-(Vector a);
Mask operator<(Vector a, Vector b);
Mask operator<=(Vector a, Vector b);
inline Mask operator>(Vector a, Vector b) { return b < a; }
inline Mask operator>=(Vector a, Vector b) { return b <= a; }
Vector select(Mask mask, Vector a, Vector b);
Vector abs(Vector a);

ImageOf<Vector> elementary(Op op, int order, const EnclosureOf<Vector>& first, const EnclosureOf<Vector>& second,
                           Vector side, bool with_chord);

/// Room on the stack for an `ElementaryCall`.
llvm::Value* allocate_scratch(Builder& out);

/// The address `offset` bytes after `base`.
llvm::Value* at(llvm::Value* base, std::size_t offset);
Vector load_lanes(llvm::Value* address);
/// One double, in every lane.
Vector load_broadcast(llvm::Value* address);
void store_lanes(llvm::Value* address, Vector lanes);

}  // namespace hullfit::code
