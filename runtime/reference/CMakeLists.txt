# The plain evaluators that tests and benchmarks compare against. No part of the product links them.
if(NOT HULLFIT_TESTS)
  return()
endif()

find_package(Boost REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
hullfit_library(reference PUBLIC hullfit_model Boost::headers ${MPFR_LIBRARY})
# Boost.Interval changes the rounding mode, so the compiler must not fold or reorder its arithmetic.
target_compile_options(hullfit_reference PUBLIC -frounding-math)
