# The plain evaluators that the tests and `verify --audit` compare against.
find_package(Boost REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(ARB_LIBRARY flint-arb REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
hullfit_library(reference PUBLIC hullfit_model Boost::headers ${MPFR_LIBRARY} PRIVATE ${ARB_LIBRARY} ${FLINT_LIBRARY})
# Boost.Interval changes the rounding mode, so the compiler must not fold or reorder its arithmetic.
target_compile_options(hullfit_reference PUBLIC -frounding-math)
