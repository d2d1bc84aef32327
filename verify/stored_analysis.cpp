#include "verify/stored_analysis.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/check.h"
#include "runtime/data/table_limits.h"
#include "runtime/support/input_file.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxBundleBytes = 2 * kMaxTableBytes;

/// A result may come from anyone, and must not make us wait on a pipe or a device.
bool is_file(const fs::path& path) {
  std::error_code unused;
  return fs::is_regular_file(path, unused);
}

/// The first place that has a file, whatever it holds: a copy of a project is judged by its own files.
fs::path first_file(const std::vector<fs::path>& places) {
  const auto found = std::ranges::find_if(places, is_file);
  return found != places.end() ? *found : places.front();
}

std::string read_source(const std::string& path) { return read_model_file(path).text; }
std::string read_table(const std::string& path) { return read_file(path, {kMaxTableBytes}); }

FoundFile read_if_there(const fs::path& path, std::string (*read)(const std::string&)) {
  return {path.lexically_normal(), is_file(path) ? std::optional(read(path)) : std::nullopt};
}

}  // namespace

StoredAnalysis::StoredAnalysis(const std::string& path, const std::string& model)
    : json_(open(path)),
      result_(read_stored_result(json_)),
      layout_(result_.provenance),
      folder_(fs::path(path).parent_path()),
      model_(model.empty() && !bundle_ ? first_file(places_of_model()) : fs::path(model)) {}

std::string StoredAnalysis::open(const std::string& path) {
  std::string bytes = path == "-" ? read_standard_input({kMaxBundleBytes}) : read_file(path, {kMaxBundleBytes});
  if (!is_zip(bytes)) return bytes;
  bundle_ = unpack_zip(bytes, kMaxBundleBytes);
  std::optional<std::string> json = member(kBundledResult);
  if (!json) throw InputError(fmt::format("the archive has no {}, so it is not a bundle", kBundledResult));
  return std::move(*json);
}

/// First as seen from the result, in case the two have moved together; then where it was.
std::vector<fs::path> StoredAnalysis::places_of_model() const {
  const fs::path as_given = result_.model_path.empty() ? result_.provenance.model.path : result_.model_path;
  const fs::path original = (result_.directory / as_given).lexically_normal();
  std::vector<fs::path> places;
  if (!result_.json_path.empty() && result_.json_path != "-") {
    const fs::path json = (fs::path(result_.directory) / result_.json_path).lexically_normal();
    places.push_back(folder_ / original.lexically_relative(json.parent_path()));
  }
  if (as_given.is_relative()) places.push_back(folder_ / as_given);
  places.insert(places.end(), {folder_ / as_given.filename(), result_.directory / as_given, as_given});
  return places;
}

std::optional<std::string> StoredAnalysis::member(const std::string& name) const {
  return bundle_ && bundle_->contains(name) ? std::optional(bundle_->at(name)) : std::nullopt;
}

FoundFile StoredAnalysis::find(const FileDigest& file, Reader read) const {
  const std::string bundled = layout_.place_of(file);
  if (bundle_) return {bundled, member(bundled)};
  std::vector<fs::path> places;
  if (!file.path.empty()) {
    // The normal form matters if the model's folder is a link; the original place, if the path was absolute.
    const fs::path beside_model = model_.parent_path() / file.path;
    places = {beside_model, beside_model.lexically_normal()};
    if (file.path.starts_with("../") && !result_.directory.empty()) {
      const fs::path original_model = fs::path(result_.directory) / result_.model_path;
      places.push_back((original_model.parent_path() / file.path).lexically_normal());
    }
  }
  places.push_back(folder_ / bundled);  // in a bundle that was unpacked
  return read_if_there(first_file(places), read);
}

FoundFile StoredAnalysis::model() const {
  return model_.empty() ? find(result_.provenance.model, read_source) : read_if_there(model_, read_source);
}

FoundFile StoredAnalysis::import(const FileDigest& file) const { return find(file, read_source); }
FoundFile StoredAnalysis::table(const FileDigest& file) const { return find(file, read_table); }

}  // namespace hullfit
