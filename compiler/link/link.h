#pragma once

#include <string>

#include "compiler/driver/driver.h"

namespace hullfit {

struct LinkOptions {
  std::string output;
  bool shared = false;          ///< A library, with its C header beside it, instead of a program.
  bool with_libraries = false;  ///< Copy the shared libraries and modules that it uses beside it.
};

/// Compiles the model for every vector width, and links it with the runtime by the system's C++ compiler.
/// Reads no data. Throws `InputError`, and has then changed no file.
void write_solver(const SourceFile& source, const CompileOptions& compile, const LinkOptions& link);

}  // namespace hullfit
