/* Only the functions marked AVX2 hold its instructions, so one binary runs on any x86-64. */
#include "models/numeric/kernels.h"

#ifdef __x86_64__

#include <immintrin.h>
#include <math.h>

#include "base/memory.h"

#define AVX2 __attribute__((target("avx2,fma")))
#define ALL(value) _mm256_set1_pd(value)
#define NEAREST (_MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)

enum {
    LANES = 4,
    BLOCK = 4, /* vectors of a network's rows that go through together */
};

/* Taylor series, highest power first; each is good to about 1e-14 on its reduced range. */
static const double exp_series[] = {
    1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720,
    1.0 / 120,      1.0 / 24,      1.0 / 6,      1.0 / 2,     1,          1,
};
static const double sine_series[] = {
    1.0 / 6227020800, -1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1,
};
static const double cosine_series[] = {
    -1.0 / 87178291200, 1.0 / 479001600, -1.0 / 3628800, 1.0 / 40320,
    -1.0 / 720,         1.0 / 24,        -1.0 / 2,       1,
};

/* The tail of an array goes through the same instructions as the rest, under this mask. */
static inline AVX2 __m256i first_lanes(size_t count)
{
    return _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)count), _mm256_setr_epi64x(0, 1, 2, 3));
}

static inline AVX2 __m256d load(const double *values, size_t left)
{
    return left >= LANES ? _mm256_loadu_pd(values) : _mm256_maskload_pd(values, first_lanes(left));
}

static inline AVX2 void store(double *values, size_t left, __m256d lanes)
{
    if (left >= LANES)
        _mm256_storeu_pd(values, lanes);
    else
        _mm256_maskstore_pd(values, first_lanes(left), lanes);
}

static inline AVX2 __m256d horner(const double *series, size_t terms, __m256d x)
{
    __m256d sum = ALL(series[0]);
#pragma GCC unroll 16
    for (size_t i = 1; i < terms; i++)
        sum = _mm256_fmadd_pd(sum, x, ALL(series[i]));
    return sum;
}

/* Whole numbers of small size, as two's complement in each lane's low bits. */
static inline AVX2 __m256i low_bits(__m256d whole)
{
    return _mm256_castpd_si256(_mm256_add_pd(whole, ALL(0x1.8p52)));
}

/* exp(x) = 2^n exp(r), with r within ln(2)/2 of zero. */
static inline AVX2 __m256d exp_lanes(__m256d x)
{
    x = _mm256_max_pd(x, ALL(-700));
    __m256d n = _mm256_round_pd(_mm256_mul_pd(x, ALL(M_LOG2E)), NEAREST);
    __m256d r = _mm256_fnmadd_pd(n, ALL(M_LN2), x);
    __m256i bits = _mm256_castpd_si256(horner(exp_series, COUNT_OF(exp_series), r));
    return _mm256_castsi256_pd(_mm256_add_epi64(bits, _mm256_slli_epi64(low_bits(n), 52)));
}

static AVX2 void avx2_exp(double *values, size_t count)
{
    for (size_t i = 0; i < count; i += LANES)
        store(values + i, count - i, exp_lanes(load(values + i, count - i)));
}

/*
 * tanh(x) = (e - 1) / (e + 1), where e = exp(2x) = 2^n exp(2r). Padé's form of degree 5 gives
 * exp(2r) as (even + odd) / (even - odd) to 1e-15, and its division merges with the other.
 */
static inline AVX2 void tanh_block(double *values)
{
    const __m256d rounder = ALL(0x1.8p52 + 1023); /* leaves the exponent of 2^n in the low bits */
    __m256d n[BLOCK], r[BLOCK], even[BLOCK], odd[BLOCK];
    /* A step at a time for every vector, so that one's latency is hidden by the others. */
#pragma GCC unroll 4
    for (size_t k = 0; k < BLOCK; k++) {
        __m256d x = _mm256_max_pd(_mm256_loadu_pd(values + k * LANES), ALL(-20));
        r[k] = _mm256_min_pd(x, ALL(20));
        n[k] = _mm256_fmadd_pd(r[k], ALL(2 * M_LOG2E), rounder);
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < BLOCK; k++)
        r[k] = _mm256_fnmadd_pd(n[k] - rounder, ALL(M_LN2 / 2), r[k]);
#pragma GCC unroll 4
    for (size_t k = 0; k < BLOCK; k++) {
        even[k] = horner((const double[]){1, 28, 63}, 3, r[k] * r[k]);
        odd[k] = horner((const double[]){1.0 / 15, 7, 63}, 3, r[k] * r[k]);
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < BLOCK; k++) {
        __m256d power = _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_castpd_si256(n[k]), 52));
        __m256d above = _mm256_fmadd_pd(r[k], odd[k], even[k]);
        __m256d below = _mm256_fnmadd_pd(r[k], odd[k], even[k]);
        _mm256_storeu_pd(values + k * LANES, _mm256_fmsub_pd(power, above, below) /
                                                 _mm256_fmadd_pd(power, above, below));
    }
}

