/* The one step of a lookup that reads the table: a weighted sum of four rows of coefficients, for each point
 * of a block. All other steps are plain loops over the points, which compilers vectorise. */

#ifndef HFC_BLOCK
#define HFC_BLOCK 1 /* points in a block: 1, or a multiple of 8 */
#endif
#define PADDING (HFC_BLOCK == 1 ? 1 : 8)
#if HFC_BLOCK > 1 && defined(__GNUC__) && !defined(__clang__)
#define ROLLED _Pragma("GCC unroll 1") /* eight copies of each loop would overflow the instruction cache */
#else
#define ROLLED
#endif
#define EACH_LANE(i, count) ROLLED for (int i = 0, end_##i = HFC_BLOCK == 1 ? 1 : (count) & -PADDING; i < end_##i; i++)

typedef double lanes[HFC_BLOCK];

INLINE void collapse_lane(int width, int i, const double *restrict top, ptrdiff_t stride, lanes *restrict weight, lanes *restrict out) {
    const double w0 = weight[0][i], w1 = weight[1][i], w2 = weight[2][i], w3 = weight[3][i];
    double sum[8];
    for (int k = 0; k < width; k++)
        sum[k] = MUL_ADD(top[3 * stride + k], w3, MUL_ADD(top[2 * stride + k], w2, MUL_ADD(top[stride + k], w1, top[k] * w0)));
    for (int k = 0; k < width; k++) out[k][i] = sum[k];
}

#if HFC_BLOCK > 1 && defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>

INLINE __m256d weighted_rows(const double *top, ptrdiff_t stride, lanes *weight, int i) {
    __m256d sum = _mm256_mul_pd(_mm256_loadu_pd(top), _mm256_set1_pd(weight[0][i]));
    for (int row = 1; row < 4; row++)
        sum = _mm256_fmadd_pd(_mm256_loadu_pd(top + row * stride), _mm256_set1_pd(weight[row][i]), sum);
    return sum;
}

INLINE void store_transposed(const __m256d *sum, lanes *out, int i) {
    const __m256d even01 = _mm256_unpacklo_pd(sum[0], sum[1]), odd01 = _mm256_unpackhi_pd(sum[0], sum[1]);
    const __m256d even23 = _mm256_unpacklo_pd(sum[2], sum[3]), odd23 = _mm256_unpackhi_pd(sum[2], sum[3]);
    _mm256_storeu_pd(&out[0][i], _mm256_permute2f128_pd(even01, even23, 0x20));
    _mm256_storeu_pd(&out[1][i], _mm256_permute2f128_pd(odd01, odd23, 0x20));
    _mm256_storeu_pd(&out[2][i], _mm256_permute2f128_pd(even01, even23, 0x31));
    _mm256_storeu_pd(&out[3][i], _mm256_permute2f128_pd(odd01, odd23, 0x31));
}

INLINE void collapse_narrow(int width, int count, const double *base, const int64_t *offset, ptrdiff_t stride,
                            lanes *weight, lanes *out) {
    for (int i = 0; i < count; i += 4) {
        __m256d sum[2][4];
        for (int j = 0; j < 4; j++)
            for (int half = 0; half < width / 4; half++)
                sum[half][j] = weighted_rows(base + offset[i + j] + 4 * half, stride, weight, i + j);
        for (int half = 0; half < width / 4; half++) store_transposed(sum[half], out + 4 * half, i);
    }
}

#ifdef __AVX512F__
INLINE void collapse_wide(int count, const double *base, const int64_t *offset, ptrdiff_t stride, lanes *weight,
                          lanes *out) {
    for (int i = 0; i < count; i += 8) {
        __m512d a[8], b[8];
        for (int j = 0; j < 8; j++) {
            const double *top = base + offset[i + j];
            a[j] = _mm512_mul_pd(_mm512_loadu_pd(top), _mm512_set1_pd(weight[0][i + j]));
            for (int row = 1; row < 4; row++)
                a[j] = _mm512_fmadd_pd(_mm512_loadu_pd(top + row * stride), _mm512_set1_pd(weight[row][i + j]), a[j]);
        }
        for (int j = 0; j < 4; j++)
            b[j] = _mm512_unpacklo_pd(a[2 * j], a[2 * j + 1]), b[4 + j] = _mm512_unpackhi_pd(a[2 * j], a[2 * j + 1]);
        for (int odd = 0; odd < 2; odd++) {
            const __m512d *c = b + 4 * odd;
            const __m512d front01 = _mm512_shuffle_f64x2(c[0], c[1], 0x44), back01 = _mm512_shuffle_f64x2(c[0], c[1], 0xee);
            const __m512d front23 = _mm512_shuffle_f64x2(c[2], c[3], 0x44), back23 = _mm512_shuffle_f64x2(c[2], c[3], 0xee);
            _mm512_storeu_pd(&out[odd][i], _mm512_shuffle_f64x2(front01, front23, 0x88));
            _mm512_storeu_pd(&out[2 + odd][i], _mm512_shuffle_f64x2(front01, front23, 0xdd));
            _mm512_storeu_pd(&out[4 + odd][i], _mm512_shuffle_f64x2(back01, back23, 0x88));
            _mm512_storeu_pd(&out[6 + odd][i], _mm512_shuffle_f64x2(back01, back23, 0xdd));
        }
    }
}
#endif

#else

INLINE void collapse_narrow(int width, int count, const double *base, const int64_t *offset, ptrdiff_t stride,
                            lanes *weight, lanes *out) {
    (void)count;
    EACH_LANE(i, count) collapse_lane(width, i, base + offset[i], stride, weight, out);
}

#endif

/* out[k][i] = sum over r of weight[r][i] * base[offset[i] + r * stride + k], for k below a width of 4 or 8. */
INLINE void collapse(int width, int count, const double *base, const int64_t *offset, ptrdiff_t stride,
                     lanes *weight, lanes *out) {
#if HFC_BLOCK > 1 && defined(__AVX512F__)
    if (width == 8) collapse_wide(count, base, offset, stride, weight, out);
    else
#endif
        collapse_narrow(width, count, base, offset, stride, weight, out);
}
