#include "runtime/bundle/bundle.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "runtime/figures/figures.h"
#include "runtime/report/json.h"
#include "runtime/report/text.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr const char* kReadMe = R"(An analysis made with hullfit {}.

  report.html   the answer, with pictures
  report.txt    the answer, as plain text
  result.json   the whole answer, with the options and the SHA-256 of every input
  {}
                the model; the files that it read lie around it

To run it again and compare every figure, give this archive, or its result.json, to `hullfit verify`.
)";

void add_tables(const Result& result, const BundleLayout& layout, ZipMembers& members) {
  const auto add = [&](const FileDigest& digest, const DataSource& table) {
    if (const auto* file = std::get_if<BytesSource>(&table)) {
      members[layout.place_of(digest)] = file->bytes;
    } else if (std::holds_alternative<ColumnsSource>(table)) {
      throw InputError(fmt::format("cannot bundle the data '{}', which are arrays; save them as a file", digest.name));
    }
  };
  for (std::size_t block = 0; block < result.provenance.data.size(); ++block)
    add(result.provenance.data[block], result.inputs->tables[block]);
  auto digest = result.provenance.covariances.begin();
  for (const CovarianceTable& table : result.inputs->covariances) {
    if (!table.matrix.empty()) add(*digest++, table.source);
  }
}

}  // namespace

BundleLayout::BundleLayout(const Provenance& provenance) {
  std::vector<FileDigest> files = provenance.imports;
  files.insert(files.end(), provenance.data.begin(), provenance.data.end());
  files.insert(files.end(), provenance.covariances.begin(), provenance.covariances.end());
  std::ptrdiff_t depth = 0;
  for (const FileDigest& file : files) {
    const fs::path path = fs::path(file.path).lexically_normal();
    depth = std::max(depth, std::count(path.begin(), path.end(), ".."));
  }
  // The folders above the model get a name that no path climbs back into, or two files could meet in one place.
  std::string folder = "model";
  const auto enters_folder = [&](const FileDigest& file) {
    return (file.path + '/').find("../" + folder + '/') != std::string::npos;
  };
  while (std::ranges::any_of(files, enters_folder)) folder += '_';
  for (; depth > 0; --depth) model_folder_ += '/' + folder;
}

std::string BundleLayout::place_of(const FileDigest& file) const {
  if (file.path.empty()) return "standard-input/" + file.name + ".txt";
  std::string place = (fs::path(model_folder_) / fs::path(file.path).relative_path()).lexically_normal();
  std::ranges::replace(place, '\\', '_');  // it would separate folders on Windows
  // JSON has U+FFFD for the bytes of a path that are not UTF-8, and the place must be the same either way.
  const bool is_plain = terminal_safe(place) == place && place.find("\uFFFD") == std::string::npos;
  return is_plain ? place : "inputs/" + file.sha256;
}

ZipMembers bundled_reports(const Result& result) {
  Result timeless = result;
  timeless.run = {};
  return {{"report.txt", render_text(result)}, {"report.html", render_html(timeless, draw_figures(result))}};
}

void write_bundle(const Result& result, const TextSink& sink) {
  const Provenance& provenance = result.provenance;
  const BundleLayout layout(provenance);
  const std::string model_place = layout.place_of(provenance.model);
  const std::vector<SourceFile>& sources = result.model().sources;
  ZipMembers members{{"README.txt", fmt::format(kReadMe, provenance.version, model_place)},
                     {kBundledResult, render_portable_json(result, model_place)},
                     {model_place, sources.at(0).text}};
  for (std::size_t index = 1; index < sources.size(); ++index) {
    if (!sources[index].is_standard) members[layout.place_of(provenance.imports[index - 1])] = sources[index].text;
  }
  members.merge(bundled_reports(result));
  add_tables(result, layout, members);
  sink(pack_zip(members));
}

}  // namespace hullfit
