// Cosine and sine of an angle in turns. Compiled once for each Highway target.
#if defined(MIDBF_SIMD_CIS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MIDBF_SIMD_CIS_INL
#undef MIDBF_SIMD_CIS_INL
#else
#define MIDBF_SIMD_CIS_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>

#include "simd/unroll.hpp"

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Chebyshev fits in z = r^2, highest power first, of s(r) / r and c(r) on |r| <= 1/2, where
// s = sqrt(2) sin(pi r) and c = sqrt(2) cos(pi r). Then sin(2 pi r) = s c and cos(2 pi r) = 1 -
// s^2, which needs no quadrant logic.
struct SinglePolynomials {
  static constexpr std::array kSine{-0.79116056544492, 3.597759608412004, -7.307815317074113,
                                    4.44287954851206};
  static constexpr std::array kCosine{0.31067786283529075, -1.8835528214742334, 5.7394595819777825,
                                      -6.978850908781727, 1.414213495943966};
};

struct ShortPolynomials {
  static constexpr std::array kSine{0.10982204433919414, -0.8461104138748002, 3.6063540251301247,
                                    -7.308245676836437, 4.442882919048678};
  static constexpr std::array kCosine{-0.03450105803908895, 0.3322511887113495, -1.888274847470735,
                                      5.7398815323938654,   -6.978864109672646, 1.4142135620607716};
};

struct FullPolynomials {
  static constexpr std::array kSine{
      1.0886371016421302e-06, -3.097622262633553e-05, 0.0006594475241877522,
      -0.010423362781996133,  0.11617182688484404,    -0.8474880248119808,
      3.606476571470641,      -7.308249499995438,     4.442882938158366};
  static constexpr std::array kCosine{
      5.868370187285554e-06, -0.00014787943797119497, 0.002728804649905714,
      -0.03649645205452199,  0.3328077687709919,      -1.888346717030254,
      5.739885734946354,     -6.978864199638876,      1.4142135623730951};
};

// These work on several vectors in step. One vector's chain of multiply-adds would leave most of
// the processor idle, and it does not look far enough ahead to find the next.
template <class D, std::size_t Count>
using Vectors = std::array<hn::Vec<D>, Count>;

template <class D, std::size_t Terms, std::size_t Count>
HWY_INLINE Vectors<D, Count> horner(D d, const std::array<double, Terms>& coefficients,
                                    const Vectors<D, Count>& z) {
  using Real = hn::TFromD<D>;
  Vectors<D, Count> sums;
  MIDBF_UNROLL
  for (std::size_t i = 0; i < Terms; ++i) {
    const auto coefficient = hn::Set(d, static_cast<Real>(coefficients[i]));
    MIDBF_UNROLL
    for (std::size_t v = 0; v < Count; ++v) {
      sums[v] = i == 0 ? coefficient : hn::MulAdd(sums[v], z[v], coefficient);
    }
  }
  return sums;
}

template <class D, std::size_t Terms>
HWY_INLINE hn::Vec<D> horner(D d, const std::array<double, Terms>& coefficients, hn::Vec<D> z) {
  return horner(d, coefficients, Vectors<D, 1>{z})[0];
}

// For angles of at most half a turn.
template <class Polynomials, class D, std::size_t Count>
HWY_INLINE void reduced_cos_sin(D d, const Vectors<D, Count>& r, Vectors<D, Count>& cosines,
                                Vectors<D, Count>& sines) {
  Vectors<D, Count> z;
  MIDBF_UNROLL
  for (std::size_t v = 0; v < Count; ++v) z[v] = hn::Mul(r[v], r[v]);
  Vectors<D, Count> s = horner(d, Polynomials::kSine, z);
  MIDBF_UNROLL
  for (std::size_t v = 0; v < Count; ++v) s[v] = hn::Mul(r[v], s[v]);
  const Vectors<D, Count> c = horner(d, Polynomials::kCosine, z);
  MIDBF_UNROLL
  for (std::size_t v = 0; v < Count; ++v) {
    sines[v] = hn::Mul(s[v], c[v]);
    cosines[v] = hn::NegMulAdd(s[v], s[v], hn::Set(d, 1));
  }
}

template <class Polynomials, class D, std::size_t Count>
HWY_INLINE void cos_sin(D d, const Vectors<D, Count>& turns, Vectors<D, Count>& cosines,
                        Vectors<D, Count>& sines) {
  Vectors<D, Count> r;
  MIDBF_UNROLL
  for (std::size_t v = 0; v < Count; ++v) r[v] = hn::Sub(turns[v], hn::Round(turns[v]));
  reduced_cos_sin<Polynomials>(d, r, cosines, sines);
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
