#pragma once

#include <string>

#include "runtime/analysis/result.h"
#include "runtime/report/csv.h"
#include "runtime/zip/zip.h"

// A bundle is a zip archive of an analysis and all that it read (docs/reproducing.md).

namespace hullfit {

/// The same finished analysis always gives the same bytes. Throws `InputError` if some data were given as arrays.
void write_bundle(const Result& result, const TextSink& sink);

inline constexpr const char* kBundledResult = "result.json";

/// The reports for people that a bundle holds.
ZipMembers bundled_reports(const Result& result);

/// Where a bundle keeps each input. The files lie as they did around the model, which is nested so deep that no "../"
/// leads out of the bundle. Bundles are stored by users, so these places must never change.
class BundleLayout {
 public:
  explicit BundleLayout(const Provenance& provenance);

  /// For the model, an imported file, a covariance or the data of a block. Data without a path are taken for standard
  /// input.
  std::string place_of(const FileDigest& file) const;

 private:
  std::string model_folder_ = "inputs";
};

}  // namespace hullfit
