find_package(Threads REQUIRED)

# A task's outcome depends on this code, so outcomes pass only between builds that agree on it.
hullfit_source_digest(edition search_edition runtime/interval runtime/model runtime/search runtime/support/packing.h
                      runtime/runs/wire.cpp)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
hullfit_library(runs SOURCES ${sources} ${edition} PUBLIC hullfit_search hullfit_support
                PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

# MPI is called from a module, so that only a run under a launcher loads it, or needs it installed.
option(HULLFIT_MPI "Build the module that spreads a search over MPI ranks, if MPI is found" ON)
if(HULLFIT_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(HULLFIT_MPI AND MPI_C_FOUND)
  add_library(hullfit_mpi MODULE mpi/mpi_link.cpp)
  target_include_directories(hullfit_mpi PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(hullfit_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(hullfit_mpi PRIVATE MPI::MPI_C)
  set_target_properties(hullfit_mpi PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/hullfit)
  add_dependencies(hullfit_runs hullfit_mpi)
  install(TARGETS hullfit_mpi LIBRARY DESTINATION lib/hullfit)
endif()
