find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)

hullfit_library(codegen PUBLIC hullfit_model PRIVATE LLVM)
target_include_directories(hullfit_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
