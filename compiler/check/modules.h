#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "compiler/check/check.h"
#include "compiler/syntax/ast.h"

namespace hullfit {

struct Module;

/// A declared name, and how far it has been checked.
struct Symbol {
  enum class State : std::uint8_t { Unseen, Open, Ready, Failed };

  const ast::Definition* definition = nullptr;
  Module* home = nullptr;  ///< Where the names in its definition are looked up.
  State state = State::Unseen;
  NodeId node = kNoNode;  ///< Its value, once it is ready; none for a function.

  const std::string& name() const { return definition->name.text; }
  bool is(ast::Definition::Kind kind) const { return definition->kind == kind; }
  bool is_function() const { return is(ast::Definition::Kind::Fn); }
};

/// One file, and the names that its formulas can see.
struct Module {
  std::string name;  ///< Its path, or the name of a standard module.
  bool is_standard = false;
  bool lacks_an_import = false;  ///< One failed, so an unknown name proves nothing.
  ast::File syntax;
  std::map<std::string, Symbol> symbols;
  std::vector<Module*> imports;

  /// The function, or the value, that a name stands for: the module's own, or else each one that its imports offer.
  std::vector<Symbol*> find(const std::string& word, bool function);
  /// What importers see under this name: a `fn` or a `const` that does not begin with an underscore.
  Symbol* exported(const std::string& word);
};

/// Parses a model and everything that it imports.
class Modules {
 public:
  Modules(const CheckOptions& options, Diagnostics& diagnostics) : options_(options), diagnostics_(diagnostics) {}

  Module& load(const SourceFile& source);
  /// A module that has no file.
  Module& add(ast::File syntax);
  /// The standard modules, loaded if they were not; only those that hold the text, if one is given.
  std::vector<Module*> standard_library(std::string_view holding = {});
  /// The model, then its imports.
  const std::vector<SourceFile>& sources() const { return sources_; }

 private:
  void declare_names(Module& module);
  Module* find_loaded(const std::string& name, bool is_standard);
  Module* import_standard(const ast::Word& name);
  Module* import_file(const ast::Word& written, const Module& importer);

  const CheckOptions& options_;
  Diagnostics& diagnostics_;
  std::deque<Module> modules_;
  std::vector<SourceFile> sources_;
  std::map<std::pair<std::string, bool>, Module*> loaded_;  // by normalised path, and whether standard
  std::vector<const Module*> loading_;
  std::size_t imported_bytes_ = 0;
};

}  // namespace hullfit
