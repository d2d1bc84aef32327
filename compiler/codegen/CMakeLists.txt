find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)

# Loading the shared LLVM takes longer than compiling and solving a small model, so the program gets the static
# archives. Everything else links the shared one, which is much quicker to link.
set(llvm LLVM)
if(TARGET LLVMOrcJIT AND TARGET zstd::libzstd_shared)
  llvm_map_components_to_libnames(archives orcjit scalaropts nativecodegen)
  set(is_program $<STREQUAL:$<TARGET_PROPERTY:NAME>,hullfit>)
  list(TRANSFORM archives REPLACE ".+" "$<${is_program}:\\0>")
  set(llvm $<$<NOT:${is_program}>:LLVM> ${archives})
endif()

hullfit_library(codegen PUBLIC hullfit_model PRIVATE ${llvm})
target_include_directories(hullfit_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_options(hullfit_codegen INTERFACE LINKER:--gc-sections LINKER:--as-needed)
