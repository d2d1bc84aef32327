#pragma once

#include <string>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

struct AuditReport {
  std::string checked;              ///< Whole lines that say what was checked.
  std::vector<std::string> faults;  ///< Each is proved.
};

/// A second opinion on what the stored JSON says is proved: by Boost.Interval and MPFR, on the formulas as written.
/// `fresh`, a run of the same analysis, supplies the model and the tables, and suggests points to look at.
AuditReport audit_result(const std::string& stored, const Result& fresh);

}  // namespace hullfit
