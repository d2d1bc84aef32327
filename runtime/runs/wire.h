#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/search/cover/task.h"
#include "runtime/support/packing.h"
#include "runtime/support/sha256.h"

// Problems, tasks and outcomes as bytes. The layout follows the structs, so it is good for one edition only.

namespace hullfit {

/// A digest of the source code that decides a task's outcome and its layout, as 64 hexadecimal digits.
const char* search_edition();

/// Nodes keep their ids.
void pack_into(Packer& out, const Graph& graph);
void unpack_from(Unpacker& in, Graph& graph);

/// Only what the user asks of a search. The threads, memory and interrupt are those of the process that runs it.
void pack_into(Packer& out, const SearchOptions& options);
void unpack_from(Unpacker& in, SearchOptions& options);

/// Of all that the search reads of a model.
Digest digest_of_formulas(const Description& model);

std::string pack_data(std::span<const DataSet> data);
std::vector<DataSet> unpack_data(std::string_view bytes);

/// A problem without its model and data.
std::string pack_rules(const Problem& problem);
Problem unpack_rules(std::string_view bytes, const CompiledModel& model, std::span<const DataSet> data);

/// What a task has in common with its neighbours.
struct Setting {
  Frame frame;
  Demand demand;
};

inline bool share_setting(const Task& a, const Task& b) { return a.frame == b.frame && a.demand == b.demand; }
std::string pack_setting(const Task& task);
Setting unpack_setting(std::string_view bytes);

/// A task without its setting.
std::string pack_task(const Task& task);

/// Holds what an unpacked task refers to. The setting must outlive it.
class UnpackedTask {
 public:
  UnpackedTask(std::string_view bytes, const Setting& setting);
  UnpackedTask(const UnpackedTask&) = delete;
  UnpackedTask& operator=(const UnpackedTask&) = delete;

  const Task& task() const { return task_; }

 private:
  Box box_;
  OpenRows rows_;
  Task task_;
};

std::string pack_outcome(const TaskOutcome& outcome);
TaskOutcome unpack_outcome(std::string_view bytes);

}  // namespace hullfit
