#include "compiler/codegen/pieces.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/Local.h>

#include <utility>

namespace hullfit::code {
namespace {

using Fields = std::vector<llvm::Value*>;
using Range = EnclosureOf<Vector>;
using Form = AffineOf<Vector>;

constexpr std::size_t kRangeFields = 4;
constexpr std::size_t kFieldsBeforeSlopes = kRangeFields + 3;

Fields fields_of(const Range& x) { return {x.lo.value, x.hi.value, x.empty.value, x.partial.value}; }

Fields fields_of(const Form& x) {
  Fields fields = fields_of(x.range);
  fields.insert(fields.end(), {x.centre.value, x.error.value, x.radius.value});
  for (const Vector slope : x.slopes) fields.push_back(slope.value);
  return fields;
}

Range range_from(const Fields& fields) {
  return {Vector(fields[0]), Vector(fields[1]), Mask(fields[2]), Mask(fields[3])};
}

Form form_from(const Fields& fields) {
  Form form{range_from(fields), Vector(fields[4]), Vector(fields[5]), Vector(fields[6])};
  for (llvm::Value* slope : std::span(fields).subspan(kFieldsBeforeSlopes)) form.slopes.emplace_back(slope);
  return form;
}

template <class Items, class Convert>
auto each(const Items& items, const Convert& convert) {
  std::vector<decltype(convert(items[0]))> converted;
  converted.reserve(items.size());
  for (const auto& item : items) converted.push_back(convert(item));
  return converted;
}

std::vector<llvm::Type*> types_of(const Fields& fields) {
  return each(fields, [](llvm::Value* field) { return field->getType(); });
}

Fields load(Builder& out, llvm::Value* place, const std::vector<llvm::Type*>& types) {
  Fields fields;
  for (llvm::Type* type : types) {
    fields.push_back(
        out.CreateAlignedLoad(type, at(place, fields.size() * sizeof(Lanes)), llvm::Align(alignof(Lanes))));
  }
  return fields;
}

void store(Builder& out, llvm::Value* place, const Fields& fields) {
  for (std::size_t k = 0; k < fields.size(); ++k) {
    out.CreateAlignedStore(fields[k], at(place, k * sizeof(Lanes)), llvm::Align(alignof(Lanes)));
  }
}

/// The offset of each place, and their total size. A place is free again after its last use, except that what is made
/// before the loop over rows and used inside it stays.
struct Layout {
  llvm::MapVector<llvm::Value*, std::size_t> offsets;
  std::size_t size = 0;
};

Layout lay_out(llvm::Function& kernel) {
  // Backwards, a place is taken at its last use and is free before its stand-in.
  Layout layout;
  std::map<std::size_t, std::vector<std::size_t>> free_by_size;
  const auto size_of = [&](llvm::AllocaInst* place) { return *place->getAllocationSize(kernel.getDataLayout()); };
  for (llvm::BasicBlock& block : llvm::reverse(kernel)) {
    for (llvm::Instruction& instruction : llvm::reverse(block)) {
      if (auto* place = llvm::dyn_cast<llvm::AllocaInst>(&instruction)) {
        if (layout.offsets.contains(place)) free_by_size[size_of(place)].push_back(layout.offsets[place]);
        continue;
      }
      for (llvm::Value* operand : instruction.operands()) {
        auto* place = llvm::dyn_cast<llvm::AllocaInst>(operand);
        if (place == nullptr || layout.offsets.contains(place)) continue;
        std::vector<std::size_t>& free = free_by_size[size_of(place)];
        const bool reuses = !free.empty() && place->getParent() == &block;
        layout.offsets[place] = reuses ? free.back() : std::exchange(layout.size, layout.size + size_of(place));
        if (reuses) free.pop_back();
      }
    }
  }
  return layout;
}

/// Most results are only ever passed on by their place.
void drop_unused_loads(llvm::Function& kernel) {
  for (llvm::BasicBlock& block : llvm::reverse(kernel)) {
    for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::reverse(block))) {
      if (llvm::isInstructionTriviallyDead(&instruction)) instruction.eraseFromParent();
    }
  }
}

/// LLVM's time grows faster than the size of a basic block. It would join them again if it optimised the kernel, which
/// has little left to optimise.
void cut_into_short_blocks(llvm::Function& kernel) {
  constexpr int kLongestBlock = 200;
  std::vector<llvm::Instruction*> cuts;
  for (llvm::BasicBlock& block : kernel) {
    int position = 0;
    for (llvm::Instruction& instruction : block) {
      if (++position % kLongestBlock == 0) cuts.push_back(&instruction);
    }
  }
  for (llvm::Instruction* cut : llvm::reverse(cuts)) cut->getParent()->splitBasicBlock(cut);
  kernel.addFnAttr(llvm::Attribute::NoInline);
  kernel.addFnAttr(llvm::Attribute::OptimizeNone);
}

}  // namespace

