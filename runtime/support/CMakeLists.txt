find_package(TBB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(nettle REQUIRED IMPORTED_TARGET GLOBAL nettle)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

hullfit_library(support PRIVATE PkgConfig::nettle PkgConfig::utf8proc TBB::tbb)
