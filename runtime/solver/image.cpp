#include "runtime/solver/image.h"

#include <algorithm>

#include "runtime/runs/wire.h"

namespace hullfit {

std::string encode_image(const SolverImage& image) { return pack(image); }

SolverImage decode_image(std::string_view bytes) { return Unpacker(bytes).next<SolverImage>(); }

bool is_settable(const Description& model, const Constant& constant) {
  return !constant.shapes_code && std::ranges::count(model.constants, constant.name, &Constant::name) == 1;
}

void rename_sources(Description& model, const std::function<std::string(const std::string&)>& new_path) {
  std::map<std::string, std::string> renamed;
  for (const SourceFile& source : model.sources) {
    if (!source.is_standard) renamed[source.path] = new_path(source.path);
  }
  const auto rename = [&](std::string& path) {
    if (const auto found = renamed.find(path); found != renamed.end()) path = found->second;
  };
  const auto rename_places = [&](auto&... lists) {
    (std::ranges::for_each(lists, [&](auto& declaration) { rename(declaration.place.file); }), ...);
  };
  rename_places(model.constants, model.parameters, model.variables, model.columns, model.data, model.fits,
                model.requirements, model.derived);
  for (SourceFile& source : model.sources) {
    if (!source.is_standard) rename(source.path);
  }
}

}  // namespace hullfit