Range Pieces::enclose(Op op, int index, std::span<const Range> operands, Vector side) {
  const std::size_t count = operands.size();
  std::vector<Fields> inputs = each(operands, [](const Range& x) { return fields_of(x); });
  if (side.value != Vector(0.0).value) inputs.push_back({side.value});
  return range_from(call({static_cast<int>(op), index}, inputs, [&](const std::vector<Fields>& given) {
    const Vector given_side = given.size() > count ? Vector(given.back().front()) : Vector(0.0);
    return fields_of(hullfit::enclose<Vector>(op, index, each(std::span(given).first(count), range_from), given_side));
  }));
}

Form Pieces::linearise(Op op, int index, std::span<const Form> operands) {
  const std::vector<Fields> inputs = each(operands, [](const Form& x) { return fields_of(x); });
  return form_from(call({static_cast<int>(op), index}, inputs, [&](const std::vector<Fields>& given) {
    return fields_of(hullfit::linearise<Vector>(op, index, each(given, form_from)));
  }));
}

Fields Pieces::call(std::vector<int> kind, const std::vector<Fields>& operands, const Body& body) {
  for (const Fields& operand : operands) kind.push_back(static_cast<int>(operand.size()));
  Piece& piece = pieces_[kind];
  if (piece.function == nullptr) piece = define(operands, body);

  std::vector<llvm::Value*> arguments = each(operands, [&](const Fields& operand) { return place_of(operand); });
  llvm::Value* place = new_place(piece.result.size());
  arguments.insert(arguments.end(), {place, kernel_.functions});
  kernel_.builder.CreateCall(piece.function, arguments);
  Fields result = load(kernel_.builder, place, piece.result);
  places_[result] = place;
  places_[{result.begin(), result.begin() + kRangeFields}] = place;
  return result;
}

/// Its arguments are the places of the operands and of the result, and the table of built-in functions.
Pieces::Piece Pieces::define(const std::vector<Fields>& operands, const Body& body) const {
  llvm::Module& module = *kernel_.builder.GetInsertBlock()->getModule();
  const auto count = static_cast<unsigned>(operands.size());
  const std::vector<llvm::Type*> pointers(count + 2, kernel_.builder.getPtrTy());
  auto* function = llvm::Function::Create(llvm::FunctionType::get(kernel_.builder.getVoidTy(), pointers, false),
                                          llvm::Function::PrivateLinkage, "piece", module);
  function->setDoesNotThrow();
  function->addParamAttr(count, llvm::Attribute::NoAlias);
  Builder out(llvm::BasicBlock::Create(module.getContext(), "", function),
              llvm::InstSimplifyFolder(module.getDataLayout()));
  const Emitter emitter(out, function->getArg(count + 1), allocate_scratch(out));
  std::vector<Fields> given(count);
  for (unsigned k = 0; k < count; ++k) given[k] = load(out, function->getArg(k), types_of(operands[k]));
  const Fields result = body(given);
  store(out, function->getArg(count), result);
  out.CreateRetVoid();
  return {function, types_of(result)};
}

llvm::Value* Pieces::place_of(const Fields& fields) {
  llvm::Value*& place = places_[fields];
  if (place == nullptr) {
    place = new_place(fields.size());
    store(kernel_.builder, place, fields);
  }
  return place;
}

llvm::Value* Pieces::new_place(std::size_t fields) {
  return kernel_.builder.CreateAlloca(llvm::ArrayType::get(kernel_.builder.getInt8Ty(), fields * sizeof(Lanes)));
}

void Pieces::finish() {
  Builder& out = kernel_.builder;
  llvm::Function& kernel = *out.GetInsertBlock()->getParent();
  drop_unused_loads(kernel);
  const Layout layout = lay_out(kernel);

  out.SetInsertPoint(&kernel.getEntryBlock().front());
  const llvm::FunctionCallee provider =
      kernel.getParent()->getOrInsertFunction("hullfit_workspace", out.getPtrTy(), out.getInt64Ty());
  llvm::Value* workspace = out.CreateCall(provider, {out.getInt64(layout.size / sizeof(Lanes))});
  for (const auto& [place, offset] : layout.offsets) {
    for (llvm::Use& use : llvm::make_early_inc_range(place->uses())) {
      out.SetInsertPoint(llvm::cast<llvm::Instruction>(use.getUser()));
      use.set(at(workspace, offset));
    }
    llvm::cast<llvm::Instruction>(place)->eraseFromParent();
  }
  cut_into_short_blocks(kernel);
}

}  // namespace hullfit::code
