#include "verify/verify.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/analysis/provenance.h"
#include "runtime/report/json.h"
#include "runtime/support/text.h"
#include "verify/audit.h"
#include "verify/comparison.h"
#include "verify/replay.h"

namespace hullfit {
namespace {

using Faults = std::vector<std::string>;
using Outcome = Verification::Outcome;

constexpr std::size_t kFaultsShown = 20;
constexpr const char* kOtherLeastSquares =
    "Its least squares differs, and was not compared: it left out every row that no solution hits, where this release\n"
    "leaves out only the rows that are too far out for chance.\n";

Verification mismatch(const std::string& cause, const Faults& faults) {
  std::string text = fmt::format("NOT verified: {}.\n", cause);
  for (std::size_t i = 0; i < std::min(faults.size(), kFaultsShown); ++i) text += "  " + faults[i] + '\n';
  if (faults.size() > kFaultsShown) text += fmt::format("  ... and {} more\n", faults.size() - kFaultsShown);
  return {Outcome::Refuted, text};
}

Verification judge_stopped(const StoredAnalysis& stored, const Result& fresh) {
  const Faults faults = compare_results(stored.json(), render_json(fresh), Agreement::Compatible).differences;
  if (!faults.empty()) return mismatch("the files are unchanged, but the two runs contradict each other", faults);
  return {Outcome::PartlyVerified,
          fmt::format("Partly verified: the files are unchanged, and the two runs do not contradict each other.\n"
                      "{} was stopped early, so the figures cannot be compared.\n",
                      stored.result().stopped_after ? "The recorded search" : "This search")};
}

Verification judge_other_release(const StoredAnalysis& stored, const Result& fresh) {
  const std::string& made_by = stored.result().provenance.version;
  const std::string releases = made_by == version()
                                   ? fmt::format("was made by hullfit {} built from other sources", version())
                                   : fmt::format("was made by hullfit {}, and this is {}", excerpt(made_by), version());
  const auto [faults, has_other_least_squares] = compare_results(stored.json(), render_json(fresh), Agreement::Close);
  if (!faults.empty()) return mismatch("the files are unchanged, but figures differ; the result " + releases, faults);
  return {Outcome::Verified,
          fmt::format("Verified: the files are unchanged, and the solutions agree to their stated accuracy.\n"
                      "The result {}; only the same release can check every digit.\n{}",
                      releases, has_other_least_squares ? kOtherLeastSquares : "")};
}

Verification judge_same_release(const StoredAnalysis& stored, const Result& fresh) {
  Faults faults = compare_results(stored.json(), render_json(fresh), Agreement::Identical).differences;
  if (faults.empty() && stored.is_bundle()) {
    for (const auto& [name, report] : bundled_reports(fresh)) {
      if (stored.member(name) != report) faults.push_back(name + " is not the report of this result");
    }
  }
  if (!faults.empty()) return mismatch("the files are unchanged, but figures differ", faults);
  return {Outcome::Verified, "Verified: the files are unchanged, and every figure is the same, bit for bit.\n"};
}

Verification judge(const StoredAnalysis& stored, const Result& fresh) {
  if (stored.result().stopped_after || fresh.stop != StopReason::Finished) return judge_stopped(stored, fresh);
  const Provenance& recorded = stored.result().provenance;
  const bool is_same_release = recorded.version == version() && recorded.source_digest == source_digest();
  return is_same_release ? judge_same_release(stored, fresh) : judge_other_release(stored, fresh);
}

/// It comes on top of the comparison, and does not depend on it.
void add_audit(const StoredAnalysis& stored, const Result& fresh, Verification& verification) {
  const AuditReport audit = audit_result(stored.json(), fresh);
  verification.text += "\nAudit with Boost.Interval and MPFR, on the formulas as written:\n" + audit.checked;
  if (audit.faults.empty()) {
    verification.text += "Audit passed: none of these points contradicts the result.\n";
  } else {
    verification = {Outcome::Refuted,
                    verification.text + mismatch("the audit disproves the result", audit.faults).text};
  }
}

}  // namespace

Verification verify(const VerifyOptions& options) {
  try {
    const StoredAnalysis stored(options.result, options.model);
    const Rerun rerun = replay(stored, options.analysis);
    if (!rerun.result) return mismatch("the files are not those that were analysed", rerun.faults);
    Verification verification = judge(stored, *rerun.result);
    if (options.audit) add_audit(stored, *rerun.result, verification);
    return verification;
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot verify '{}': {}", terminal_safe(options.result), error.what()));
  }
}

}  // namespace hullfit
