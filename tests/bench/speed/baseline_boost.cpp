#include <boost/numeric/interval.hpp>

#include "tests/bench/speed/baseline.h"

namespace {

namespace policy = boost::numeric::interval_lib;

/// Boost's stock policy, which calls the C library under directed rounding. That is not sound, but it is the fast
/// choice; the reference evaluator's MPFR would make the baseline many times slower.
using Interval = boost::numeric::interval<
    double, policy::policies<policy::save_state<policy::rounded_transc_opp<double>>, policy::checking_base<double>>>;

}  // namespace

namespace boost::numeric {
Interval sqr(const Interval& x) { return square(x); }
}  // namespace boost::numeric

int main(int argc, char** argv) try {
  const baseline::Problem problem({argv + 1, argv + argc});
  baseline::Paver<Interval>(problem).run();
} catch (const std::exception& error) {
  std::cerr << "usage: baseline_boost MODEL DATA.csv EXTENSION QUORUM (LO HI RESOLUTION)...\n" << error.what() << '\n';
  return 2;
}
