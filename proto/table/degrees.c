#include "proto/table/degrees.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "base/number.h"

static bool is_in_number(char c)
{
    return text_is_digit(c) || c == '.' || c == ',';
}

static double take_number(const char **at, const char *end)
{
    struct span digits = {*at, 0};
    for (; *at < end && is_in_number(**at); ++*at)
        digits.length++;
    double number;
    return number_parse_either(digits, &number) ? number : NAN;
}

/* 1 or -1 for a point of the compass, 0 for a word that says nothing, NaN for any other. */
static double take_word(const char **at, const char *end, enum field field)
{
    struct span word = {*at, 0};
    for (; *at < end && g_ascii_isalpha(**at); ++*at)
        word.length++;
    bool is_latitude = field == FIELD_LATITUDE;
    return span_among(word, is_latitude ? "n|north|norte" : "e|east|l|leste") ? 1
           : span_among(word, is_latitude ? "s|south|sul" : "w|west|o|oeste") ? -1
           : span_among(word, "deg|degrees|graus")                            ? 0
                                                                              : NAN;
}

double degrees_read(struct span text, enum field field)
{
    const struct span minus_sign = SPAN("\u2212");
    double degrees = 0, share = 1, compass = 0;
    bool is_negative = false;
    for (const char *at = text.data, *end = at + text.length; at < end && !isnan(degrees);) {
        if (is_in_number(*at)) {
            double part = take_number(&at, end);
            degrees += share < 1 && (part >= 60 || share < 1.0 / 3601) ? NAN : share * part;
            share /= 60;
        } else if (g_ascii_isalpha(*at)) {
            compass += take_word(&at, end, field);
        } else {
            bool is_minus = *at == '-' || ((size_t)(end - at) >= minus_sign.length &&
                                           !memcmp(at, minus_sign.data, minus_sign.length));
            is_negative |= is_minus && share == 1;
            at++;
        }
    }
    degrees = is_negative || compass < 0 ? -degrees : degrees;
    return share < 1 && fabs(compass) <= 1 && field_is_possible(field, degrees) ? degrees : NAN;
}
