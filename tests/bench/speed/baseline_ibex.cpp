// The baseline's loop on IBEX's intervals or, with --separator SECONDS first, IBEX's own tool for a quorum.

#if __has_include(<ibex.h>)  // linters read this file also where IBEX is not installed

#include <ibex.h>

#include <chrono>
#include <deque>

#include "tests/bench/speed/baseline.h"

namespace ibex {
double lower(const Interval& x) { return x.lb(); }
double upper(const Interval& x) { return x.ub(); }
}  // namespace ibex

namespace {

/// An expression of the parameters, and the interval in which it must lie.
std::pair<const ibex::ExprNode*, ibex::Interval> constraint_of(const baseline::Problem& problem,
                                                               const ibex::ExprSymbol& p,
                                                               const baseline::Problem::Row& row) {
  const ibex::Interval arms(-row.arm, row.arm);
  if (problem.model == "line") return {&baseline::kLine(p, row.x), row.y + arms};
  if (problem.model == "decay") return {&baseline::kDecay(p, row.x), row.y + arms};
  if (problem.model == "sine") return {&baseline::kSine(p, row.x), row.y + arms};
  if (problem.model == "peak") return {&baseline::kPeak(p, row.x), row.y + arms};
  return {&(sqr((row.x + arms) - p[0]) + sqr((row.y + arms) - p[1]) - sqr(p[2])), ibex::Interval(0)};
}

/// Prints the boxes separated, and whether that finished the paving.
void separate(const baseline::Problem& problem, double seconds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  const int size = static_cast<int>(problem.axes.size());
  std::deque<ibex::Function> functions;
  std::deque<ibex::SepFwdBwd> separators;
  ibex::Array<ibex::Sep> rows(static_cast<int>(problem.rows.size()));
  for (const baseline::Problem::Row& row : problem.rows) {
    const ibex::ExprSymbol& parameters = ibex::ExprSymbol::new_("p", ibex::Dim::col_vec(size));
    const auto [formula, band] = constraint_of(problem, parameters, row);
    separators.emplace_back(functions.emplace_back(parameters, *formula), band);
    rows.set_ref(static_cast<int>(separators.size()) - 1, separators.back());
  }
  ibex::SepQInter quorum(rows, static_cast<int>(problem.rows.size() - problem.quorum));

  std::vector<ibex::IntervalVector> pending(1, ibex::IntervalVector(size));
  for (int k = 0; k < size; ++k) pending[0][k] = ibex::Interval(problem.axes[k].lo, problem.axes[k].hi);
  std::uint64_t boxes = 0;
  for (; !pending.empty() && std::chrono::steady_clock::now() < deadline; ++boxes) {
    ibex::IntervalVector inside = pending.back();
    ibex::IntervalVector outside = inside;
    pending.pop_back();
    quorum.separate(inside, outside);
    const ibex::IntervalVector open = inside & outside;
    if (open.is_empty()) continue;
    const auto length = [&](int k) { return open[k].diam() / problem.axes[k].resolution; };
    int longest = 0;
    for (int k = 1; k < size; ++k) longest = length(k) > length(longest) ? k : longest;
    if (length(longest) <= 1) continue;
    const auto halves = open.bisect(longest);
    pending.insert(pending.end(), {halves.first, halves.second});
  }
  std::cout << boxes << ' ' << pending.empty() << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.at(0) == "--separator") {
    separate(baseline::Problem({words.begin() + 2, words.end()}), std::stod(words.at(1)));
  } else {
    const baseline::Problem problem(words);
    baseline::Paver<ibex::Interval>(problem).run();
  }
}

#endif
