# libhullfit.so: the compiler and the runtime behind api/hullfit/hullfit.h, which is all that it exports.
add_library(hullfit_api SHARED model.cpp)
add_library(hullfit::hullfit ALIAS hullfit_api)
target_include_directories(hullfit_api INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                                                 $<INSTALL_INTERFACE:include>)
target_compile_features(hullfit_api INTERFACE cxx_std_17)
target_link_libraries(hullfit_api PRIVATE hullfit_driver hullfit_solver)
target_link_options(hullfit_api PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(
  hullfit_api
  PROPERTIES OUTPUT_NAME hullfit
             EXPORT_NAME hullfit
             VERSION ${PROJECT_VERSION}
             SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
             CXX_VISIBILITY_PRESET hidden
             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
