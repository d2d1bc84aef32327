// Compiled for AVX2. Everything here has internal linkage, so that none of it can stand in for portable code.

#include <immintrin.h>
#include <sleef.h>

#include "runtime/interval/elementary_rules.h"

namespace hullfit {
namespace {

struct Mask4 {
  __m256d bits = _mm256_setzero_pd();
};

struct Vector4 {
  __m256d lanes;

  Vector4() = default;
  Vector4(__m256d value) : lanes(value) {}
  Vector4(double value) : lanes(_mm256_set1_pd(value)) {}
  operator __m256d() const { return lanes; }
};

Mask4 operator&&(Mask4 a, Mask4 b) { return {_mm256_and_pd(a.bits, b.bits)}; }
Mask4 operator||(Mask4 a, Mask4 b) { return {_mm256_or_pd(a.bits, b.bits)}; }
Mask4 operator!(Mask4 a) { return {_mm256_xor_pd(a.bits, _mm256_castsi256_pd(_mm256_set1_epi64x(-1)))}; }
Vector4 operator+(Vector4 a, Vector4 b) { return a.lanes + b.lanes; }
Vector4 operator-(Vector4 a, Vector4 b) { return a.lanes - b.lanes; }
Vector4 operator*(Vector4 a, Vector4 b) { return a.lanes * b.lanes; }
Vector4 operator/(Vector4 a, Vector4 b) { return a.lanes / b.lanes; }
Vector4 operator-(Vector4 a) { return -a.lanes; }
Mask4 operator<(Vector4 a, Vector4 b) { return {_mm256_cmp_pd(a, b, _CMP_LT_OQ)}; }
Mask4 operator<=(Vector4 a, Vector4 b) { return {_mm256_cmp_pd(a, b, _CMP_LE_OQ)}; }
Mask4 operator>(Vector4 a, Vector4 b) { return b < a; }
Mask4 operator>=(Vector4 a, Vector4 b) { return b <= a; }
Vector4 select(Mask4 mask, Vector4 a, Vector4 b) { return _mm256_blendv_pd(b, a, mask.bits); }
Vector4 abs(Vector4 a) { return _mm256_andnot_pd(_mm256_set1_pd(-0.0), a); }
Vector4 sqrt(Vector4 a) { return _mm256_sqrt_pd(a); }

}  // namespace

template <>
struct rules::Math<Vector4> {
  static constexpr int kWidth = 4;
  static Vector4 load(const double* from) { return _mm256_load_pd(from); }
  static void store(double* to, Vector4 value) { _mm256_store_pd(to, value); }
  static bool any(Mask4 mask) { return _mm256_movemask_pd(mask.bits) != 0; }
  HULLFIT_SLEEF_FUNCTIONS(Vector4, 4, avx)
};

constexpr ElementaryTable rules::kAvx2Table = rules::table_for<Vector4>();

}  // namespace hullfit
