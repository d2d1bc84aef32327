# -DHULLFIT_FUZZ=ON builds everything with coverage for libFuzzer, AddressSanitizer and UBSan. It needs Clang.
option(HULLFIT_FUZZ "Build the libFuzzer targets in tests/fuzz" OFF)

if(HULLFIT_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "HULLFIT_FUZZ needs Clang: add -DCMAKE_CXX_COMPILER=clang++-19")
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
