#include "proto/table/written_time.h"

#include <glib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "proto/table/bare_clock.h"
#include "proto/table/zone_words.h"
#include "proto/timestamp.h"

/* A spreadsheet counts days from the end of 1899. As Unix seconds these would be 1 January 1970. */
static const double FIRST_SERIAL = 20000, LAST_SERIAL = 80000, SERIAL_OF_1970 = 25569;

/* Smaller numbers are row counts or times of day, not Unix seconds from before March 1973. */
static const double FIRST_UNIX_TIME = 1e8;

static void advance(struct span *text, size_t bytes)
{
    text->data += bytes;
    text->length -= bytes;
}

static bool take_any(struct span *text, const char *characters)
{
    bool found = false;
    for (; text->length && *characters; characters++)
        found |= text->data[0] == *characters;
    advance(text, found);
    return found;
}

static bool take_word(struct span *text, const char *word)
{
    if (text->length == 0)
        return false;
    *text = span_trim(*text);
    bool found = text->length >= strlen(word) && !strncasecmp(text->data, word, strlen(word));
    advance(text, found ? strlen(word) : 0);
    return found;
}

/* Returns how many digits it took. */
static size_t take_digits(struct span *text, size_t most, int *value)
{
    size_t count = 0;
    for (*value = 0; count < most && count < text->length && text_is_digit(text->data[count]);)
        *value = *value * 10 + text->data[count++] - '0';
    advance(text, count);
    return count;
}

static bool take_month_name(struct span *text, int *month)
{
    static const char *const names[] = {"jan|january|janeiro",
                                        "feb|february|fev|fevereiro",
                                        "mar|march|março|marco",
                                        "apr|april|abr|abril",
                                        "may|mai|maio",
                                        "jun|june|junho",
                                        "jul|july|julho",
                                        "aug|august|ago|agosto",
                                        "sep|sept|september|set|setembro",
                                        "oct|october|out|outubro",
                                        "nov|november|novembro",
                                        "dec|december|dez|dezembro"};
    struct span word = {text->data, 0};
    while (word.length < text->length &&
           (g_ascii_isalpha(word.data[word.length]) || (word.data[word.length] & 0x80)))
        word.length++;
    for (*month = 1; word.length && *month <= 12; ++*month) {
        if (span_among(word, names[*month - 1])) {
            advance(text, word.length);
            return true;
        }
    }
    return false;
}

static void skip_weekday(struct span *text)
{
    size_t length = 0;
    while (length < text->length && g_ascii_isalpha(text->data[length]))
        length++;
    if (length >= 3 && span_among((struct span){text->data, 3}, "mon|tue|wed|thu|fri|sat|sun")) {
        advance(text, length);
        take_any(text, ",");
    }
}

static bool take_date(struct span *text, struct written_time *written)
{
    int *part = written->part, named = -1;
    skip_weekday(text);
    for (int i = 0; i < 3; i++) {
        if (i && !take_any(text, "-/. ,"))
            return false;
        if (named == i - 1 && i)
            take_any(text, "-/"); /* after "mar." */
        if (i && text->length && !text_is_digit(text->data[0]))
            take_word(text, "de ");
        *text = span_trim(*text);
        size_t digits = take_digits(text, 4, &part[i]);
        if (digits == 0 && named < 0 && i < 2 && take_month_name(text, &part[i]))
            named = i;
        else if (digits == 0 || digits == 3)
            return false;
        written->year_first |= i == 0 && digits == 4;
        written->year_last = i == 2 && digits == 4;
        written->may_be_year_first = i == 2 && digits == 2 && text->data[-3] == '-';
    }
    if (named >= 0 && !written->year_first) {
        int month = part[named], day = part[1 - named];
        part[0] = part[2];
        part[1] = month;
        part[2] = day;
        written->year_first = true;
    }
    return part[1] > 0;
}

static bool take_zone(struct span *text, struct written_time *written)
{
    written->has_offset = take_word(text, "UTC") || take_word(text, "GMT");
    if (text->length == 0)
        return true;
    written->has_offset = true;
    if (text->length == 2 && text_is_digit(text->data[1]) && strchr("+-", text->data[0])) {
        written->offset = (text->data[0] == '-' ? -3600 : 3600) * (text->data[1] - '0');
        return true;
    }
    return timestamp_parse_offset(*text, &written->offset) ||
           zone_words_offset(*text, &written->offset);
}

