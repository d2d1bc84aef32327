#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "compiler/codegen/code_lanes.h"
#include "runtime/interval/affine.h"

namespace hullfit::code {

/// The operations of a kernel that is too large to compile in one piece. Each kind of operation becomes a function of
/// its own, once, and the kernel calls it on operands in a workspace. So LLVM's time grows by little more than a call
/// for each step, and the results have the same bits.
class Pieces {
 public:
  /// Writes to the kernel that `emitter` is writing.
  explicit Pieces(Emitter& emitter) : kernel_(emitter) {}

  EnclosureOf<Vector> enclose(Op op, int index, std::span<const EnclosureOf<Vector>> operands, Vector side);
  AffineOf<Vector> linearise(Op op, int index, std::span<const AffineOf<Vector>> operands);

  /// Once the kernel is written: lays out its workspace, and has it ask for that.
  void finish();

 private:
  /// The vectors and masks of one operand or result. In the workspace each takes the room of `Lanes`.
  using Fields = std::vector<llvm::Value*>;
  using Body = std::function<Fields(const std::vector<Fields>& operands)>;

  struct Piece {
    llvm::Function* function = nullptr;
    std::vector<llvm::Type*> result;
  };

  Fields call(std::vector<int> kind, const std::vector<Fields>& operands, const Body& body);
  Piece define(const std::vector<Fields>& operands, const Body& body) const;
  llvm::Value* place_of(const Fields& fields);
  /// Until `finish`, an alloca where the value is made stands in for its place.
  llvm::Value* new_place(std::size_t fields);

  Emitter& kernel_;
  std::map<std::vector<int>, Piece> pieces_;
  std::map<Fields, llvm::Value*> places_;
};

}  // namespace hullfit::code
