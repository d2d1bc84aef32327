#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "runtime/model/description.h"

namespace hullfit {

/// All that a stand-alone solver knows of its model, but for the machine code.
struct SolverImage {
  Description description;  ///< Its paths are relative to the model's folder.
  std::string folder;       ///< Where the model was when it was compiled; absolute.
  bool rewritten = true;
  std::map<std::string, std::string> constants;  ///< The compiler's `--set`.
  std::string summary;                           ///< The model in words, for `--help`.
};

/// Nodes keep their ids, so a plan derived from the decoded description fits the compiled kernels. The bytes are
/// only ever read by the runtime that is linked with them, and so have no format version.
std::string encode_image(const SolverImage& image);
SolverImage decode_image(std::string_view bytes);

/// Whether compiled code can take another value for the constant: it shaped none, and shadows no other in use.
bool is_settable(const Description& model, const Constant& constant);

/// Renames the model's own files, in its sources and in every place that refers to them.
void rename_sources(Description& model, const std::function<std::string(const std::string&)>& new_path);

}  // namespace hullfit
