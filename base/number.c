#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/word.h"

enum {
    DIGITS_IN_64_BITS = 19,
    LARGEST_EXACT_POWER = 22,
    EXPONENT_CAP = 100000000, /* far past any double, and far from overflowing an int */
};

static const double powers_of_ten[LARGEST_EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
};

static inline const char *scan_digits(const char *at, const char *end, uint64_t *mantissa)
{
    uint64_t value = *mantissa;
    for (; at < end && text_is_digit(*at); at++)
        value = value * 10 + (uint64_t)(*at - '0');
    *mantissa = value;
    return at;
}

/* Takes up to eight digits a step. A loop over each would mispredict its end for every number. */
static inline const char *scan_fraction(const char *at, const char *end, uint64_t *mantissa)
{
    static const uint32_t scales[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    for (unsigned count = 8; count == 8; at += count) {
        if (end - at < 8)
            return scan_digits(at, end, mantissa);
        uint64_t word = word_load(at) ^ EACH_BYTE('0');
        uint64_t others = (word | (word + EACH_BYTE(0x80 - 10))) & EACH_BYTE(0x80);
        count = others ? word_first_byte(others) : 8;
        word = word << (32 - 4 * count) << (32 - 4 * count);
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFU;
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFU;
        word = (word * 10000 + (word >> 32)) & 0xFFFFFFFFU;
        *mantissa = *mantissa * scales[count] + word;
    }
    return at;
}

static const char *scan_exponent(const char *at, const char *end, long *exponent)
{
    bool negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    if (at == end || !text_is_digit(*at))
        return NULL;
    long value = 0;
    for (; at < end && text_is_digit(*at); at++)
        value = value < EXPONENT_CAP ? value * 10 + (*at - '0') : value;
    *exponent += negative ? -value : value;
    return at;
}

/* With both operands exact, one division or product is correctly rounded (Clinger 1990). */
static inline bool scale_exactly(uint64_t mantissa, long exponent, double *value)
{
    if (labs(exponent) > LARGEST_EXACT_POWER)
        return false;
    double power = powers_of_ten[labs(exponent)];
    if (mantissa <= UINT64_C(1) << DBL_MANT_DIG) {
        *value =
            exponent < 0 ? (double)(int64_t)mantissa / power : (double)(int64_t)mantissa * power;
        return true;
    }
    if (LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113)
        return false;
    /* Rounding twice errs only when the first result lies midway between two doubles. */
    long double wide = exponent < 0 ? (long double)mantissa / power : (long double)mantissa * power;
    *value = (double)wide;
    long double mirrored = wide + (wide - *value);
    return wide == *value || mirrored != (double)mirrored;
}

static __attribute__((noinline, cold)) double convert_slowly(const char *start, const char *end)
{
    char small[64];
    size_t length = (size_t)(end - start);
    char *text = length < sizeof small ? small : memory_array(length + 1, 1);
    memcpy(text, start, length);
    text[length] = '\0';
    double value = strtod(text, NULL);
    if (text != small)
        free(text);
    return value;
}

static inline __attribute__((always_inline)) const char *scan(const char *at, const char *end,
                                                              bool strict, double *value)
{
    bool negative = at < end && *at == '-';
    at += negative || (!strict && at < end && *at == '+');
    const char *start = at;
    uint64_t mantissa = 0;
    at = scan_digits(at, end, &mantissa);
    long digits = at - start;
    if (strict && (digits == 0 || (digits > 1 && *start == '0')))
        return NULL;
    long exponent = 0;
    if (at < end && *at == '.') {
        const char *fraction = at + 1;
        at = scan_fraction(fraction, end, &mantissa);
        if (strict && at == fraction)
            return NULL;
        exponent = fraction - at;
        digits -= exponent;
    }
    if (digits == 0)
        return NULL;
    if (at < end && (*at == 'e' || *at == 'E')) {
        at = scan_exponent(at + 1, end, &exponent);
        if (!at)
            return NULL;
    }
    double magnitude;
    if (digits > DIGITS_IN_64_BITS || !scale_exactly(mantissa, exponent, &magnitude))
        magnitude = convert_slowly(start, at);
    *value = negative ? -magnitude : magnitude;
    return at;
}

const char *number_scan(const char *at, const char *end, double *value)
{
    return scan(at, end, true, value);
}

bool number_parse(struct span text, double *value)
{
    text = span_trim(text);
    const char *end = text.data + text.length;
    return text.length && scan(text.data, end, false, value) == end && isfinite(*value);
}

bool number_parse_whole(struct span text, uint64_t low, uint64_t high, uint64_t *value)
{
    const char *end = text.data + text.length;
    *value = 0;
    return text.length && text.length <= DIGITS_IN_64_BITS &&
           scan_digits(text.data, end, value) == end && *value >= low && *value <= high;
}

char *number_write_whole(char *out, uint64_t value)
{
    char *end = out + 1;
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        end++;
    for (char *at = end; at > out; value /= 10)
        *--at = (char)('0' + value % 10);
    return end;
}

/* The eight decimal digits of a value under 1e8, one in each byte, the most significant first. */
static inline uint64_t spread_digits(uint32_t value)
{
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007FU;
    uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000FU;
    return tens | (twos - tens * 10) << 8;
}

/* For what does not fit in eight digits. */
static __attribute__((noinline, cold)) char *write_long_fixed(char *out, double value, int decimals)
{
    if (fabs(value) >= 1e15)
        return number_write_exact(out, value);
    char *end = out + snprintf(out, NUMBER_TEXT_SIZE, "%.*f", decimals, value);
    while (end[-1] == '0' && end[-2] != '.')
        end--;
    return end;
}

char *number_write_fixed(char *out, double value, int decimals)
{
    double scaled = fabs(value) * powers_of_ten[decimals] + 0.5;
    if (scaled >= 1e8)
        return write_long_fixed(out, value, decimals);
    uint64_t digits = spread_digits((uint32_t)scaled);
    *out = '-';
    out += (value < 0) & (digits != 0);
    unsigned places = 8 - (unsigned)decimals; /* before the point */
    unsigned zeros = word_first_byte(digits | UINT64_C(1) << 8 * (places - 1));
    word_store(out, (digits | EACH_BYTE('0')) >> 8 * zeros);
    out += places - zeros;
    *out++ = '.';
    uint64_t fraction = digits >> 8 * places;
    word_store(out, fraction | EACH_BYTE('0'));
    return out + word_last_byte(fraction | 1) + 1;
}

char *number_write_exact(char *out, double value)
{
    int length = 0;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        length = snprintf(out, NUMBER_TEXT_SIZE, "%.*g", digits, value);
        if (strtod(out, NULL) == value)
            break;
    }
    return out + length;
}
