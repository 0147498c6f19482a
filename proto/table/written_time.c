#include "proto/table/written_time.h"

#include <glib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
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
    static const char *const names[] = {"jan|january", "feb|february", "mar|march",
                                        "apr|april",   "may",          "jun|june",
                                        "jul|july",    "aug|august",   "sep|sept|september",
                                        "oct|october", "nov|november", "dec|december"};
    struct span word = {text->data, 0};
    while (word.length < text->length && g_ascii_isalpha(word.data[word.length]))
        word.length++;
    for (*month = 1; word.length && *month <= 12; ++*month) {
        if (span_among(word, names[*month - 1])) {
            advance(text, word.length);
            return true;
        }
    }
    return false;
}

static bool take_date(struct span *text, struct written_time *written)
{
    int *part = written->part, named = -1;
    for (int i = 0; i < 3; i++) {
        if (i && !take_any(text, "-/. ,"))
            return false;
        *text = span_trim(*text);
        size_t digits = take_digits(text, 4, &part[i]);
        if (digits == 0 && named < 0 && i < 2 && take_month_name(text, &part[i]))
            named = i;
        else if (digits == 0 || digits == 3)
            return false;
        written->year_first |= i == 0 && digits == 4;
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
    return timestamp_parse_offset(*text, &written->offset);
}

static bool take_clock(struct span *text, struct written_time *written)
{
    int hour, minute = 0, second = 0;
    double fraction = 0;
    if (!take_digits(text, 2, &hour))
        return false;
    /* A column of hours has no minutes. */
    bool has_minutes = take_any(text, ":.") || (text->length && text_is_digit(text->data[0]));
    if (has_minutes && take_digits(text, 2, &minute) != 2)
        return false;
    if (take_any(text, ":.") || (text->length && text_is_digit(text->data[0]))) {
        if (take_digits(text, 2, &second) != 2)
            return false;
        fraction = take_any(text, ".,") ? timestamp_take_fraction(text) : 0;
    }
    bool morning = take_word(text, "AM"), afternoon = !morning && take_word(text, "PM");
    if (morning || afternoon) {
        if (hour < 1 || hour > 12)
            return false;
        hour = hour % 12 + (afternoon ? 12 : 0);
    }
    written->seconds = hour * 3600 + minute * 60 + second + fraction;
    return minute < 60 && second <= 60 && written->seconds <= SECONDS_IN_DAY &&
           take_zone(text, written);
}

/* 20240301, alone or run together with a time of day. Ten digits are Unix seconds. */
static bool take_compact_date(struct span *text, struct written_time *written)
{
    size_t digits = 0;
    while (digits < text->length && text_is_digit(text->data[digits]))
        digits++;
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

static bool read_number(double number, struct written_time *written)
{
    *written = (struct written_time){.year_first = true, .has_offset = number >= FIRST_UNIX_TIME};
    written->seconds = written->has_offset ? timestamp_of_number(number)
                                           : round((number - SERIAL_OF_1970) * SECONDS_IN_DAY);
    return written->has_offset || (number >= FIRST_SERIAL && number <= LAST_SERIAL);
}

/* Reads a date, and the time of day that follows it or else stands in `clock`. */
static bool parse(struct span text, struct span clock, struct written_time *written)
{
    double number;
    *written = (struct written_time){0};
    if (!take_compact_date(&text, written)) {
        if (!memchr(text.data, ':', text.length) && number_parse(text, &number))
            return read_number(number, written) && clock.length == 0;
        if (!take_date(&text, written))
            return false;
    }
    take_any(&text, "Tt,_");
    text = clock.length ? clock : span_trim(text);
    return text.length == 0 || take_clock(&text, written);
}

bool written_time_parse(struct span date, struct span time, struct written_time *written)
{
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
