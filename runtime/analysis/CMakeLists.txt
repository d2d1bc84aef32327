find_package(TBB REQUIRED)

hullfit_library(analysis PUBLIC hullfit_data hullfit_model hullfit_search hullfit_statistics hullfit_support
                PRIVATE TBB::tbb)
set_source_files_properties(provenance.cpp PROPERTIES COMPILE_DEFINITIONS HULLFIT_VERSION="${PROJECT_VERSION}")
