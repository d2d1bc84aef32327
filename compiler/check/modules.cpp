#include "compiler/check/modules.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <string_view>
#include <utility>

#include "compiler/check/builtins.h"
#include "compiler/syntax/limits.h"
#include "compiler/syntax/parse.h"
#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

struct StandardModule {
  std::string_view name;
  std::string_view text;
};

constexpr StandardModule kStandardModules[] = {
#include "generated/standard_modules.inc"
};

/// What the standard modules have gained since release 0.1.0. A file that a model imports keeps these names.
constexpr std::string_view kYieldingNames[] = {"voigt", "voigt_area"};

std::string normal_form(const std::string& path) { return std::filesystem::path(path).lexically_normal(); }

}  // namespace

Symbol* Module::exported(const std::string& word) {
  const auto entry = symbols.find(word);
  if (entry == symbols.end() || word.starts_with('_')) return nullptr;
  Symbol& symbol = entry->second;
  return symbol.is_function() || symbol.is(ast::Definition::Kind::Const) ? &symbol : nullptr;
}

std::vector<Symbol*> Module::find(const std::string& word, bool function) {
  const auto own = symbols.find(word);
  if (own != symbols.end() && own->second.is_function() == function) return {&own->second};
  std::vector<Symbol*> found;
  for (Module* import : imports) {
    Symbol* symbol = import->exported(word);
    if (symbol != nullptr && symbol->is_function() == function) found.push_back(symbol);
  }
  if (found.size() > 1 && std::ranges::count(kYieldingNames, word) > 0) {
    std::erase_if(found, [](const Symbol* symbol) { return symbol->home->is_standard; });
  }
  return found;
}

Module& Modules::add(ast::File syntax) {
  Module& module = modules_.emplace_back(Module{.syntax = std::move(syntax)});
  declare_names(module);
  return module;
}

Module& Modules::load(const SourceFile& source) {
  sources_.push_back(source);
  Module& module = add(parse_file(source, diagnostics_));
  module.name = source.path;
  module.is_standard = source.is_standard;
  module.lacks_an_import = module.syntax.unparsed_words.contains("import");
  loaded_[{normal_form(module.name), module.is_standard}] = &module;
  loading_.push_back(&module);
  for (const ast::Import& import : module.syntax.imports) {
    Module* imported = import.is_file ? import_file(import.name, module) : import_standard(import.name);
    if (imported == nullptr || !imported->syntax.unparsed_words.empty()) module.lacks_an_import = true;
    if (imported != nullptr && std::ranges::count(module.imports, imported) == 0) module.imports.push_back(imported);
  }
  loading_.pop_back();
  return module;
}

std::vector<Module*> Modules::standard_library(std::string_view holding) {
  std::vector<Module*> library;
  for (const auto& [name, text] : kStandardModules) {
    if (text.find(holding) != std::string_view::npos) library.push_back(import_standard({std::string(name)}));
  }
  return library;
}

void Modules::declare_names(Module& module) {
  for (const ast::Definition& definition : module.syntax.definitions) {
    const auto& [name, where] = definition.name;
    const auto [entry, is_new] = module.symbols.try_emplace(name, Symbol{&definition, &module});
    if (!is_new) {
      diagnostics_.error(where, fmt::format("{} is already declared on line {}; rename one of them", in_quotes(name),
                                            entry->second.definition->name.where.line));
    } else if (entry->second.is_function() && is_reserved_function(name)) {
      diagnostics_.error(where, in_quotes(name) + " is a built-in function; give yours another name");
    }
  }
}

Module* Modules::find_loaded(const std::string& name, bool is_standard) {
  const auto found = loaded_.find({normal_form(name), is_standard});
  return found != loaded_.end() ? found->second : nullptr;
}

Module* Modules::import_standard(const ast::Word& name) {
  if (Module* loaded = find_loaded(name.text, true)) return loaded;
  std::vector<std::string> names;
  for (const StandardModule& module : kStandardModules) {
    if (module.name == name.text) return &load({name.text, std::string(module.text), true});
    names.emplace_back(module.name);
  }
  diagnostics_.error(name.where,
                     fmt::format("there is no standard module {}; import {}, or a file as in import \"my.fit\"{}",
                                 in_quotes(name.text), alternatives(names), did_you_mean(name.text, names)));
  return nullptr;
}

Module* Modules::import_file(const ast::Word& written, const Module& importer) {
  const auto refuse = [&](const std::string& cause) {
    diagnostics_.error(written.where, fmt::format("cannot import {}: {}", in_quotes(written.text), cause));
    return nullptr;
  };
  if (written.text.empty()) return refuse("give the file's name");
  const std::string path = (std::filesystem::path(importer.name).parent_path() / written.text).string();
  if (Module* loaded = find_loaded(path, false)) {
    if (std::ranges::count(loading_, loaded) == 0) return loaded;
    return refuse("the imports form a cycle; move what the files share into a file of its own");
  }
  if (loading_.size() > limits::kImportDepth) {
    return refuse(fmt::format("imports are nested deeper than the limit of {}", limits::kImportDepth));
  }
  if (sources_.size() > limits::kImportedFiles) {
    return refuse(fmt::format("a model has a limit of {} imports", limits::kImportedFiles));
  }
  SourceFile source;
  try {
    source = options_.read_import(path);
  } catch (const InputError& error) {
    return refuse(error.what());
  }
  imported_bytes_ += source.text.size();
  if (imported_bytes_ > limits::kImportedBytes) {
    return refuse("the imported files together pass the limit of " + describe_size(limits::kImportedBytes));
  }
  source.path = path;
  return &load(source);
}

}  // namespace hullfit
