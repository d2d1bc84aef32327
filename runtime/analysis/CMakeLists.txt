hullfit_source_digest(digest source_digest cmake compiler grammar runtime stdlib)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
hullfit_library(analysis SOURCES ${sources} ${digest}
                PUBLIC hullfit_data hullfit_model hullfit_search hullfit_statistics hullfit_support)
set_source_files_properties(provenance.cpp PROPERTIES COMPILE_DEFINITIONS HULLFIT_VERSION="${PROJECT_VERSION}")
