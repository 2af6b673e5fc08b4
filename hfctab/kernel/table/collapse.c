/* The two steps of a lookup that read the table, for each point i of a block:
 *
 *   cubics:   out[k][i] = the value or slope at t[i] of the cubic with the powers base[offset[i] + 4 n + k], k < 4
 *   collapse: out[k][i] = sum over four rows r of weight[r][i] * base[offset[i] + r * stride + k], k < 8
 *
 * All other steps are plain loops over the points, which compilers vectorise. */

#define PADDING (HFC_BLOCK == 1 ? 1 : 8)
#if HFC_BLOCK > 1 && defined(__GNUC__) && !defined(__clang__)
#define ROLLED _Pragma("GCC unroll 1") /* eight copies of each loop would overflow the instruction cache */
#else
#define ROLLED
#endif
#define EACH_LANE(i, count) ROLLED for (int i = 0, end_##i = HFC_BLOCK == 1 ? 1 : (count) & -PADDING; i < end_##i; i++)

typedef double lanes[HFC_BLOCK];

INLINE void collapse_lane(int i, const double *restrict top, ptrdiff_t stride, lanes *restrict weight,
                          lanes *restrict out) {
    const double w0 = weight[0][i], w1 = weight[1][i], w2 = weight[2][i], w3 = weight[3][i];
    double sum[8];
    for (int k = 0; k < 8; k++)
        sum[k] = MUL_ADD(top[3 * stride + k], w3,
                         MUL_ADD(top[2 * stride + k], w2, MUL_ADD(top[stride + k], w1, top[k] * w0)));
    for (int k = 0; k < 8; k++) out[k][i] = sum[k];
}

#if HFC_BLOCK > 1 && defined(__AVX2__) && defined(__FMA__) && defined(__GNUC__)
#include <immintrin.h>

INLINE void store_transposed(const __m256d *sum, lanes *out, int i) {
    const __m256d even01 = _mm256_unpacklo_pd(sum[0], sum[1]), odd01 = _mm256_unpackhi_pd(sum[0], sum[1]);
    const __m256d even23 = _mm256_unpacklo_pd(sum[2], sum[3]), odd23 = _mm256_unpackhi_pd(sum[2], sum[3]);
    _mm256_storeu_pd(&out[0][i], _mm256_permute2f128_pd(even01, even23, 0x20));
    _mm256_storeu_pd(&out[1][i], _mm256_permute2f128_pd(odd01, odd23, 0x20));
    _mm256_storeu_pd(&out[2][i], _mm256_permute2f128_pd(even01, even23, 0x31));
    _mm256_storeu_pd(&out[3][i], _mm256_permute2f128_pd(odd01, odd23, 0x31));
}

INLINE void cubics(int count, const double *base, const int64_t *offset, const double *t, int slope, lanes *out) {
    for (int i = 0; i < count; i += 4) {
        __m256d sum[4];
        for (int j = 0; j < 4; j++) {
            const double *a = base + offset[i + j];
            const __m256d at = _mm256_set1_pd(t[i + j]), a1 = _mm256_loadu_pd(a + 4), a3 = _mm256_loadu_pd(a + 12);
            const __m256d inner = _mm256_fmadd_pd(a3, at, _mm256_loadu_pd(a + 8)),
                          outer = _mm256_fmadd_pd(inner, at, a1);
            sum[j] = slope ? _mm256_fmadd_pd(_mm256_fmadd_pd(a3, at, inner), at, outer)
                           : _mm256_fmadd_pd(outer, at, _mm256_loadu_pd(a));
        }
        store_transposed(sum, out, i);
    }
}

/* Hides how a value came about, so that the compiler keeps it in a register rather than deriving it at each use. */
#define OPAQUE(kind, value) __asm__("" : "+" kind(value))

