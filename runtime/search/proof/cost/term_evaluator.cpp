#include "runtime/search/proof/cost/term_evaluator.h"

#include "runtime/interval/arithmetic.h"
#include "runtime/search/vocabulary/quadratic.h"

namespace hullfit {

void TermEvaluator::evaluate(Cells& cells, KernelKind kind, std::size_t first, std::size_t last, const Visit& visit,
                             double residual) {
  if (kind == KernelKind::Linear) cells.linearise();
  for (const CostFit& fit : criteria_.costs) {
    const std::size_t stride = fit.rows.plan.output_size(kind);
    const std::vector<Term>& terms = fit.rows.plan.terms_of(kind);
    const std::size_t end = std::min<std::size_t>(last, fit.rows.size());
    const auto run_kernel = [&](std::size_t from, std::size_t count) {
      grow(fields_, count * stride);
      tester_.evaluate(fit.rows, kind, cells, std::span(criteria_.row_numbers).subspan(from, count), residual,
                       fields_.data());
    };
    if (fit.whitening && first < end) {
      run_kernel(0, end);
      for (const Term& term : terms) fit.whitening->apply(term, kind, &fields_[term.field], stride, end);
      tester_.work.cost += end * end * stride / 2;
    }
    for (std::size_t from = first; from < end; from += kMostRows) {
      const std::size_t count = std::min(kMostRows, end - from);
      if (!fit.whitening) run_kernel(from, count);
      for (const Term& term : terms) {
        Lanes* fields = &fields_[(fit.whitening ? from * stride : 0) + term.field];
        if (!visit({fit, term, from, {term.loss, fit.cap, criteria_.functions, count, fields, stride}})) return;
      }
    }
  }
}

CostBounds::CostBounds(const Criteria& criteria, const Cells& cells) {
  for (const Prior& prior : criteria.priors) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const Enclosure gap = subtract(enclosure(cells.range(lane, prior.axis)), enclosure(prior.measured));
      const Enclosure cost = positive_power(multiply(gap, enclosure(prior.weight)), 2);
      lo[lane] = sum_down(lo[lane] + cost.lo);
      hi[lane] = sum_up(hi[lane] + cost.hi);
    }
  }
}

void CostBounds::add(const TermEvaluator::Run& run, KernelKind kind) {
  undefined |= add_least_cost(run.values, lo);
  if (run.values.is_clipped() && straddling != kAllLanes) straddling |= lanes_straddling_clip(run.values);
  Lanes most{};
  if (kind == KernelKind::Natural) add_most_cost(run.values, most);
  for (int lane = 0; lane < kLanes; ++lane) {
    if (run.fit.whitening) most[lane] = round_up(most[lane] * run.fit.whitening->excess());
    hi[lane] = kind == KernelKind::Natural ? sum_up(hi[lane] + most[lane]) : kInfinity;
  }
}

HULLFIT_VECTORISED void gather_lane(const TermValues& values, int lane, int field_count, Lanes* runs) {
  const std::size_t packs = packs_for(values.size);
  const std::size_t stride = values.stride;
  for (std::size_t pack = 0; pack < packs; ++pack) {
    const std::size_t rows = std::min<std::size_t>(kLanes, values.size - pack * kLanes);
    for (int field = 0; field < field_count; ++field) {
      const Lanes* source = &values.at(pack * kLanes, field);
      Lanes& run = runs[field * packs + pack];
      if (rows == kLanes) {
#pragma GCC unroll 8
        for (int row = 0; row < kLanes; ++row) run[row] = source[row * stride][lane];
      } else {
        run = {};
        for (std::size_t row = 0; row < rows; ++row) run.values[row] = source[row * stride][lane];
      }
    }
  }
}

}  // namespace hullfit