static bool take_meridiem(struct span *text, int *hour)
{
    if (!text->length)
        return true;
    if (take_word(text, "\u202F") || take_word(text, "\u00A0"))
        *text = span_trim(*text);
    bool morning = take_word(text, "AM") || take_word(text, "a.m.");
    bool afternoon = !morning && (take_word(text, "PM") || take_word(text, "p.m."));
    bool is_sound = !(morning || afternoon) || (*hour >= 1 && *hour <= 12);
    *hour = morning || afternoon ? *hour % 12 + (afternoon ? 12 : 0) : *hour;
    return is_sound;
}

static bool take_clock(struct span *text, struct written_time *written)
{
    int hour, minute = 0, second = 0;
    double fraction = 0;
    /* A spreadsheet drops the zero of 0930. */
    size_t digits = span_count_digits(*text);
    if (!take_digits(text, digits == 3 || digits == 5 ? 1 : 2, &hour))
        return false;
    /* A column of hours has no minutes. */
    bool has_minutes = (text->length > 1 && take_any(text, ":.hH")) || digits > 2;
    if (has_minutes ? take_digits(text, 2, &minute) != 2 : take_any(text, "hH") && text->length)
        return false;
    if (take_any(text, ":.") || (text->length && text_is_digit(text->data[0]))) {
        if (take_digits(text, 2, &second) != 2)
            return false;
        fraction = take_any(text, ".,") ? timestamp_take_fraction(text) : 0;
    }
    if (!take_meridiem(text, &hour))
        return false;
    written->has_clock = true;
    written->seconds = hour * 3600 + minute * 60 + second + fraction;
    return minute < 60 && second <= 60 && written->seconds <= SECONDS_IN_DAY &&
           take_zone(text, written);
}

/* A spreadsheet's time of day often comes out with the first day of its calendar. */
static size_t empty_date_length(struct span clock)
{
    const size_t length = sizeof "1900-01-01";
    return clock.length > length && span_among((struct span){clock.data, length - 1},
                                               "1899-12-30|1899-12-31|1900-01-01|1970-01-01")
               ? length
               : 0;
}

bool written_time_add_clock(struct written_time *written, struct span clock)
{
    advance(&clock, empty_date_length(clock));
    written->has_bare_clock = bare_clock_read(clock, &written->bare_clock, &written->clock_signs);
    written->has_clock |= written->has_bare_clock;
    return written->has_bare_clock || take_clock(&clock, written);
}

/* 20240301, alone or run together with a time of day. Ten digits are Unix seconds. */
static bool take_compact_date(struct span *text, struct written_time *written)
{
    size_t digits = span_count_digits(*text);
    if (digits != 8 && digits != 12 && digits != 14)
        return false;
    struct span rest = *text;
    int year, month, day;
    take_digits(&rest, 4, &year);
    take_digits(&rest, 2, &month);
    take_digits(&rest, 2, &day);
    if (!field_is_possible(FIELD_TIME, timestamp_of_date(year, month, day)))
        return false;
    *written = (struct written_time){.part = {year, month, day}, .year_first = true};
    *text = rest;
    return true;
}

double written_time_of_number(double number)
{
    return number >= 1e17   ? round(number / 1e6) / 1000
           : number >= 1e14 ? round(number / 1e3) / 1000
                            : timestamp_of_number(number);
}

double written_time_as_hour(const struct written_time *written)
{
    const int first_year = 1990; /* as Unix seconds, 2033 */
    int64_t digits = written->is_ten_digits ? (int64_t)written->seconds : 0;
    int year = (int)(digits / 1000000), hour = (int)(digits % 100);
    double date = timestamp_of_date(year, (int)(digits / 10000 % 100), (int)(digits / 100 % 100));
    return year >= first_year && hour <= 24 ? date + 3600 * hour : NAN;
}

/* A serial with few decimals stands for the whole minute that is within their rounding. */
static double seconds_of_serial(double serial, struct span text)
{
    double seconds = (serial - SERIAL_OF_1970) * SECONDS_IN_DAY, minute = 60 * round(seconds / 60);
    double decimals = (double)(text.length - span_count_digits(text)) - 1;
    return fabs(seconds - minute) <= SECONDS_IN_DAY * pow(10, -decimals) / 2 ? minute
                                                                             : round(seconds);
}