#ifndef __AVX512F__
INLINE void collapse(int count, const double *base, const int64_t *offset, ptrdiff_t stride, lanes *weight,
                     lanes *out) {
    const double *rows[4] = {base, base + stride, base + 2 * stride, base + 3 * stride};
    OPAQUE("r", rows[1]);
    OPAQUE("r", rows[2]);
    OPAQUE("r", rows[3]);
    for (int i = 0; i < count; i += 4) {
        __m256d sum[2][4];
        for (int j = 0; j < 4; j++)
            for (int row = 0; row < 4; row++)
                for (int half = 0; half < 2; half++) {
                    const __m256d c = _mm256_loadu_pd(rows[row] + offset[i + j] + 4 * half),
                                  w = _mm256_set1_pd(weight[row][i + j]);
                    sum[half][j] = row ? _mm256_fmadd_pd(c, w, sum[half][j]) : _mm256_mul_pd(c, w);
                }
        for (int half = 0; half < 2; half++) store_transposed(sum[half], out + 4 * half, i);
    }
}
#else
INLINE void collapse(int count, const double *base, const int64_t *offset, ptrdiff_t stride, lanes *weight,
                     lanes *out) {
    const double *rows[4] = {base, base + stride, base + 2 * stride, base + 3 * stride};
    OPAQUE("r", rows[1]);
    OPAQUE("r", rows[2]);
    OPAQUE("r", rows[3]);
    for (int i = 0; i < count; i += 8) {
        __m512d a[8], b[8];
        for (int j = 0; j < 8; j++)
            for (int row = 0; row < 4; row++) {
                __m512d c = _mm512_loadu_pd(rows[row] + offset[i + j]);
                OPAQUE("v", c); /* which leaves the instruction's one memory operand to the weight */
                const __m512d w = _mm512_set1_pd(weight[row][i + j]);
                a[j] = row ? _mm512_fmadd_pd(c, w, a[j]) : _mm512_mul_pd(c, w);
            }
        for (int j = 0; j < 4; j++)
            b[j] = _mm512_unpacklo_pd(a[2 * j], a[2 * j + 1]), b[4 + j] = _mm512_unpackhi_pd(a[2 * j], a[2 * j + 1]);
        for (int odd = 0; odd < 2; odd++) {
            const __m512d *c = b + 4 * odd;
            const __m512d front01 = _mm512_shuffle_f64x2(c[0], c[1], 0x44),
                          back01 = _mm512_shuffle_f64x2(c[0], c[1], 0xee);
            const __m512d front23 = _mm512_shuffle_f64x2(c[2], c[3], 0x44),
                          back23 = _mm512_shuffle_f64x2(c[2], c[3], 0xee);
            _mm512_storeu_pd(&out[odd][i], _mm512_shuffle_f64x2(front01, front23, 0x88));
            _mm512_storeu_pd(&out[2 + odd][i], _mm512_shuffle_f64x2(front01, front23, 0xdd));
            _mm512_storeu_pd(&out[4 + odd][i], _mm512_shuffle_f64x2(back01, back23, 0x88));
            _mm512_storeu_pd(&out[6 + odd][i], _mm512_shuffle_f64x2(back01, back23, 0xdd));
        }
    }
}
#endif

#else

INLINE void cubics(int count, const double *restrict base, const int64_t *offset, const double *t, int slope,
                   lanes *restrict out) {
    (void)count;
    EACH_LANE(i, count) {
        const double *a = base + offset[i];
        for (int k = 0; k < 4; k++) {
            const double inner = MUL_ADD(a[12 + k], t[i], a[8 + k]), outer = MUL_ADD(inner, t[i], a[4 + k]);
            out[k][i] = slope ? MUL_ADD(MUL_ADD(a[12 + k], t[i], inner), t[i], outer) : MUL_ADD(outer, t[i], a[k]);
        }
    }
}

INLINE void collapse(int count, const double *base, const int64_t *offset, ptrdiff_t stride, lanes *weight,
                     lanes *out) {
    (void)count;
    EACH_LANE(i, count) collapse_lane(i, base + offset[i], stride, weight, out);
}

#endif
