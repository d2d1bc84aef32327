#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "runtime/model/description.h"

// The front end: from the text of a model to its `Description`. Every function here reports faults by throwing one
// `InputError`, whose message holds all of them, each as "file:line:column: error: ...", the source line and a caret.

namespace hullfit {

/// Reads a model or an imported file. A UTF-8 file is kept byte for byte, and any other is converted to UTF-8.
SourceFile read_model_file(const std::string& path);

struct CheckOptions {
  /// `--set`: the name of a `const`, and the number that replaces its definition.
  std::map<std::string, std::string> overrides;
  /// Supplies the file of an `import "path"`. It is given the path that `Description::sources` will record: the
  /// importing file's folder joined with the path as written.
  std::function<SourceFile(const std::string& path)> read_import = read_model_file;
};

Description check_model(const SourceFile& model, const CheckOptions& options = {});

/// One formula on its own, with the model that gives its leaves their meaning.
struct CheckedExpression {
  /// Each let is a `Limits` variable, in the order given; the formula's interval literals follow.
  Description model;
  NodeId root = kNoNode;
};

/// Checks the formula of `hullfit eval`. Each let is "x=[1,2]" or "x=1.5". The standard library needs no import.
CheckedExpression check_expression(const std::string& expression, const std::vector<std::string>& lets = {});

/// The syntax tree, one statement a line. Only the syntax is checked.
std::string print_ast(const SourceFile& model);

}  // namespace hullfit
