#include "runtime/interval/vector_width.h"

namespace hullfit {

VectorWidth widest_vector_width() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512bw")) {
    return VectorWidth::Avx512;
  }
  if (__builtin_cpu_supports("avx2")) return VectorWidth::Avx2;
#endif
  return VectorWidth::Portable;
}

}  // namespace hullfit
