#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/word.h"

char *number_write_whole(char *out, uint64_t value)
{
    char *end = out + 1;
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        end++;
    for (char *at = end; at > out; value /= 10)
        *--at = (char)('0' + value % 10);
    return end;
}

#define TEN(start)                                                                                 \
    start "0", start "1", start "2", start "3", start "4", start "5", start "6", start "7",        \
        start "8", start "9"
#define HUNDRED(start)                                                                             \
    TEN(start "0"), TEN(start "1"), TEN(start "2"), TEN(start "3"), TEN(start "4"),                \
        TEN(start "5"), TEN(start "6"), TEN(start "7"), TEN(start "8"), TEN(start "9")

/* "000" to "999", and one more so that a whole word can be loaded from any of them. */
static const char triples[1001][4] = {HUNDRED("0"), HUNDRED("1"), HUNDRED("2"), HUNDRED("3"),
                                      HUNDRED("4"), HUNDRED("5"), HUNDRED("6"), HUNDRED("7"),
                                      HUNDRED("8"), HUNDRED("9")};

/* The three digits of a value under 1000, as the first bytes of a word. */
static inline uint64_t three_digits(uint32_t value)
{
    return (uint32_t)word_load((const char *)triples + 4 * (size_t)value);
}

static inline uint64_t six_digits(uint32_t value)
{
    return three_digits(value / 1000) | three_digits(value % 1000) << 24;
}

static inline char *write_short_fixed(char *out, double value, int decimals)
{
    double scaled = fabs(value) * (decimals == 3 ? 1e3 : 1e6) + 0.5;
    uint32_t units = (uint32_t)scaled, whole = decimals == 3 ? units / 1000 : units / 1000000;
    *out = '-';
    out += (value < 0) & (units != 0);
    uint64_t digits = six_digits(whole);
    unsigned zeros = word_first_byte((digits ^ EACH_BYTE('0')) | UINT64_C(1) << 40);
    word_store(out, digits >> 8 * zeros);
    out += 6 - zeros;
    digits =
        decimals == 3 ? three_digits(units - whole * 1000) : six_digits(units - whole * 1000000);
    word_store(out, '.' | digits << 8);
    return out + 2 + word_last_byte((digits & EACH_BYTE(0x0F)) | 1);
}

/* For what is too long for the tables. */
static __attribute__((noinline)) char *write_long_fixed(char *out, double value, int decimals)
{
    if (fabs(value) >= 1e15)
        return number_write_exact(out, value);
    double whole = floor(fabs(value));
    char fraction[NUMBER_TEXT_SIZE];
    size_t length = (size_t)(write_short_fixed(fraction, fabs(value) - whole, decimals) - fraction);
    *out = '-';
    out = number_write_whole(out + (value < 0), (uint64_t)whole + (fraction[0] == '1'));
    return mempcpy(out, fraction + 1, length - 1);
}

char *number_write_fixed(char *out, double value, int decimals)
{
    return fabs(value) < (decimals == 3 ? 999999 : 999) ? write_short_fixed(out, value, decimals)
                                                        : write_long_fixed(out, value, decimals);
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
