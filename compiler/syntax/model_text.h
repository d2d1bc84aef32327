#pragma once

#include <string>

#include "compiler/syntax/diagnostics.h"

// From the bytes of a file to text that is safe to give to ANTLR. Other programs use the extension .fit too, so their
// files are recognised and named here.

namespace hullfit {

/// The file as UTF-8. One that already is comes back byte for byte, so that its checksum stays that of the file.
std::string read_model_text(const std::string& path);

/// Adds the text to `diagnostics`, with "\n" between lines and accents composed, and returns its number there.
/// Fails if it is not text, or is past the limits.
int add_model_text(const SourceFile& source, Diagnostics& diagnostics);

/// For a file that does not begin like a model: fails if it is a Fityk script or a table.
void refuse_other_text_formats(int file, Diagnostics& diagnostics);

}  // namespace hullfit
