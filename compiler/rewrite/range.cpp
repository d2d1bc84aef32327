#include <algorithm>
#include <cmath>
#include <map>

#include "compiler/rewrite/rewrite.h"
#include "compiler/rewrite/rewriter.h"
#include "runtime/model/constants.h"
#include "runtime/model/derivative.h"
#include "runtime/model/interpreter.h"

namespace hullfit {
namespace {

/// Operations on intervals spent on each bound.
constexpr std::int64_t kWorkPerBound = 3'000'000;
/// Each needs a derivative, so with more of them the formula is only rewritten.
constexpr std::size_t kMostAxes = 32;

/// An interval for each of the model's variables.
using Box = std::vector<Interval>;

/// The formula as written, then others with the same values wherever it is defined.
using Forms = std::array<NodeId, 3>;

/// Inside the interval even when it is unbounded.
double centre(const Interval& x) {
  if (x.is_finite()) return std::clamp(x.mid(), x.lo, x.hi);
  return std::clamp(0.0, x.lo, x.hi);
}

/// Bounds the least value of a formula from below, by always splitting the box with the lowest bound.
class Minimiser {
 public:
  /// `axes` are the leaves of the variables to split.
  Minimiser(Graph& graph, const Forms& forms, const std::vector<NodeId>& axes, std::span<const Interval> constants)
      : constants_(constants), values_(graph, forms), slopes_(graph, derivatives(graph, forms[0], axes)) {
    for (const NodeId leaf : axes) axes_.push_back(graph[leaf].index);
    std::vector<NodeId> roots = derivatives(graph, forms[0], axes);
    roots.insert(roots.end(), forms.begin(), forms.end());
    work_per_box_ = 2 * std::ssize(graph.reachable(roots));
  }

  /// Infinite if the formula is proved undefined.
  double lower_bound(const Box& whole) {
    whole_ = whole;
    add(whole);
    while (!open_.empty()) {
      const auto entry = open_.extract(open_.begin());
      const auto& [box, axis] = entry.mapped();
      if (axis < 0 || entry.key() >= good_enough_ || work_ > kWorkPerBound) return entry.key();
      Box half = box;
      half[axis].hi = centre(box[axis]);
      add(half);
      half[axis] = {half[axis].hi, box[axis].hi};
      add(half);
    }
    return kInfinity;
  }

 private:
  struct Candidate {
    Box box;
    int axis;  ///< To split; -1 if none can be.
  };

  static std::vector<NodeId> derivatives(Graph& graph, NodeId formula, std::vector<NodeId> leaves) {
    for (NodeId& leaf : leaves) leaf = derivative(graph, formula, leaf);
    return leaves;
  }

  void run(Interpreter<Enclosure>& interpreter, const Box& box) const {
    interpreter.run(
        [&](const Node& leaf) { return enclosure((leaf.op == Op::Constant ? constants_ : box)[leaf.index]); });
  }

  Enclosure value_on(const Box& box) {
    run(values_, box);
    Interval all = Interval::entire();
    for (std::size_t form = 0; form < Forms().size(); ++form) {
      all = values_[form].empty ? Interval::nothing() : intersect(all, bounds(values_[form]));
    }
    return {all.lo, all.hi, all.is_empty(), values_[0].partial};
  }

  Interval slope(std::size_t axis) const { return slopes_[axis].empty ? Interval::entire() : bounds(slopes_[axis]); }

  /// Moves to the face that holds the least value along each axis on which the formula is monotonic.
  bool descend(Box& box) const {
    bool moved = false;
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      Interval& side = box[axes_[axis]];
      const double end = slope(axis).lo >= 0 ? side.lo : slope(axis).hi <= 0 ? side.hi : kInfinity;
      if (side.is_point() || !std::isfinite(end)) continue;
      side = Interval::point(end);
      moved = true;
    }
    return moved;
  }

  /// The mean value theorem about the box's centre. The centre's value also shows when to stop.
  double centred_bound(const Box& box) {
    Box middle = box;
    for (const int variable : axes_) middle[variable] = Interval::point(centre(box[variable]));
    const Enclosure at_middle = value_on(middle);
    if (at_middle.partial || at_middle.empty) return -kInfinity;
    Interval bound = bounds(at_middle);
    if (bound.is_finite()) good_enough_ = std::min(good_enough_, bound.lo - bound.width());
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      bound = bound + slope(axis) * (box[axes_[axis]] - middle[axes_[axis]]);
    }
    return bound.lo;
  }

