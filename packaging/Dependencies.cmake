# Run by cpack. Its own search for dependencies would make everyone install MPI, which only runs under mpirun load.

file(GLOB needed ${CPACK_HULLFIT_BUILD_DIR}/lib/hullfit/*.so)
file(GLOB optional ${CPACK_HULLFIT_BUILD_DIR}/lib/hullfit/*mpi*.so)
list(REMOVE_ITEM needed ${optional} "")
list(APPEND needed ${CPACK_HULLFIT_BUILD_DIR}/bin/hullfit ${CPACK_HULLFIT_BUILD_DIR}/lib/libhullfit.so)

# dpkg-shlibdeps expects to be in a source package.
set(folder ${CPACK_HULLFIT_BUILD_DIR}/packaging/shlibdeps)
file(WRITE ${folder}/debian/control "")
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
