#include "runtime/solver/c_api.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "runtime/command/option_values.h"
#include "runtime/solver/linked_model.h"
#include "runtime/solver/request.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

// The linker exports these functions under the library's own prefix, so one program can use several solvers.

struct hullfit_solver_fit {
  hullfit::api::Request request;
  hullfit::api::Answer answer;
  std::string error;
  std::atomic<bool> stop{false};
};

namespace hullfit {
namespace {

const LinkedModel& linked_model() {
  static const LinkedModel model([] {
    Dl_info library{};
    return dladdr(hullfit_image, &library) != 0 ? library.dli_fname : "";
  }());
  return model;
}

/// No exception may reach C.
template <class Action>
hullfit_solver_status attempt(hullfit_solver_fit* fit, const Action& action) {
  if (fit == nullptr) return hullfit_solver_ERROR;
  const DefaultArithmetic arithmetic;
  try {
    fit->error.clear();
    action();
    return hullfit_solver_OK;
  } catch (const std::bad_alloc&) {
    fit->error = "out of memory";
  } catch (const std::exception& error) {
    fit->error = error.what();
  }
  return hullfit_solver_ERROR;
}

template <class Pointee>
Pointee* required(Pointee* pointer, const char* argument) {
  if (pointer == nullptr) throw InputError(fmt::format("the argument '{}' is null", argument));
  return pointer;
}

/// Refuses a name at once, since a setting cannot be taken back.
std::string known_name(const char* given, const std::vector<std::string>& names, const char* what) {
  std::string name = to_nfc(required(given, what));
  if (std::ranges::count(names, name) > 0) return name;
  throw InputError(fmt::format("there is no {} named '{}'{}", what, excerpt(name), did_you_mean(name, names)));
}

const Description& description() { return linked_model().image().description; }

std::string block_name(const char* given) { return known_name(given, names_of(description().data), "data block"); }

const api::Estimate& estimate_of(const api::Answer& answer, std::size_t cluster, const char* name) {
  if (cluster >= answer.clusters.size()) {
    throw InputError(
        fmt::format("there is no cluster {}: the answer has {}, numbered from 0", cluster, answer.clusters.size()));
  }
  const std::string quantity = known_name(name, quantity_names(description()), "parameter or derived quantity");
  return answer.clusters[cluster].estimates.at(quantity);
}

void set_option(api::Request& request, const std::string& name, double value) {
  const std::string text = fmt::format("{}", value);
  if (name == "tolerance") request.tolerance = parse_tolerance(text);
  if (name == "effort") request.effort = parse_positive(text);
  if (name == "threads") request.threads = value == 0 ? 0 : parse_thread_count(text);
  if (name == "time-limit") request.time_limit = value == kInfinity ? std::nullopt : std::optional(parse_seconds(text));
  if (name == "inner-box") {
    if (value != 0 && value != 1) throw InputError(fmt::format("'{}' is not 0 or 1", text));
    request.inner_box = value == 1;
  }
}

}  // namespace
}  // namespace hullfit

using namespace hullfit;

hullfit_solver_fit* hullfit_solver_new() { return new (std::nothrow) hullfit_solver_fit; }

void hullfit_solver_free(hullfit_solver_fit* fit) { delete fit; }

hullfit_solver_status hullfit_solver_set_file(hullfit_solver_fit* fit, const char* block, const char* path) {
  return attempt(fit, [&] {
    const std::string name = block_name(block);
    fit->request.files[name] = required(path, "path");
    fit->request.columns.erase(name);
  });
}

hullfit_solver_status hullfit_solver_set_column(hullfit_solver_fit* fit, const char* block, const char* column,
                                                const double* values, size_t count) {
  return attempt(fit, [&] {
    const std::string name = block_name(block);
    api::DataColumn given{required(column, "column"), {required(values, "values"), values + count}};
    std::vector<api::DataColumn>& columns = fit->request.columns[name];
    const auto old = std::ranges::find(columns, given.name, &api::DataColumn::name);
    (old == columns.end() ? columns.emplace_back() : *old) = std::move(given);
    fit->request.files.erase(name);
  });
}