  /// The side along which the formula may change most; without bounded slopes, the one that has been split least.
  int axis_to_split(const Box& box, bool has_slopes) const {
    int best = -1;
    std::pair<double, double> largest{-1, -1};
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      const Interval& side = box[axes_[axis]];
      if (centre(side) == side.lo || centre(side) == side.hi) continue;
      const double share = side.is_finite() ? (side.hi / 2 - side.lo / 2) / whole_[axes_[axis]].magnitude() : 1;
      const std::pair size{has_slopes ? slope(axis).magnitude() * std::min(side.width(), 1e308) : 0, share};
      if (size > largest) std::tie(best, largest) = std::pair(axes_[axis], size);
    }
    return best;
  }

  void add(Box box) {
    Enclosure value;
    do {
      work_ += work_per_box_;
      value = value_on(box);
      if (value.empty) return;
      if (!value.partial) run(slopes_, box);
    } while (!value.partial && descend(box));
    const double bound = value.partial ? value.lo : std::max(value.lo, centred_bound(box));
    const int axis = axis_to_split(box, !value.partial);
    // Among equal bounds the newest box comes first, so that a pole or a flat stretch is followed to its end.
    open_.emplace_hint(open_.lower_bound(bound), bound, Candidate{std::move(box), axis});
  }

  std::span<const Interval> constants_;
  Interpreter<Enclosure> values_;
  Interpreter<Enclosure> slopes_;
  std::vector<int> axes_;
  Box whole_;
  std::multimap<double, Candidate> open_;
  double good_enough_ = kInfinity;  ///< A value that the formula takes, less its rounding error.
  std::int64_t work_per_box_ = 0;
  std::int64_t work_ = 0;
};

/// The variables that a guard needs to be other than zero; nothing if it needs anything else.
std::vector<NodeId> nonzero_variables(const Graph& graph, NodeId guard) {
  std::vector<NodeId> variables;
  for (const NodeId id : graph.reachable(guard)) {
    const Op op = graph[id].op;
    if (op == Op::Variable) {
      variables.push_back(id);
    } else if (op != Op::And && op != Op::Not && op != Op::Equal && !graph.is_number(id, 0)) {
      return {};
    }
  }
  return variables;
}

/// Lets the better form of each `Refined` serve also on boxes that touch a zero its guard excludes, by taking that
/// zero as a case of its own. This bounds x*y/(x + y) on a box with a corner at the origin.
NodeId with_zeros_apart(Graph& graph, NodeId formula) {
  const NodeId zero = graph.number(0);
  return graph.substitute(formula, [&](NodeId id) {
    const Node node = graph[id];
    if (node.op != Op::Refined) return kNoNode;
    auto [original, cases, guard] = node.operands;
    for (const NodeId variable : nonzero_variables(graph, guard)) {
      const NodeId at_zero = graph.substitute(original, [&](NodeId leaf) { return leaf == variable ? zero : kNoNode; });
      cases = graph.make(Op::If, graph.make(Op::Equal, variable, zero), at_zero, cases);
    }
    return cases == node.operands[1] ? kNoNode : cases;
  });
}

Box declared_box(const Description& model, std::span<const Interval> constants) {
  Box box;
  for (const Variable& variable : model.variables) {
    const auto limit = [&](NodeId formula) {
      return evaluate_constant(model, formula, constants, variable.place, "a limit");
    };
    box.push_back({limit(variable.below).lo, limit(variable.above).hi});
  }
  return box;
}

}  // namespace

Interval enclose_range(Description model, NodeId formula, bool rewriting) {
  Graph& graph = model.graph;
  const std::vector<Interval> constants = evaluate_constants(model);
  const Box box = declared_box(model, constants);
  const Enclosure plain = evaluate(graph, formula, [&](const Node& leaf) {
    return enclosure((leaf.op == Op::Constant ? constants : box)[leaf.index]);
  });
  if (plain.empty) return Interval::nothing();
  if (!rewriting) return bounds(plain);

  const NodeId rewritten = rewriting::Rewriter(model).formula(formula);
  std::vector<NodeId> axes = graph.reachable(formula);
  std::erase_if(axes, [&](NodeId id) { return graph[id].op != Op::Variable; });
  if (axes.size() > kMostAxes) axes.clear();

  Forms forms{formula, rewritten, with_zeros_apart(graph, rewritten)};
  const double lo = Minimiser(graph, forms, axes, constants).lower_bound(box);
  for (NodeId& form : forms) form = graph.make(Op::Neg, form);
  const double hi = -Minimiser(graph, forms, axes, constants).lower_bound(box);
  const Interval range = intersect({lo, hi}, bounds(plain));
  return range.is_empty() ? Interval::nothing() : range;
}

}  // namespace hullfit
