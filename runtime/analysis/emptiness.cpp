#include "runtime/analysis/emptiness.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "runtime/analysis/classical.h"
#include "runtime/interval/decimal.h"
#include "runtime/model/constants.h"

namespace hullfit {
namespace {

using Outcome = Probe::Outcome;

constexpr int kMostQuorumCombinations = 60;
constexpr double kLargestExtension = 1e12;
constexpr std::size_t kRowsAtOdds = 10;

/// A loosened problem that has a solution, and that solution.
struct NearMiss {
  Problem problem;
  Probe found;
};

std::int64_t sum(std::span<const std::int64_t> counts) {
  return std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
}

class Explainer {
 public:
  Explainer(const Result& result, const Problem& problem, Searcher& searcher)
      : result_(result), problem_(problem), searcher_(searcher) {}

  Emptiness explain() {
    blame_constraints();
    if (emptiness_.constraints == Emptiness::Constraints::Contradictory) return emptiness_;
    if (result_.model().minimises_cost()) {
      for (std::size_t fit = 0; fit < result_.fits.size(); ++fit) find_undefined_rows(fit);
      return emptiness_;
    }
    find_most_hits();
    find_smallest_extension();
    if (const auto& miss = by_hits_ ? by_hits_ : by_extension_) find_rows_at_odds(miss->found.point);
    if (const auto& miss = by_extension_ ? by_extension_ : by_hits_) find_faces(*miss);
    return emptiness_;
  }

 private:
  Probe probe(const Problem& problem) { return searcher_.probe(problem, Effort::Quick); }

  Problem with_quorums(std::span<const std::int64_t> quorums) const {
    Problem problem = problem_;
    for (std::size_t fit = 0; fit < quorums.size(); ++fit) problem.rules[fit].quorum = quorums[fit];
    return problem;
  }

  Problem without_fits() const { return with_quorums(std::vector<std::int64_t>(result_.fits.size())); }

  void blame_constraints() {
    using Constraints = Emptiness::Constraints;
    if (result_.model().requirements.empty()) return;
    const Outcome alone = result_.fits.empty() ? Outcome::None : probe(without_fits()).outcome;
    if (alone == Outcome::None) {
      emptiness_.constraints = Constraints::Contradictory;
      return;
    }
    Problem unconstrained = problem_;
    unconstrained.use_requirements = false;
    const Outcome without = probe(unconstrained).outcome;
    if (without == Outcome::Found) emptiness_.constraints = Constraints::Conflicting;
    if (without == Outcome::Undecided) emptiness_.constraints = Constraints::Unknown;
  }

  void consider(const Probe& found) {
    if (found.outcome != Outcome::Found || sum(found.hits) <= emptiness_.hits) return;
    emptiness_.hits = sum(found.hits);
    emptiness_.point = found.point;
    by_hits_ = {with_quorums(found.hits), found};
  }

  void find_most_hits() {
    const std::size_t fits = result_.fits.size();
    std::vector<std::int64_t> ceilings;
    for (std::size_t fit = 0; fit < fits; ++fit) {
      const std::int64_t most = fits == 1 ? problem_.rules[fit].quorum - 1 : result_.fits[fit].shape.rows;
      const MostHits alone = searcher_.most_hits(without_fits(), fit, 1, most, Effort::Quick);
      ceilings.push_back(alone.at_most);
      consider(alone.witness);
    }
    emptiness_.hits_at_most = std::max(emptiness_.hits, sum(ceilings));
    std::vector<std::int64_t> quorums(fits);
    while (fits > 1 && emptiness_.hits < emptiness_.hits_at_most) {
      const Outcome outcome = share_out(emptiness_.hits + 1, 0, ceilings, quorums);
      if (outcome == Outcome::None) emptiness_.hits_at_most = emptiness_.hits;
      if (outcome != Outcome::Found) break;
    }
  }

  /// Whether some point hits `total` rows: tries each way of sharing them among the fits from `fit` on.
  Outcome share_out(std::int64_t total, std::size_t fit, std::span<const std::int64_t> ceilings,
                    std::vector<std::int64_t>& quorums) {
    if (fit == quorums.size()) {
      ++combinations_;
      const Probe answer = probe(with_quorums(quorums));
      consider(answer);
      return answer.outcome;
    }
    Outcome outcome = Outcome::None;
    const std::int64_t least = std::max<std::int64_t>(0, total - sum(ceilings.subspan(fit + 1)));
    for (quorums[fit] = std::min(total, ceilings[fit]); quorums[fit] >= least; --quorums[fit]) {
      if (combinations_ >= kMostQuorumCombinations) return Outcome::Undecided;
      const Outcome share = share_out(total - quorums[fit], fit + 1, ceilings, quorums);
      if (share == Outcome::Found) return share;
      if (share == Outcome::Undecided) outcome = share;
    }
    return outcome;
  }

