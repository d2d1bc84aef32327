// Compiled for AVX-512. Everything here has internal linkage, so that none of it can stand in for portable code.

#include <immintrin.h>
#include <sleef.h>

#include "runtime/interval/elementary_rules.h"

namespace hullfit {
namespace {

struct Mask8 {
  __mmask8 bits = 0;
};

struct Vector8 {
  __m512d lanes;

  Vector8() = default;
  Vector8(__m512d value) : lanes(value) {}
  Vector8(double value) : lanes(_mm512_set1_pd(value)) {}
  operator __m512d() const { return lanes; }
};

Mask8 operator&&(Mask8 a, Mask8 b) { return {_kand_mask8(a.bits, b.bits)}; }
Mask8 operator||(Mask8 a, Mask8 b) { return {_kor_mask8(a.bits, b.bits)}; }
Mask8 operator!(Mask8 a) { return {_knot_mask8(a.bits)}; }
Vector8 operator+(Vector8 a, Vector8 b) { return a.lanes + b.lanes; }
Vector8 operator-(Vector8 a, Vector8 b) { return a.lanes - b.lanes; }
Vector8 operator*(Vector8 a, Vector8 b) { return a.lanes * b.lanes; }
Vector8 operator/(Vector8 a, Vector8 b) { return a.lanes / b.lanes; }
Vector8 operator-(Vector8 a) { return -a.lanes; }
Mask8 operator<(Vector8 a, Vector8 b) { return {_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)}; }
Mask8 operator<=(Vector8 a, Vector8 b) { return {_mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)}; }
Mask8 operator>(Vector8 a, Vector8 b) { return b < a; }
Mask8 operator>=(Vector8 a, Vector8 b) { return b <= a; }
Vector8 select(Mask8 mask, Vector8 a, Vector8 b) { return _mm512_mask_blend_pd(mask.bits, b, a); }
Vector8 abs(Vector8 a) { return _mm512_abs_pd(a); }
Vector8 sqrt(Vector8 a) { return _mm512_maskz_sqrt_pd(0xff, a); }

}  // namespace

template <>
struct rules::Math<Vector8> {
  static constexpr int kWidth = 8;
  static Vector8 load(const double* from) { return _mm512_load_pd(from); }
  static void store(double* to, Vector8 value) { _mm512_store_pd(to, value); }
  static bool any(Mask8 mask) { return mask.bits != 0; }
  HULLFIT_SLEEF_FUNCTIONS(Vector8, 8, avx512fnofma)
};

constexpr ElementaryTable rules::kAvx512Table = rules::table_for<Vector8>();

}  // namespace hullfit
