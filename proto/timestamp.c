#include "proto/timestamp.h"

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

#include "base/number.h"

#include "base/word.h"

/* Years are counted from March, which puts the leap day last. 400 of them repeat exactly. */
enum {
    DAYS_IN_400_YEARS = 146097,
    DAYS_TO_1970 = 719468 /* from 1 March of year 0 */
};

static unsigned days_before_year(unsigned year)
{
    return year * 365 + year / 4 - year / 100 + year / 400;
}

static unsigned days_before_month(unsigned months_since_march)
{
    return (153 * months_since_march + 2) / 5;
}

double timestamp_of_date(int year, int month, int day)
{
    static const int lengths[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > lengths[month - 1])
        return NAN;
    if (month == 2 && day == 29 && (year % 4 || (year % 100 == 0 && year % 400)))
        return NAN;
    unsigned first = days_before_year((unsigned)(year - (month < 3))) +
                     days_before_month((unsigned)(month + 9) % 12);
    return ((double)first + (day - 1 - DAYS_TO_1970)) * SECONDS_IN_DAY;
}

double timestamp_of_number(double number)
{
    return number >= 1e11 ? number / 1000 : number;
}

double timestamp_take_fraction(struct span *text)
{
    double fraction = 0, weight = 1;
    for (; text->length && text_is_digit(*text->data); text->data++, text->length--) {
        weight /= 10;
        fraction += (*text->data - '0') * weight;
    }
    return fraction;
}

bool timestamp_parse_offset(struct span text, int *offset)
{
    const char *at = text.data;
    *offset = 0;
    if (text.length == 1)
        return *at == 'Z' || *at == 'z';
    if (!(text.length == 3 || text.length == 5 || (text.length == 6 && at[3] == ':')) ||
        (*at != '+' && *at != '-'))
        return false;
    int hours = text_two_digits(at + 1),
        minutes = text.length > 3 ? text_two_digits(at + text.length - 2) : 0;
    *offset = (*at == '-' ? -60 : 60) * (hours * 60 + minutes);
    return hours >= 0 && hours < 24 && minutes >= 0 && minutes < 60;
}

/*
 * The pairs of digits in a word shaped like `pattern`, such as "00:00:00", each in its
 * first byte.
 */
static inline bool read_pairs(const char *at, const char *pattern, uint64_t *pairs)
{
    const uint64_t marks = 0x0000FF0000FF0000U; /* the third and sixth bytes */
    uint64_t word = word_load(at) ^ word_load(pattern);
    *pairs = word * 10 + (word >> 8);
    return !(word & marks) && !word_non_digits(word);
}

static inline int byte_of(uint64_t word, unsigned place)
{
    return (int)(word >> 8 * place & 0xFF);
}

bool timestamp_parse(struct span text, double *time)
{
    const char *at = text.data;
    uint64_t day, clock;
    if (text.length < sizeof "2024-03-01T10:20:00" || !read_pairs(at + 2, "00-00-00", &day) ||
        (at[10] != 'T' && at[10] != 't' && at[10] != ' ') ||
        !read_pairs(at + 11, "00:00:00", &clock))
        return false;
    double date = timestamp_of_date(text_two_digits(at) * 100 + byte_of(day, 0), byte_of(day, 3),
                                    byte_of(day, 6));
    int hour = byte_of(clock, 0), minute = byte_of(clock, 3), second = byte_of(clock, 6);
    const int leap_second = 60;
    if (isnan(date) || hour > 23 || minute > 59 || second > leap_second)
        return false;
    struct span rest = {at + 19, text.length - 19};
    double fraction = 0;
    if (rest.length > 1 && rest.data[0] == '.' && text_is_digit(rest.data[1])) {
        rest = (struct span){rest.data + 1, rest.length - 1};
        fraction = timestamp_take_fraction(&rest);
    }
    int offset;
    if (!timestamp_parse_offset(rest, &offset))
        return false;
    *time = date + (hour * 3600 + minute * 60 + second - offset) + fraction;
    return true;
}

static void write_two(char *out, unsigned value)
{
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    memcpy(out, pairs + 2 * (size_t)value, 2);
}

char *timestamp_write(char *out, double time)
{
    uint64_t total =
        (uint64_t)(int64_t)((time + (double)DAYS_TO_1970 * SECONDS_IN_DAY) * 1000 + 0.5);
    unsigned milliseconds = (unsigned)(total % 1000);
    unsigned seconds = (unsigned)(total / 1000 % SECONDS_IN_DAY);
    unsigned days = (unsigned)(total / 1000 / SECONDS_IN_DAY);
    unsigned year = (days + 2) * 400 / DAYS_IN_400_YEARS;
    year -= days_before_year(year) > days;
    days -= days_before_year(year);
    unsigned month = (5 * days + 2) / 153;
    days -= days_before_month(month);
    year += month >= 10;

    static const char pattern[TIMESTAMP_TEXT_SIZE] = "0000-00-00T00:00:00.000Z";
    memcpy(out, pattern, sizeof pattern);
    write_two(out, year / 100);
    write_two(out + 2, year % 100);
    write_two(out + 5, (month + 2) % 12 + 1);
    write_two(out + 8, days + 1);
    write_two(out + 11, seconds / 3600);
    write_two(out + 14, seconds / 60 % 60);
    write_two(out + 17, seconds % 60);
    if (milliseconds == 0) {
        out[19] = 'Z';
        return out + 20;
    }
    out[20] = (char)('0' + milliseconds / 100);
    write_two(out + 21, milliseconds % 100);
    return out + sizeof pattern;
}

double timestamp_read(struct span text)
{
    double time;
    if (number_parse(text, &time))
        return timestamp_of_number(time);
    return timestamp_parse(text, &time) ? time : NAN;
}

void timestamp_write_date(char out[TIMESTAMP_DATE_SIZE], int64_t day)
{
    time_t midnight = (time_t)day * SECONDS_IN_DAY;
    (void)strftime(out, TIMESTAMP_DATE_SIZE, "%F", gmtime_r(&midnight, &(struct tm){0}));
}
