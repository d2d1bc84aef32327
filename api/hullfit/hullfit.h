#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

// The public C++ interface of hullfit. It needs C++17 and the CMake target hullfit::hullfit.

#pragma GCC visibility push(default)

namespace hullfit::api {

/// Stands for a figure that has no meaning or no value.
inline constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

/// A fault in the model, the data or the request. The message names the place and the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A number stands for its shortest decimal, as if it were written to a file. NaN is a missing value.
struct DataColumn {
  std::string name;
  std::vector<double> values;
};

/// What to solve a model with. Data blocks that are not mentioned are read from where the model says.
struct Request {
  std::map<std::string, std::string> files;                ///< By data block: a file to read instead.
  std::map<std::string, std::vector<DataColumn>> columns;  ///< By data block: a table in memory.
  std::map<std::string, double> constants;                 ///< By the name of a `const`: its new value.
  double tolerance = 0.01;                                 ///< How tight the limits must be, as a share of their width.
  double effort = 1;                                       ///< Scales the work after which tightening ends.
  int threads = 0;                                         ///< 0 uses every core.
  std::optional<double> time_limit;                        ///< In seconds.
  const std::atomic<bool>* stop = nullptr;                 ///< Setting it, from any thread, acts like the time limit.
  bool inner_box = false;                                  ///< Whether to look for a large box of solutions.
};

/// A parameter or derived quantity over one cluster.
struct Estimate {
  double mean = 0;  ///< Under a cost, `mean` and `sd` repeat `best` and `se`.
  double sd = 0;
  double lo = 0;  ///< Guaranteed: no solution in the cluster lies below `lo` or above `hi`.
  double hi = 0;
  double best = kNoValue;  ///< At the point with the least cost, or the most hits.
  double se = kNoValue;    ///< Under a cost: the standard error.
  /// A parameter's side of the inner box, if one was asked for and found. Every point of that box is a solution.
  double inner_lo = kNoValue;
  double inner_hi = kNoValue;
};

/// One connected set of solutions.
struct SolutionCluster {
  bool confirmed = false;  ///< Whether one of its points is proved to be a solution.
  std::int64_t hits = 0;   ///< The rows hit at the best point found.
  std::map<std::string, Estimate> estimates;
  double cost = kNoValue;  ///< At its best point.
};

/// Of a model that minimises a cost.
struct LeastCost {
  double lo = 0;  ///< Guaranteed: the least cost in all the ranges lies between `lo` and `hi`.
  double hi = 0;
  bool proved = false;  ///< They are at most 1% of `delta` apart.
  double delta = 0;     ///< The limits hold every point that costs at most `hi + delta`.
  double dof = kNoValue;
  double p_value = kNoValue;
  double scale = kNoValue;  ///< The factor on the bars, if it was unknown.
};

enum class Outcome : std::uint8_t {
  Solved,
  Empty,    ///< It is proved that there is no solution.
  Stopped,  ///< The clusters are coarse, but hold every solution.
};

struct Answer {
  Outcome outcome = Outcome::Solved;
  std::vector<SolutionCluster> clusters;  ///< The best first.
  std::vector<std::string> warnings;
  std::string report;  ///< As `hullfit solve` prints it.
  std::string json;    ///< The whole result, as `--json` writes it.
  std::optional<LeastCost> minimum;
};

/// A model compiled to machine code. Copies are cheap, and any number of threads may solve at once.
/// Every function throws `Error` for bad input, and none prints anything.
class Model {
 public:
  static Model from_file(const std::string& path);
  /// `path` names the model in messages; its data files and imports are relative to it.
  static Model from_text(const std::string& text, const std::string& path = "model.fit");

  Answer solve(const Request& request = {}) const;

 private:
  struct State;
  explicit Model(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

// A structured binding names the members that a struct had in release 0.1, however many it has gained since.
namespace detail {

constexpr auto bound_members(const Request*) {
  return std::tuple(&Request::files, &Request::columns, &Request::constants, &Request::tolerance, &Request::effort,
                    &Request::threads, &Request::time_limit, &Request::stop);
}
constexpr auto bound_members(const Estimate*) {
  return std::tuple(&Estimate::mean, &Estimate::sd, &Estimate::lo, &Estimate::hi);
}
constexpr auto bound_members(const SolutionCluster*) {
  return std::tuple(&SolutionCluster::confirmed, &SolutionCluster::hits, &SolutionCluster::estimates);
}
constexpr auto bound_members(const Answer*) {
  return std::tuple(&Answer::outcome, &Answer::clusters, &Answer::warnings, &Answer::report, &Answer::json);
}

template <class Struct>
using BoundMembers = decltype(bound_members(std::declval<std::decay_t<Struct>*>()));

template <std::size_t Index, class Struct>
using BoundMember = std::remove_reference<decltype(std::declval<Struct&>().*std::get<Index>(BoundMembers<Struct>()))>;

}  // namespace detail

template <std::size_t Index, class Struct, class = detail::BoundMembers<Struct>>
constexpr auto&& get(Struct&& object) {
  return std::forward<Struct>(object).*std::get<Index>(detail::bound_members(&object));
}

}  // namespace hullfit::api

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define HULLFIT_BIND(Struct)                                                                       \
  template <>                                                                                      \
  struct std::tuple_size<Struct> : std::tuple_size<hullfit::api::detail::BoundMembers<Struct>> {}; \
  template <std::size_t Index>                                                                     \
  struct std::tuple_element<Index, Struct> : hullfit::api::detail::BoundMember<Index, Struct> {}
// NOLINTEND(bugprone-macro-parentheses)
HULLFIT_BIND(hullfit::api::Request);
HULLFIT_BIND(hullfit::api::Estimate);
HULLFIT_BIND(hullfit::api::SolutionCluster);
HULLFIT_BIND(hullfit::api::Answer);
#undef HULLFIT_BIND

#pragma GCC visibility pop
