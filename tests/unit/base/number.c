#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "tests/unit/unit.h"

static unsigned short seed[3] = {1, 2, 3};

static void require_same_as_strtod(const char *text)
{
    /* A number with more text after it takes another path from one at the very end. */
    char padded[128];
    text_format(padded, sizeof padded, "%s,%40s", text, "");
    const char *end = padded + strlen(text);
    for (int room = 0; room <= 40; room += 40) {
        double value;
        REQUIRE(number_scan(padded, end + room, &value) == end, "%s was not read whole", text);
        REQUIRE(value == strtod(text, NULL), "%s was read as %.17g", text, value);
    }
}

TEST(numbers_read_exactly_as_strtod_reads_them)
{
    for (int i = 0; i < 300000; i++) {
        char text[64];
        double value = (erand48(seed) - 0.5) * pow(10, (double)(nrand48(seed) % 30 - 12));
        int digits = 1 + (int)(nrand48(seed) % 21);
        text_format(text, sizeof text, i % 2 ? "%.*g" : "%.*f", digits, value);
        require_same_as_strtod(text);
    }
    static const char *const hard[] = {
        "9007199254740993", "9007199254740993.001", "0.1e-400",       "1.7976931348623157e308",
        "4.9e-324",         "18446744073709551617", "0e999999999999", "1152921504606847105e-3",
    };
    for (size_t i = 0; i < COUNT_OF(hard); i++)
        require_same_as_strtod(hard[i]);
}

TEST(a_cell_is_one_finite_decimal_number)
{
    double value;
    ck_assert(number_parse(span_of(" +.5 "), &value) && value == 0.5);
    ck_assert(number_parse(span_of("007."), &value) && value == 7);
    static const char *const bad[] = {"",    ".",   "-",   "1e",    "0x10",
                                      "inf", "nan", "1 2", "1e999", "1,5"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        ck_assert_msg(!number_parse(span_of(bad[i]), &value), "took \"%s\"", bad[i]);
}

static const char *fixed(double value, int decimals)
{
    static char text[NUMBER_TEXT_SIZE + 1];
    *number_write_fixed(text, value, decimals) = '\0';
    return text;
}

TEST(fixed_numbers_keep_one_decimal_and_no_negative_zero)
{
    ck_assert_str_eq(fixed(1190, 3), "1190.0");
    ck_assert_str_eq(fixed(-7.4, 3), "-7.4");
    ck_assert_str_eq(fixed(0.0104, 3), "0.01");
    ck_assert_str_eq(fixed(-0.0004, 3), "0.0");
    ck_assert_str_eq(fixed(99999.9996, 3), "100000.0");
    ck_assert_str_eq(fixed(-1e300, 3), "-1e+300");
}

TEST(fixed_numbers_are_within_half_of_their_last_decimal)
{
    for (int i = 0; i < 300000; i++) {
        double value = (erand48(seed) - 0.5) * pow(10, (double)(nrand48(seed) % 14 - 4)), back;
        int decimals = i % 2 ? 3 : 6;
        const char *text = fixed(value, decimals), *end = text + strlen(text);
        REQUIRE(number_scan(text, end, &back) == end, "%s is not JSON", text);
        REQUIRE(fabs(back - value) <= 0.5 * pow(10, -decimals) + 4e-16 * fabs(value),
                "%.17g became %s", value, text);
    }
}
