#include "verify/stored_result.h"

#include <utility>

#include "verify/result_json.h"

namespace hullfit {
namespace {

using namespace result_json;

std::string text_of(const Json& value) { return value.is_null() ? "" : value.get<std::string>(); }

FileDigest digest_of(std::string name, const Json& file) {
  return {std::move(name), text_of(file.at("path")), file.at("sha256").get<std::string>()};
}

Provenance read_provenance(const Json& json) {
  const Json& options = json.at("options");
  Provenance provenance{.version = json.at("version").get<std::string>(),
                        .source_digest = text_of(member(json, "source_digest")),
                        .model = digest_of("", json.at("model")),
                        .tolerance = options.at("tolerance").get<double>(),
                        .effort = options.at("effort").get<double>(),
                        .rewritten = options.at("rewrite").get<bool>(),
                        .inner_box = member(options, "inner_box") == true};
  if (provenance.tolerance <= 0 || provenance.tolerance >= 1 || provenance.effort <= 0) {
    throw InputError("its tolerance or effort is out of range");
  }
  for (const Json& file : json.at("imports")) provenance.imports.push_back(digest_of(text_of(file.at("module")), file));
  for (const auto& [name, file] : json.at("data").items()) provenance.data.push_back(digest_of(name, file));
  for (const auto& [name, file] : member(json, "covariances").items())
    provenance.covariances.push_back(digest_of(name, file));
  for (const auto& [name, value] : options.at("set").items()) provenance.constants[name] = value.get<std::string>();
  for (const auto& [name, values] : options.at("predict").items()) {
    provenance.predict.push_back({name, values.get<std::vector<double>>()});
    if (values.empty()) throw InputError("it asks for a prediction at no value");
  }
  return provenance;
}

}  // namespace

StoredResult read_stored_result(const std::string& json) {
  return in_plain_words([&] {
    const Json result = parse(json);
    if (result.at("format") != 1 && result.at("format") != 2) {
      throw InputError(
          fmt::format("it has format {}, and this release of hullfit reads formats 1 and 2; install a later one",
                      show(result.at("format"))));
    }
    const Json& run = member(result, "run");
    StoredResult stored{read_provenance(result.at("provenance")), text_of(member(run, "model")),
                        text_of(member(member(run, "outputs"), "json")), text_of(member(run, "directory"))};
    const std::string stop = text_of(member(run, "stop"));
    if (result.at("status") == "stopped" || (!stop.empty() && stop != "finished")) {
      const Json& seconds = member(member(run, "seconds"), "search");
      stored.stopped_after = seconds.is_null() ? 0 : seconds.get<double>();
    }
    return stored;
  });
}

}  // namespace hullfit