hullfit_solver_status hullfit_solver_set_constant(hullfit_solver_fit* fit, const char* name, double value) {
  return attempt(fit,
                 [&] { fit->request.constants[known_name(name, names_of(description().constants), "const")] = value; });
}

hullfit_solver_status hullfit_solver_set_option(hullfit_solver_fit* fit, const char* name, double value) {
  return attempt(fit, [&] {
    set_option(fit->request, known_name(name, {"tolerance", "effort", "threads", "time-limit", "inner-box"}, "option"),
               value);
  });
}

hullfit_solver_status hullfit_solver_solve(hullfit_solver_fit* fit) {
  const hullfit_solver_status status = attempt(fit, [&] {
    fit->answer = {};
    fit->stop = false;
    fit->request.stop = &fit->stop;
    AnalysisOptions options = analysis_options_of(fit->request);
    linked_model().complete(options);
    fit->answer = answer_for(linked_model().load(options), options);
  });
  if (status != hullfit_solver_OK || fit->answer.outcome == api::Outcome::Solved) return status;
  return fit->answer.outcome == api::Outcome::Empty ? hullfit_solver_EMPTY : hullfit_solver_STOPPED;
}

void hullfit_solver_stop(hullfit_solver_fit* fit) {
  if (fit != nullptr) fit->stop = true;
}

size_t hullfit_solver_cluster_count(const hullfit_solver_fit* fit) {
  return fit == nullptr ? 0 : fit->answer.clusters.size();
}

int hullfit_solver_is_confirmed(const hullfit_solver_fit* fit, size_t cluster) {
  return cluster < hullfit_solver_cluster_count(fit) && fit->answer.clusters[cluster].confirmed ? 1 : 0;
}

#undef hullfit_solver_get
hullfit_solver_status hullfit_solver_get(hullfit_solver_fit* fit, size_t cluster, const char* name,
                                         hullfit_solver_estimate* estimate) {
  return hullfit_solver_get_sized(fit, cluster, name, estimate, offsetof(hullfit_solver_estimate, best));
}

hullfit_solver_status hullfit_solver_get_sized(hullfit_solver_fit* fit, size_t cluster, const char* name,
                                               hullfit_solver_estimate* estimate, size_t size) {
  return attempt(fit, [&] {
    const api::Estimate& found = estimate_of(fit->answer, cluster, name);
    const hullfit_solver_estimate whole{found.mean, found.sd, found.lo, found.hi, found.best, found.se};
    std::memcpy(required(estimate, "estimate"), &whole, std::min(size, sizeof whole));
  });
}

hullfit_solver_status hullfit_solver_get_inner_box(hullfit_solver_fit* fit, size_t cluster, const char* name,
                                                   double* lo, double* hi) {
  return attempt(fit, [&] {
    const api::Estimate& found = estimate_of(fit->answer, cluster, name);
    if (std::isnan(found.inner_lo))
      throw InputError(fmt::format("the answer has no inner box for '{}'", excerpt(name)));
    *required(lo, "lo") = found.inner_lo;
    *required(hi, "hi") = found.inner_hi;
  });
}

hullfit_solver_status hullfit_solver_get_minimum(hullfit_solver_fit* fit, hullfit_solver_minimum* minimum) {
  return attempt(fit, [&] {
    const std::optional<api::LeastCost>& found = fit->answer.minimum;
    if (!found) throw InputError("the answer has no least cost");
    *required(minimum, "minimum") = {found->lo,      found->hi,    found->delta,         found->dof,
                                     found->p_value, found->scale, found->proved ? 1 : 0};
  });
}

const char* hullfit_solver_report(const hullfit_solver_fit* fit) {
  return fit == nullptr ? "" : fit->answer.report.c_str();
}

const char* hullfit_solver_json(const hullfit_solver_fit* fit) {
  return fit == nullptr ? "" : fit->answer.json.c_str();
}

const char* hullfit_solver_error(const hullfit_solver_fit* fit) {
  return fit == nullptr ? "the argument 'fit' is null" : fit->error.c_str();
}
