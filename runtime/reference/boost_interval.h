#pragma once

#include <boost/numeric/interval.hpp>

#include "runtime/reference/rounded_function.h"

namespace hullfit::reference {

/// Boost's own policies call the C library under directed rounding, for which it promises nothing. This one takes
/// the functions from MPFR.
struct MpfrRounding : boost::numeric::interval_lib::rounded_arith_opp<double> {
#define HULLFIT_ROUNDED(name, op)                                                       \
  static double name##_down(double x) { return rounded_function(op, Toward::Down, x); } \
  static double name##_up(double x) { return rounded_function(op, Toward::Up, x); }
  HULLFIT_ROUNDED(exp, Op::Exp)
  HULLFIT_ROUNDED(log, Op::Log)
  HULLFIT_ROUNDED(cos, Op::Cos)
  HULLFIT_ROUNDED(tan, Op::Tan)
  HULLFIT_ROUNDED(asin, Op::Asin)
  HULLFIT_ROUNDED(acos, Op::Acos)
  HULLFIT_ROUNDED(atan, Op::Atan)
  HULLFIT_ROUNDED(sinh, Op::Sinh)
  HULLFIT_ROUNDED(cosh, Op::Cosh)
  HULLFIT_ROUNDED(tanh, Op::Tanh)
  HULLFIT_ROUNDED(asinh, Op::Asinh)
  HULLFIT_ROUNDED(acosh, Op::Acosh)
  HULLFIT_ROUNDED(atanh, Op::Atanh)
#undef HULLFIT_ROUNDED
};

/// Sets and restores the rounding mode in every operation. It may be empty or unbounded, and never throws.
using BoostInterval = boost::numeric::interval<
    double, boost::numeric::interval_lib::policies<boost::numeric::interval_lib::save_state<MpfrRounding>,
                                                   boost::numeric::interval_lib::checking_base<double>>>;

}  // namespace hullfit::reference
