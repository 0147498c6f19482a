#include "base/number.h"

#include <float.h>
#include <math.h>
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

static __attribute__((noinline)) const char *scan(const char *at, const char *end, bool strict,
                                                  double *value)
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
        at = scan_digits(fraction, end, &mantissa);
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

/* How many digits lead a word from which '0' has been taken. */
static inline unsigned count_digits(uint64_t word)
{
    uint64_t others = word_non_digits(word);
    return others ? word_first_byte(others) : 8;
}

/* The value of its first `count` digits. */
static inline uint64_t join_digits(uint64_t word, unsigned count)
{
    word = word << (32 - 4 * count) << (32 - 4 * count);
    word = (word * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FFU;
    word = (word * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFFU;
    return word * (UINT64_C(10000) << 32 | 1) >> 32;
}

/*
 * The usual measurement, such as 380.0477, is read a word at a time with its point spliced out, as
 * a loop over its digits would mispredict its end. NULL leaves any other shape to scan().
 */
static inline const char *scan_usual(const char *at, const char *end, double *value)
{
    static const uint32_t scales[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    if (end - at < 2 + DIGITS_IN_64_BITS + 1)
        return NULL;
    bool negative = *at == '-';
    at += negative;
    uint64_t head = word_load(at) ^ EACH_BYTE('0');
    unsigned whole = count_digits(head);
    if (whole - 1 >= 7 || at[whole] != '.' || (whole > 1) & (*at == '0'))
        return NULL;
    uint64_t before_point = (UINT64_C(1) << 8 * whole) - 1;
    head = (head & before_point) | ((word_load(at + 1) ^ EACH_BYTE('0')) & ~before_point);
    unsigned digits = count_digits(head);
    uint64_t mantissa = join_digits(head, digits);
    if (digits == 8) {
        uint64_t tail = word_load(at + 9) ^ EACH_BYTE('0');
        unsigned more = count_digits(tail);
        mantissa = mantissa * scales[more] + join_digits(tail, more);
        for (digits += more; digits < DIGITS_IN_64_BITS && text_is_digit(at[digits + 1]); digits++)
            mantissa = mantissa * 10 + (uint64_t)(at[digits + 1] - '0');
    }
    at += digits + 1;
    if (digits == whole || digits == DIGITS_IN_64_BITS || (*at | 0x20) == 'e' ||
        !scale_exactly(mantissa, (long)whole - (long)digits, value))
        return NULL;
    *value = negative ? -*value : *value;
    return at;
}

const char *number_scan(const char *at, const char *end, double *value)
{
    const char *after = scan_usual(at, end, value);
    return after ? after : scan(at, end, true, value);
}

bool number_parse(struct span text, double *value)
{
    text = span_trim(text);
    const char *end = text.data + text.length;
    return text.length && scan(text.data, end, false, value) == end && isfinite(*value);
}

bool number_parse_either(struct span text, double *value)
{
    char plain[2 * NUMBER_TEXT_SIZE];
    if (text.length > sizeof plain)
        return false;
    for (size_t i = 0; i < text.length; i++)
        plain[i] = (char)(text.data[i] == ',' ? '.' : text.data[i]);
    return number_parse((struct span){plain, text.length}, value);
}

bool number_parse_whole(struct span text, uint64_t low, uint64_t high, uint64_t *value)
{
    const char *end = text.data + text.length;
    *value = 0;
    return text.length && text.length <= DIGITS_IN_64_BITS &&
           scan_digits(text.data, end, value) == end && *value >= low && *value <= high;
}

bool number_read_whole(const char *name, const char *text, uint64_t low, uint64_t high,
                       uint64_t *value, struct error *error)
{
    return number_parse_whole(span_of(text), low, high, value) ||
           error_fail(error, ERROR_USAGE, "%s must be a whole number from %llu to %llu", name,
                      (unsigned long long)low, (unsigned long long)high);
}

bool number_read(const char *name, const char *text, double low, double high, double *value,
                 struct error *error)
{
    return (number_parse(span_of(text), value) && *value >= low && *value <= high) ||
           error_fail(error, ERROR_USAGE, "%s cannot be \"%s\": it must be a number from %g to %g",
                      name, text, low, high);
}
