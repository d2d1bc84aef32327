#include <boost/numeric/interval.hpp>

#include "tests/bench/speed/baseline.h"

namespace {

namespace policy = boost::numeric::interval_lib;

/// Boost at its fastest: the rounding mode is set once rather than in every operation, which is ten times quicker, and
/// functions come from the C library under directed rounding. That is not sound, but MPFR would be far slower.
using Protected = boost::numeric::interval<
    double, policy::policies<policy::save_state<policy::rounded_transc_opp<double>>, policy::checking_base<double>>>;
using Interval = policy::unprotect<Protected>::type;

}  // namespace

namespace boost::numeric {
Interval sqr(const Interval& x) { return square(x); }
}  // namespace boost::numeric

int main(int argc, char** argv) try {
  const baseline::Problem problem({argv + 1, argv + argc});
  const Protected::traits_type::rounding rounding_upward;
  baseline::Paver<Interval>(problem).run();
} catch (const std::exception& error) {
  std::cerr << "usage: baseline_boost MODEL DATA.csv EXTENSION QUORUM (LO HI RESOLUTION)...\n" << error.what() << '\n';
  return 2;
}
