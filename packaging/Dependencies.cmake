# Run by cpack. Its own search for dependencies would make everyone install MPI, which only runs under mpirun load.

# dpkg-shlibdeps expects to be in a source package.
set(folder ${CPACK_HULLFIT_BUILD_DIR}/packaging/shlibdeps)
file(WRITE ${folder}/debian/control "")

file(GLOB binaries ${CPACK_HULLFIT_BUILD_DIR}/lib/hullfit/*.so)
list(APPEND binaries ${CPACK_HULLFIT_BUILD_DIR}/bin/hullfit ${CPACK_HULLFIT_BUILD_DIR}/lib/libhullfit.so)
foreach(binary IN LISTS binaries)
  cmake_path(GET binary FILENAME name)
  # A search path would lead to the link to LLVM in its development package, not to the library's own package.
  file(COPY_FILE ${binary} ${folder}/${name})
  file(RPATH_REMOVE FILE ${folder}/${name})
  if(name MATCHES "mpi")
    list(APPEND optional ${name})
  else()
    list(APPEND needed ${name})
  endif()
endforeach()

execute_process(COMMAND dpkg-shlibdeps -O -dDepends ${needed} -dRecommends ${optional} WORKING_DIRECTORY ${folder}
                OUTPUT_VARIABLE fields ERROR_VARIABLE errors RESULT_VARIABLE failure)
if(failure OR NOT fields MATCHES "shlibs:Depends=([^\n]+)")
  message(FATAL_ERROR "dpkg-shlibdeps, of the package dpkg-dev, failed: ${failure}\n${errors}")
endif()

# `hullfit compile` links with the C++ compiler.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${CMAKE_MATCH_1}, g++ | c++-compiler")
if(fields MATCHES "shlibs:Recommends=([^\n]+)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "${CMAKE_MATCH_1}, openmpi-bin")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bash-completion)