  /// Records what one extension for all fits gives. Returns whether that is a solution.
  bool try_extension(double extension) {
    Problem problem = by_extension_ ? by_extension_->problem : problem_;
    for (FitRule& rule : problem.rules) rule.extension = enclose_shortest_decimal(extension);
    Probe answer = probe(problem);
    if (answer.outcome == Outcome::None) emptiness_.extension_too_small = extension;
    if (answer.outcome != Outcome::Found) return false;
    emptiness_.extension = extension;
    emptiness_.extension_point = answer.point;
    problem.within = answer.hull;
    by_extension_ = {std::move(problem), std::move(answer)};
    return true;
  }

  void find_smallest_extension() {
    double failed = kInfinity;
    for (const FitResult& fit : result_.fits) {
      if (fit.shape.deviations > 0) failed = std::min(failed, fit.rule.extension);
    }
    if (failed == kInfinity) return;
    emptiness_.extension_too_small = failed;
    for (double factor = 2;; factor = std::min(factor * factor, 1e3)) {
      const double next = round_to_digits(std::max(failed * factor, 1e-3), 5);
      if (next > kLargestExtension) return;
      if (try_extension(next)) break;
      failed = next;
    }
    // Once a few are left undecided, which is dear, going on would sharpen the figure but not its proof.
    for (int undecided = 0; undecided < 3 && *emptiness_.extension > 1.001 * failed;) {
      const double middle = round_to_digits(std::sqrt(std::max(failed, 1e-6) * *emptiness_.extension), 5);
      if (middle >= *emptiness_.extension) break;
      if (try_extension(middle)) continue;
      failed = middle;
      if (*emptiness_.extension_too_small < middle) ++undecided;
    }
  }

  void find_rows_at_odds(std::span<const double> point) {
    const std::vector<std::vector<bool>> hit = rows_hit_at(problem_, point);
    std::vector<RowAtOdds>& rows = emptiness_.rows_at_odds;
    for (std::size_t fit = 0; fit < hit.size(); ++fit) {
      const Residuals residuals = residuals_at(result_, fit, point);
      for (std::size_t row = 0; row < hit[fit].size(); ++row) {
        if (!hit[fit][row]) rows.push_back({fit, row, residuals.values[row]});
      }
    }
    std::ranges::stable_sort(rows, std::greater(), [](const RowAtOdds& row) { return remoteness(row.residual); });
    rows.resize(std::min(rows.size(), kRowsAtOdds));
  }

  /// By plain interval arithmetic over all the ranges.
  void find_undefined_rows(std::size_t index) {
    const Fit& fit = result_.model().fits[index];
    const DataSet& data = result_.data_of(index);
    for (const Equation& equation : fit.written) {
      Interpreter<Enclosure> sides(result_.model().graph, std::array{equation.left, equation.right});
      for (std::size_t row = 0; row < data.size() && emptiness_.rows_at_odds.size() < kRowsAtOdds; ++row) {
        sides.run([&](const Node& leaf) {
          if (leaf.op == Op::Variable) return enclosure(data.variables[leaf.index].value[row]);
          return enclosure((leaf.op == Op::Parameter ? result_.inputs->ranges : problem_.constants)[leaf.index]);
        });
        const Enclosure left = sides[0];
        const Enclosure right = sides[1];
        const bool has_no_mean = fit.options.method == Method::Poisson && (left.lo > 0 ? right.hi <= 0 : right.hi < 0);
        const bool has_no_density = fit.options.method == Method::Likelihood && left.hi <= 0;
        if (left.empty || right.empty || has_no_mean || has_no_density)
          emptiness_.rows_at_odds.push_back({index, row, kUndefined});
      }
    }
  }

  void find_faces(const NearMiss& miss) {
    const Description& model = result_.model();
    for (std::size_t index = 0; index < model.parameters.size(); ++index) {
      const Parameter& parameter = model.parameters[index];
      const auto end = [&](NodeId formula) {
        return evaluate_constant(model, formula, problem_.constants, parameter.place, "the range");
      };
      if (parameter.is_measured() || end(parameter.lo).touches(end(parameter.hi))) continue;
      for (const bool upper : {false, true}) {
        const Interval face = end(upper ? parameter.hi : parameter.lo);
        if (!miss.found.hull[index].touches(face)) continue;
        Problem on_face = miss.problem;
        on_face.within = miss.found.hull;
        on_face.within[index] = face;
        if (probe(on_face).outcome == Outcome::Found) emptiness_.faces.push_back({index, upper});
      }
    }
  }

  const Result& result_;
  const Problem& problem_;
  Searcher& searcher_;
  Emptiness emptiness_;
  std::optional<NearMiss> by_hits_;
  std::optional<NearMiss> by_extension_;
  int combinations_ = 0;
};

}  // namespace

Emptiness explain_emptiness(const Result& result, const Problem& problem, Searcher& searcher) {
  return Explainer(result, problem, searcher).explain();
}

}  // namespace hullfit