/* Two units by 16 rows keep eight sums in registers, which is enough to hide their latency. */
static AVX2 void avx2_layer(const struct layer *layer, size_t rows)
{
    size_t from = layer->from, to = layer->to;
    double(*units)[KERNEL_TILE] = layer->units;
    for (size_t first = 0; first < rows; first += (size_t)BLOCK * LANES) {
        for (size_t unit = 0; unit < to; unit += 2) {
            const size_t pair[] = {unit, unit + (unit + 1 < to)};
            __m256d sums[8];
#pragma GCC unroll 8
            for (size_t k = 0; k < 8; k++)
                sums[k] = ALL(layer->weights[from * to + pair[k / BLOCK]]);
            for (size_t j = 0; j < from; j++) {
#pragma GCC unroll 8
                for (size_t k = 0; k < 8; k++)
                    sums[k] = _mm256_fmadd_pd(ALL(layer->weights[pair[k / BLOCK] * from + j]),
                                              _mm256_loadu_pd(&units[j][first + k % BLOCK * LANES]),
                                              sums[k]);
            }
#pragma GCC unroll 8
            for (size_t k = 0; k < 8; k++)
                _mm256_storeu_pd(&units[from + pair[k / BLOCK]][first + k % BLOCK * LANES],
                                 sums[k]);
        }
        for (size_t unit = from; layer->has_tanh && unit < from + to; unit++)
            tanh_block(&units[unit][first]);
    }
}

/* Negates the lanes that lie in the third or fourth quarter of a turn. */
static inline AVX2 __m256d sign_by_quarter(__m256d value, __m256i quarter)
{
    __m256d second_half = _mm256_castsi256_pd(_mm256_slli_epi64(quarter, 62));
    return _mm256_xor_pd(value, _mm256_and_pd(second_half, ALL(-0.0)));
}

static AVX2 void avx2_sincos(const double *degrees, size_t count, double *sines, double *cosines)
{
    for (size_t i = 0; i < count; i += LANES) {
        __m256d angle = load(degrees + i, count - i);
        __m256d quarters = _mm256_round_pd(_mm256_mul_pd(angle, ALL(1.0 / 90)), NEAREST);
        __m256d r = _mm256_mul_pd(_mm256_fnmadd_pd(quarters, ALL(90), angle), ALL(M_PI / 180));
        __m256d square = _mm256_mul_pd(r, r);
        __m256d sine = _mm256_mul_pd(r, horner(sine_series, COUNT_OF(sine_series), square));
        __m256d cosine = horner(cosine_series, COUNT_OF(cosine_series), square);
        __m256i quarter = low_bits(quarters);
        __m256i next = _mm256_add_epi64(quarter, _mm256_set1_epi64x(1));
        __m256d odd = _mm256_castsi256_pd(_mm256_slli_epi64(quarter, 63));
        store(sines + i, count - i, sign_by_quarter(_mm256_blendv_pd(sine, cosine, odd), quarter));
        store(cosines + i, count - i, sign_by_quarter(_mm256_blendv_pd(cosine, sine, odd), next));
    }
}

/* As clamp() does, it turns NaN into the low end. */
static inline AVX2 __m256d clamp_lanes(__m256d x, double high)
{
    return _mm256_min_pd(_mm256_max_pd(x, ALL(0)), ALL(high));
}

