#pragma once

#include <string>
#include <string_view>

namespace hullfit {

/// What to give `dlopen` for one of our modules. It is looked for near the program, near the shared library that this
/// code is in, and then wherever the system looks for libraries.
std::string module_path(std::string_view file_name);

}  // namespace hullfit
