#include "runtime/runs/wire.h"

// Structs that refer to other values are taken apart by structured bindings, which stop compiling when a field is
// added. Pack the new field here, and unpack it below.

namespace hullfit {

void pack_into(Packer& out, const Graph& graph) {
  out(graph.size());
  for (NodeId id = 0; id < static_cast<NodeId>(graph.size()); ++id) {
    out(graph[id]);
    if (graph[id].op == Op::Number) out(graph.literal(id));
  }
}

// Adding the nodes in their order gives them their old ids.
void unpack_from(Unpacker& in, Graph& graph) {
  const auto size = static_cast<NodeId>(in.next<std::size_t>());
  for (NodeId id = 0; id < size; ++id) {
    const auto node = in.next<Node>();
    const NodeId added = node.op == Op::Number ? graph.number(in.next<Literal>()) : graph.add(node);
    if (added != id || graph[id] != node) throw std::logic_error("the formulas changed on unpacking");
  }
}

void pack_into(Packer& out, const SearchOptions& options) {
  out(options.tolerance, options.effort, options.time_limit);
}

void unpack_from(Unpacker& in, SearchOptions& options) { in(options.tolerance, options.effort, options.time_limit); }

Digest digest_of_formulas(const Description& model) {
  Packer out;
  out(model.graph, model.parameters.size(), model.variables.size(), model.fits.size());
  for (const Parameter& parameter : model.parameters) {
    out(parameter.lo, parameter.hi, parameter.resolution, parameter.measured, parameter.sd);
  }
  for (const Variable& variable : model.variables) out(variable.data, variable.kind, variable.below, variable.above);
  for (const Fit& fit : model.fits) out(fit.data, fit.written, fit.rewritten, fit.options);
  for (const Requirement& requirement : model.requirements) out(requirement.written, requirement.rewritten);
  return digest_of({out.bytes});
}

std::string pack_data(std::span<const DataSet> data) {
  Packer out;
  for (const DataSet& block : data) out(block.row_numbers, block.variables);
  return std::move(out.bytes);
}

std::vector<DataSet> unpack_data(std::string_view bytes) {
  std::vector<DataSet> data;
  for (Unpacker in(bytes); !in.is_done();) {
    DataSet& block = data.emplace_back();
    in(block.row_numbers, block.variables);
  }
  return data;
}

std::string pack_rules(const Problem& problem) {
  const auto& [model, constants, data, rules, use_requirements, within, cost] = problem;
  return pack(constants, rules, use_requirements, within, cost);
}

Problem unpack_rules(std::string_view bytes, const CompiledModel& model, std::span<const DataSet> data) {
  Problem problem{.model = &model, .data = data};
  Unpacker{bytes}(problem.constants, problem.rules, problem.use_requirements, problem.within, problem.cost);
  return problem;
}

std::string pack_setting(const Task& task) { return pack(*task.frame, *task.demand); }

Setting unpack_setting(std::string_view bytes) { return Unpacker(bytes).next<Setting>(); }

std::string pack_task(const Task& task) {
  const auto& [frame, demand, box, cuts, lanes, rows, kernel, most_splits] = task;
  return pack(box, cuts, lanes, rows, kernel, most_splits);
}

UnpackedTask::UnpackedTask(std::string_view bytes, const Setting& setting) : task_{&setting.frame, &setting.demand} {
  Unpacker{bytes}(box_, task_.cuts, task_.lanes, rows_, task_.kernel, task_.most_splits);
  task_.box = box_;
  task_.rows = rows_;
}

std::string pack_outcome(const TaskOutcome& outcome) { return pack(outcome); }

TaskOutcome unpack_outcome(std::string_view bytes) { return Unpacker(bytes).next<TaskOutcome>(); }

}  // namespace hullfit
