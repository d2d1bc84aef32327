#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "compiler/ir/print.h"
#include "compiler/rewrite/cost.h"
#include "compiler/rewrite/rewrite.h"

namespace hullfit {
namespace {

constexpr std::size_t kLongestFormula = 600;
constexpr std::size_t kMostRepeatsNamed = 10;

std::string line(std::string_view label, std::string text) {
  if (text.size() > kLongestFormula) {
    const std::size_t cut = text.find_last_of(" */(", kLongestFormula);
    if (cut != std::string::npos) text = text.substr(0, cut) + " ...";
  }
  return fmt::format("  {:<10} {}\n", label, text);
}

/// Shows a rewritten formula as plain mathematics, and says in words what its guards and restrictions are.
class Explainer {
 public:
  explicit Explainer(Description model) : model_(std::move(model)) {}

  /// One root for a formula, or two for an equation.
  std::string explain(const std::vector<NodeId>& written, const std::vector<NodeId>& rewritten) {
    std::string out = line("written:", text(written));
    if (rewritten == written) {
      out += line("rewritten:", "unchanged");
    } else {
      out += line("rewritten:", text(plain(rewritten))) + conditions(rewritten);
    }
    return out + line("repeats:", repeats(rewritten));
  }

 private:
  std::string text(const std::vector<NodeId>& roots) const {
    return roots.size() == 1 ? print_formula(model_, roots[0]) : print_equation(model_, {roots[0], roots[1]});
  }

  /// Whether it is a `Refined` whose better form is no formula, but has a remainder term.
  bool is_by_slope(const Node& node) const { return node.op == Op::Refined && has_remainder(node.operands[1]); }

  bool has_remainder(NodeId root) const {
    return std::ranges::any_of(model_.graph.reachable(root),
                               [&](NodeId id) { return model_.graph[id].op == Op::Between; });
  }

  std::vector<NodeId> plain(std::vector<NodeId> roots) {
    std::map<NodeId, NodeId> plain_of;
    for (const NodeId id : model_.graph.reachable(roots)) {
      Node node = model_.graph[id];
      for (int position = 0; position < arity(node.op); ++position) {
        node.operands[position] = plain_of[node.operands[position]];
      }
      plain_of[id] = node.op == Op::Restricted || is_by_slope(node) ? node.operands[0]
                     : node.op == Op::Refined                       ? node.operands[1]
                                                                    : model_.graph.add(node);
    }
    for (NodeId& root : roots) root = plain_of[root];
    return roots;
  }

  std::string guard_text(NodeId guard) {
    const Node node = model_.graph[guard];
    const auto [first, second, unused] = node.operands;
    if (node.op == Op::And) {
      const std::string earlier = guard_text(first);
      return earlier + " and " + guard_text(second);
    }
    if (node.op == Op::Not) return text(plain({model_.graph[first].operands[0]})) + " is not 0";
    return text(plain({second})) + " is positive";
  }

  std::string conditions(const std::vector<NodeId>& roots) {
    std::set<std::string> notes;
    for (const NodeId id : model_.graph.reachable(roots)) {
      const Node node = model_.graph[id];
      if (node.op == Op::Restricted) {
        notes.insert(fmt::format("only where {} is defined", text(plain({node.operands[1]}))));
      } else if (is_by_slope(node)) {
        if (has_remainder(node.operands[0])) continue;
        notes.insert(fmt::format("with {} bounded by its mean slope too", text(plain({node.operands[0]}))));
      } else if (node.op == Op::Refined && model_.graph.is_number(node.operands[2], 1)) {
        notes.insert("with the written form beside it, in case that rounds better");
      } else if (node.op == Op::Refined) {
        notes.insert(fmt::format("where {}; the written form serves elsewhere", guard_text(node.operands[2])));
      }
    }
    std::string out;
    for (const std::string& note : notes) out += line("", note);
    return out;
  }

  std::string repeats(const std::vector<NodeId>& roots) const {
    const std::vector<rewriting::Repeat> found = rewriting::find_repeats(model_, roots);
    std::vector<std::string> items;
    for (const auto& [leaf, count] : std::span(found).first(std::min(found.size(), kMostRepeatsNamed))) {
      const char* kind = model_.graph[leaf].op == Op::Parameter ? "parameter" : "uncertain";
      items.push_back(fmt::format("{} ({}, {:.0f} times)", print_formula(model_, leaf), kind, count));
    }
    if (found.size() > items.size()) items.push_back(fmt::format("and {} more", found.size() - items.size()));
    return items.empty() ? "none" : fmt::format("{}", fmt::join(items, ", "));
  }

  Description model_;
};

}  // namespace

std::string explain_rewriting(const Description& model) {
  Explainer explainer(model);
  std::string out;
  for (const Fit& fit : model.fits) {
    out += fmt::format("fit {} (line {})\n", model.data[fit.data].name, fit.place.line);
    for (std::size_t index = 0; index < fit.written.size(); ++index) {
      const Equation& before = fit.written[index];
      const Equation& after = fit.rewritten[index];
      out += explainer.explain({before.left, before.right}, {after.left, after.right});
    }
  }
  for (const Requirement& requirement : model.requirements) {
    out += fmt::format("require (line {})\n", requirement.place.line);
    out += explainer.explain({requirement.written}, {requirement.rewritten});
  }
  for (const Derived& derived : model.derived) {
    out += fmt::format("derive {} (line {})\n", derived.name, derived.place.line);
    out += explainer.explain({derived.written}, {derived.rewritten});
  }
  return out;
}

}  // namespace hullfit
