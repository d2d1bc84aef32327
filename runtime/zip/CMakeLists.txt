find_package(ZLIB REQUIRED)
# Linked statically, so that a stand-alone solver needs only zlib. libzip would load a whole TLS library at every start.
find_library(MINIZIP_LIBRARY libminizip.a REQUIRED)

hullfit_library(zip PUBLIC hullfit_support PRIVATE ${MINIZIP_LIBRARY} ZLIB::ZLIB)
