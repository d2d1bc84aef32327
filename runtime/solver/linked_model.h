#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

#include "runtime/analysis/options.h"
#include "runtime/solver/image.h"

// The compiler defines these for each solver; see compiler/link/glue.h.
extern "C" {
extern const char hullfit_image[];
extern const std::size_t hullfit_image_size;
/// For each vector width, test and kind of kernel, in that nesting. Null for a kernel that is interpreted.
extern const hullfit::Kernel hullfit_kernels[];
}

namespace hullfit {

/// The model that was linked into this program or library.
class LinkedModel {
 public:
  /// `own_file` is the program or library.
  explicit LinkedModel(const std::filesystem::path& own_file);

  const SolverImage& image() const { return image_; }

  /// Adds what was decided when compiling. Throws `InputError` if the options contradict it.
  void complete(AnalysisOptions& options) const;

  /// The model, placed where rank 0 has found its files.
  CompiledModel placed_like(const std::vector<SourceFile>& sources, VectorWidth width) const;

  /// The model, placed in the first folder that has a data file that `options` does not replace: the working
  /// directory, the solver's folder, or the one it was compiled in. Throws `InputError` if none has one.
  CompiledModel load(const AnalysisOptions& options) const;

 private:
  CompiledModel at_width(VectorWidth width) const;
  std::filesystem::path choose_folder(const AnalysisOptions& options) const;

  SolverImage image_;
  std::filesystem::path own_folder_;
};

/// The tables that will be read from a file that the model names relative to its folder. A covariance has no name.
std::vector<DataBlock> tables_beside_model(const Description& model, const AnalysisOptions& options);

}  // namespace hullfit
