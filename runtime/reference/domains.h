#pragma once

#include "runtime/interval/interval.h"
#include "runtime/interval/op.h"

namespace hullfit::reference {

struct StatedDomain {
  Interval ends = Interval::entire();
  bool is_open = true;
};

/// Where a function of one argument that MPFR supplies, other than tan, is defined. Stated apart from the product's
/// table, to check it.
inline StatedDomain domain_of(Op op) {
  switch (op) {
    case Op::Sqrt: return {{0, kInfinity}, false};
    case Op::Log:
    case Op::Log2:
    case Op::Log10: return {{0, kInfinity}, true};
    case Op::Log1p: return {{-1, kInfinity}, true};
    case Op::Asin:
    case Op::Acos: return {{-1, 1}, false};
    case Op::Acosh: return {{1, kInfinity}, false};
    case Op::Atanh: return {{-1, 1}, true};
    default: return {};
  }
}

}  // namespace hullfit::reference
