find_package(ZLIB REQUIRED)
# Linked statically, so that a stand-alone solver needs only zlib. libzip would load a whole TLS library at every start.
find_library(MINIZIP_LIBRARY libminizip.a REQUIRED)

hullfit_library(bundle PUBLIC hullfit_report
                PRIVATE hullfit_figures ${MINIZIP_LIBRARY} ZLIB::ZLIB)