static bool read_number(double number, struct span text, struct span clock,
                        struct written_time *written)
{
    *written = (struct written_time){.year_first = true};
    if (number >= FIRST_UNIX_TIME) {
        written->has_offset = written->has_clock = true;
        written->is_ten_digits = text.length == 10 && span_count_digits(text) == 10;
        written->seconds = written_time_of_number(number);
        return clock.length == 0;
    }
    if (clock.length && (number != floor(number) || !written_time_add_clock(written, clock)))
        return false;
    written->has_clock |= number != floor(number);
    written->seconds += seconds_of_serial(number, text);
    return number >= FIRST_SERIAL && number <= LAST_SERIAL;
}

/* Reads a date, and the time of day that follows it or else stands in `clock`. */
static bool parse(struct span text, struct span clock, struct written_time *written)
{
    double number;
    *written = (struct written_time){0};
    if (!take_compact_date(&text, written)) {
        size_t digits = span_count_digits(text);
        if ((digits > 4 || digits == 1) && number_parse_either(text, &number))
            return read_number(number, text, clock, written);
        if (!take_date(&text, written))
            return false;
    }
    if (clock.length)
        return written_time_add_clock(written, clock);
    take_any(&text, "Tt,_");
    if (text.length > 3 && text.data[1] == '-' && text.data[0] == ' ' && text.data[2] == ' ')
        advance(&text, 2);
    text = span_trim(text);
    return text.length == 0 || take_clock(&text, written);
}

static bool is_date_mark(char c)
{
    return c == '-' || c == '/' || c == '.' || c == ' ';
}

/* A quick way through the usual two: 13/03/2024 10:20 and 2024-03-13 10:20, with any seconds. */
static bool parse_usual(struct span text, struct written_time *written)
{
    const char *at = text.data;
    if ((text.length != 16 && (text.length != 19 || at[16] != ':')) || at[13] != ':' ||
        (at[10] != ' ' && at[10] != 'T'))
        return false;
    int hour = text_two_digits(at + 11), minute = text_two_digits(at + 14);
    int second = text.length == 19 ? text_two_digits(at + 17) : 0;
    *written =
        (struct written_time){.seconds = hour * 3600 + minute * 60 + second, .has_clock = true};
    int *part = written->part;
    if ((written->year_first = is_date_mark(at[4]) && is_date_mark(at[7]))) {
        part[0] = text_two_digits(at) * 100 + text_two_digits(at + 2);
        part[1] = text_two_digits(at + 5);
        part[2] = text_two_digits(at + 8);
    } else if ((written->year_last = is_date_mark(at[2]) && is_date_mark(at[5]))) {
        part[0] = text_two_digits(at);
        part[1] = text_two_digits(at + 3);
        part[2] = text_two_digits(at + 6) * 100 + text_two_digits(at + 8);
    }
    return (part[0] | part[2] | hour | minute | second) >= 0 && part[1] > 0 && hour < 24 &&
           minute < 60 && second < 60;
}

bool written_time_parse(struct span date, struct span time, struct written_time *written)
{
    if (!date.length && parse_usual(time, written))
        return true;
    /* Either column may hold a full timestamp, with the other repeating part of it. */
    const struct span none = {"", 0};
    if (date.length && parse(date, none, written) && written->part[1] && written->seconds > 0)
        return true;
    return (date.length && parse(date, time, written)) || parse(time, none, written);
}

double written_time_local(const struct written_time *written, enum date_order order)
{
    const int *part = written->part;
    if (part[1] == 0)
        return written->seconds;
    order = written->year_first ? DATE_ORDER_YMD : order;
    int year = part[order == DATE_ORDER_YMD ? 0 : 2];
    int month = part[order == DATE_ORDER_MDY ? 0 : 1];
    int day = part[order == DATE_ORDER_YMD ? 2 : order == DATE_ORDER_MDY ? 1 : 0];
    /* Two-digit years turn over where strptime()'s do. */
    year += year >= 100 ? 0 : year >= 69 ? 1900 : 2000;
    return timestamp_of_date(year, month, day) + written->seconds;
}
