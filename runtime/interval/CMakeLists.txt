find_library(SLEEF_LIBRARY sleef REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(elementary_avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2")
  set_source_files_properties(elementary_avx512.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq")
else()
  list(FILTER sources EXCLUDE REGEX "_avx")
endif()

hullfit_library(interval SOURCES ${sources} PRIVATE ${SLEEF_LIBRARY})
