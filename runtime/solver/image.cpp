#include "runtime/solver/image.h"

#include <algorithm>
#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>
#include <stdexcept>

namespace hullfit {

// The structured binding stops the build when a member is added to the type but not to its list.
#define HULLFIT_MEMBERS(Type, ...)                                                                  \
  template <class Archive>                                                                          \
  void serialize(Archive& archive, Type& object) { /* NOLINT(bugprone-macro-parentheses): a type */ \
    auto& [__VA_ARGS__] = object;                                                                   \
    archive(__VA_ARGS__);                                                                           \
  }

HULLFIT_MEMBERS(Interval, lo, hi)
HULLFIT_MEMBERS(Node, op, index, operands)
HULLFIT_MEMBERS(Literal, value, text)
HULLFIT_MEMBERS(Place, file, line, column)
HULLFIT_MEMBERS(Constant, name, value, shapes_code, place)
HULLFIT_MEMBERS(Parameter, name, lo, hi, resolution, unit, place, measured, sd)
HULLFIT_MEMBERS(Variable, name, data, kind, value, below, above, given, is_pair, place)
HULLFIT_MEMBERS(Column, data, name, position, otherwise, equals_text, place)
HULLFIT_MEMBERS(TableOptions, table, skip, separator, decimal, encoding, sheet)
HULLFIT_MEMBERS(DataBlock, name, path, inline_table, inline_line, options, where, label, place)
HULLFIT_MEMBERS(RowCount, amount, is_percent)
HULLFIT_MEMBERS(FitOptions, quorum, quorum_count, extension, extension_number, noise, outliers, confidence, method,
                is_scale_unknown, clip, covariance, has_joint_limits)
HULLFIT_MEMBERS(Equation, left, right)
HULLFIT_MEMBERS(Fit, data, written, rewritten, options, place)
HULLFIT_MEMBERS(Requirement, written, rewritten, place)
HULLFIT_MEMBERS(Derived, name, written, rewritten, unit, place)
HULLFIT_MEMBERS(SourceFile, path, text, is_standard)
HULLFIT_MEMBERS(Description, graph, constants, parameters, variables, columns, data, fits, requirements, derived,
                sources, rewriting)
HULLFIT_MEMBERS(SolverImage, description, folder, rewritten, constants, summary)

template <class Archive>
void save(Archive& archive, const Graph& graph) {
  const auto size = static_cast<NodeId>(graph.size());
  archive(size);
  for (NodeId id = 0; id < size; ++id) {
    archive(graph[id]);
    if (graph[id].op == Op::Number) archive(graph.literal(id));
  }
}

/// Adding the nodes in their order gives them their old ids.
template <class Archive>
void load(Archive& archive, Graph& graph) {
  NodeId size = 0;
  archive(size);
  for (NodeId id = 0; id < size; ++id) {
    Node node;
    Literal literal;
    archive(node);
    if (node.op == Op::Number) archive(literal);
    const NodeId added = node.op == Op::Number ? graph.number(literal) : graph.add(node);
    if (added != id || graph[id] != node) throw std::logic_error("the solver's formulas changed on loading");
  }
}

std::string encode_image(const SolverImage& image) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive{bytes}(image);
  return bytes.str();
}

SolverImage decode_image(std::string_view bytes) {
  std::istringstream stream{std::string(bytes)};
  SolverImage image;
  cereal::BinaryInputArchive{stream}(image);
  return image;
}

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
