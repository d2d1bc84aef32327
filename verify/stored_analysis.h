#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "runtime/bundle/bundle.h"
#include "runtime/zip/zip.h"
#include "verify/stored_result.h"

namespace hullfit {

/// A file that an analysis read, as it is now.
struct FoundFile {
  std::string path;                    ///< For people: where it is, or where it should be.
  std::optional<std::string> content;  ///< Absent if it is not there.
};

/// A result and the way to its files, which are in its bundle or else on the disk.
class StoredAnalysis {
 public:
  /// `model`, unless it is empty, says where the model now is. Throws `InputError`.
  StoredAnalysis(const std::string& path, const std::string& model);

  const std::string& json() const { return json_; }
  const StoredResult& result() const { return result_; }
  const BundleLayout& layout() const { return layout_; }
  bool is_bundle() const { return bundle_.has_value(); }
  std::optional<std::string> member(const std::string& name) const;

  FoundFile model() const;
  FoundFile import(const FileDigest& file) const;
  FoundFile table(const FileDigest& file) const;

 private:
  using Path = std::filesystem::path;
  using Reader = std::string (*)(const std::string& path);

  std::string open(const std::string& path);
  std::vector<Path> places_of_model() const;
  FoundFile find(const FileDigest& file, Reader read) const;

  std::optional<ZipMembers> bundle_;
  std::string json_;
  StoredResult result_;
  BundleLayout layout_;
  Path folder_;  // of the result
  Path model_;   // empty for the one in the bundle
};

}  // namespace hullfit