static AVX2 void avx2_rank(const double marks[KERNEL_MARKS], const double *values, size_t count,
                           double *ranks)
{
    const double step = 1.0 / (KERNEL_MARKS - 1);
    double gains[KERNEL_MARKS - 1];
    for (size_t k = 0; k + 1 < KERNEL_MARKS; k += LANES) {
        __m256d width = _mm256_loadu_pd(marks + k + 1) - _mm256_loadu_pd(marks + k);
        __m256d is_wide = _mm256_cmp_pd(width, ALL(0), _CMP_GT_OQ);
        _mm256_storeu_pd(gains + k, _mm256_and_pd(ALL(step) / width, is_wide));
    }
    for (size_t i = 0; i < count; i += LANES) {
        __m256d x = load(values + i, count - i), sum = ALL(0);
#pragma GCC unroll 8
        for (size_t k = 0; k + 1 < KERNEL_MARKS; k++)
            sum += clamp_lanes((x - ALL(marks[k])) * ALL(gains[k]), step);
        store(ranks + i, count - i, sum);
    }
}

/* The lanes past the last row get knots too, so that the tables can be read in whole vectors. */
static AVX2 void avx2_find_knots(const double *ranks, size_t rows, int32_t count, bool wraps,
                                 struct knots *knots)
{
    double spans = count - !wraps;
    for (size_t i = 0; i < rows; i += LANES) {
        __m256d place = load(ranks + i, rows - i) * ALL(spans);
        __m128i knot = _mm256_cvttpd_epi32(clamp_lanes(place, spans - 1));
        __m128i next = _mm_add_epi32(knot, _mm_set1_epi32(1));
        __m256d share = place - _mm256_cvtepi32_pd(knot);
        _mm_storeu_si128((__m128i *)&knots->index[0][i], knot);
        _mm_storeu_si128((__m128i *)&knots->index[1][i],
                         _mm_andnot_si128(_mm_cmpeq_epi32(next, _mm_set1_epi32(count)), next));
        _mm256_storeu_pd(&knots->weight[0][i], ALL(1) - share);
        _mm256_storeu_pd(&knots->weight[1][i], share);
    }
}

/* By plain loads, as microcode makes the gather instruction very slow on many of Intel's chips. */
static inline AVX2 __m256d gather(const double *const lines[LANES], const int32_t *index)
{
    return _mm256_setr_pd(lines[0][index[0]], lines[1][index[1]], lines[2][index[2]],
                          lines[3][index[3]]);
}

static inline AVX2 __m256d blend(const struct knots *knots, size_t i, __m256d near, __m256d far)
{
    return _mm256_loadu_pd(&knots->weight[0][i]) * near +
           _mm256_loadu_pd(&knots->weight[1][i]) * far;
}

static inline AVX2 __m256d read_lines(const double *const lines[LANES], const struct knots *knots,
                                      size_t i)
{
    return blend(knots, i, gather(lines, &knots->index[0][i]), gather(lines, &knots->index[1][i]));
}

static AVX2 void avx2_add_line(const double *table, const struct knots *knots, size_t rows,
                               double *sums)
{
    const double *lines[] = {table, table, table, table};
    for (size_t i = 0; i < rows; i += LANES)
        _mm256_storeu_pd(sums + i, _mm256_loadu_pd(sums + i) + read_lines(lines, knots, i));
}

static AVX2 void avx2_add_surface(const double *table, int32_t stride, const struct knots *along,
                                  const struct knots *across, size_t rows, double *sums)
{
    for (size_t i = 0; i < rows; i += LANES) {
        const double *lines[2][LANES];
#pragma GCC unroll 8
        for (size_t k = 0; k < 2UL * LANES; k++)
            lines[k / LANES][k % LANES] =
                table + (ptrdiff_t)along->index[k / LANES][i + k % LANES] * stride;
        __m256d value =
            blend(along, i, read_lines(lines[0], across, i), read_lines(lines[1], across, i));
        _mm256_storeu_pd(sums + i, _mm256_loadu_pd(sums + i) + value);
    }
}

const struct kernels *kernels_avx2(void)
{
    static const struct kernels avx2 = {
        .name = "avx2",
        .layer = avx2_layer,
        .exp = avx2_exp,
        .sincos = avx2_sincos,
        .rank = avx2_rank,
        .find_knots = avx2_find_knots,
        .add_line = avx2_add_line,
        .add_surface = avx2_add_surface,
    };
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &avx2 : NULL;
}

#else

const struct kernels *kernels_avx2(void)
{
    return NULL;
}

#endif
