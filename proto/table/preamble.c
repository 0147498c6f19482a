#include "proto/table/preamble.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "proto/table/csv.h"
#include "proto/table/degrees.h"
#include "proto/table/title.h"
#include "proto/table/zone_words.h"

enum {
    LONGEST_LINE = 2048,
    MOST_LINES = 256,
};

enum fact {
    FACT_NONE,
    FACT_PLACE,
    FACT_STATION,
    FACT_TURBINE, /* the likeliest to be the asset */
    FACT_ZONE,
    FACT_LATITUDE,
    FACT_LONGITUDE,
    FACT_STAMP,
    FACTS
};

static const char *const keys[FACTS] = {
    [FACT_PLACE] = "site|sitename",
    [FACT_STATION] = "station|stationname|stationid|estacao|nomedaestacao",
    [FACT_TURBINE] =
        "asset|assetid|turbine|turbinename|turbineid|windturbine|wtg|aerogerador|turbina",
    [FACT_ZONE] = "timezone|timezoneoffset|tz|utcoffset|offsetfrom|zeitzone|fuso|fusohorario",
    [FACT_LATITUDE] = "latitude|lat",
    [FACT_LONGITUDE] = "longitude|lon|long|lng",
    [FACT_STAMP] = "stamp|timestamp|timestamps|timestampconvention|timeconvention|timelabel",
};

struct reader {
    struct preamble *preamble;
    char delimiter;
    size_t line;
    enum fact asset_from;
};

double preamble_stamp_in(const char *words)
{
    bool start = title_mentions(words, "start|starting|beginning|begin|inicio");
    bool middle = title_mentions(words, "middle|midpoint|centre|center|centred|centered|meio");
    bool end = title_mentions(words, "end|ending|fim|final");
    return start + middle + end != 1 ? NAN : start ? 1 : middle ? 0.5 : 0;
}

static enum fact find_fact(struct span key)
{
    struct title title;
    title_read(&title, key);
    for (enum fact fact = FACT_PLACE; fact < FACTS; fact++)
        if (span_among(span_of(title.key), keys[fact]) ||
            (fact == FACT_ZONE && g_str_has_prefix(title.key, "utcoffset")))
            return fact;
    return FACT_NONE;
}

static void take_zone(struct reader *reader, struct span text, bool is_value)
{
    if (zone_words_find(text, is_value, reader->preamble->zone))
        reader->preamble->zone_line = reader->line;
}

static void take_fact(struct reader *reader, enum fact fact, struct span value)
{
    struct preamble *preamble = reader->preamble;
    char words[2 * TITLE_KEY_SIZE];
    if (!fact || !value.length)
        return;
    if (fact == FACT_ZONE) {
        take_zone(reader, value, true);
    } else if (fact == FACT_LATITUDE) {
        preamble->site.latitude = degrees_read(value, FIELD_LATITUDE);
    } else if (fact == FACT_LONGITUDE) {
        preamble->site.longitude = degrees_read(value, FIELD_LONGITUDE);
    } else if (fact == FACT_STAMP) {
        title_words(value, words);
        preamble->stamp_to_end = fmin(preamble->stamp_to_end, preamble_stamp_in(words));
    } else if (fact == FACT_PLACE || fact > reader->asset_from) {
        text_format(fact == FACT_PLACE ? preamble->place : preamble->asset, sizeof preamble->asset,
                    "%.*s", (int)value.length, value.data);
        reader->asset_from = MAX(reader->asset_from, fact);
    }
}

/* In a number, a comma may be the decimal mark. */
static bool ends_value(const char *at, const char *start, char delimiter)
{
    bool is_decimal = at > start && text_is_digit(at[-1]) && text_is_digit(at[1]) &&
                      !memchr(start, '.', (size_t)(at - start));
    return *at == ',' ? !is_decimal : *at == delimiter || strchr(";\t|", *at);
}

static struct span take_value(const char **text, char delimiter)
{
    const char *start = *text + strspn(*text, ":=;,\t| "), *at = start;
    const char *close = *start == '"' ? strchr(start + 1, '"') : NULL;
    if (close)
        start++;
    while (close ? at < close : !ends_value(at, start, delimiter))
        at++;
    *text = at + (close != NULL);
    /* The whole of "key: value" may be in quotes. */
    at -= !close && at > start && at[-1] == '"' && !memchr(start, '\'', (size_t)(at - start));
    return span_trim((struct span){start, (size_t)(at - start)});
}

/* "Key: value", "Key = value" or "Key;value", perhaps several of them. */
static void read_pairs(struct reader *reader, const char *text)
{
    while (*text) {
        size_t length = strcspn(text, ":=;,\t|");
        const char *after = text + length;
        /* A comma and a space are prose. */
        enum fact fact = *after && strncmp(after, ", ", 2) != 0
                             ? find_fact(span_trim((struct span){text, length}))
                             : FACT_NONE;
        /* "Latitude (S): 15.79" */
        bool is_negative = memmem(text, length, "(S)", 3) || memmem(text, length, "(W)", 3) ||
                           memmem(text, length, "°S)", strlen("°S)")) ||
                           memmem(text, length, "°W)", strlen("°W)"));
        text = after;
        if (fact) {
            struct span value = take_value(&text, reader->delimiter);
            /* "Lat: 55.8 Lon: 12.5" */
            const char *next = fact == FACT_LATITUDE ? strcasestr(value.data, " lon") : NULL;
            if (next && next < text)
                value.length = (size_t)((text = next) - value.data);
            take_fact(reader, fact, value);
            struct site *site = &reader->preamble->site;
            double *degrees = fact == FACT_LATITUDE ? &site->latitude : &site->longitude;
            if (is_negative && (fact == FACT_LATITUDE || fact == FACT_LONGITUDE))
                *degrees = -fabs(*degrees);
        }
        text += *text != '\0';
    }
}

/* A sentence with a date in it is about that date. */
static bool gives_date(const char *text, size_t length)
{
    for (const char *at = text; at < text + length; at++) {
        const char *rest = at;
        int numbers = 0;
        for (size_t digits; (digits = strspn(rest, "0123456789")); rest += digits + 1)
            if (++numbers == 3 || !rest[digits] || !strchr("-/.", rest[digits]))
                break;
        if (numbers == 3)
            return true;
    }
    return false;
}

/* "Time stamps indicate the beginning of the time step" and "All times are in UTC+1" */
static void read_sentence(struct reader *reader, const char *text, size_t length)
{
    char words[3 * LONGEST_LINE] = "", *end = words;
    for (const char *at = text;
         at < text + length && end + sizeof(char[2][TITLE_KEY_SIZE]) < words + sizeof words;) {
        size_t word = strcspn(at, " ");
        title_words((struct span){at, word}, end);
        end = *end ? stpcpy(strchr(end, '\0'), " ") : end;
        at += word + 1;
    }
    struct preamble *preamble = reader->preamble;
    bool is_of_stamps =
        title_mentions(words, "timestamp|timestamps|stamp|stamps|stamped|times|horarios|carimbo");
    if (gives_date(text, length))
        return;
    if (is_of_stamps && isnan(preamble->stamp_to_end))
        preamble->stamp_to_end = preamble_stamp_in(words);
    if (!*preamble->zone &&
        (is_of_stamps || title_mentions(words, "time|timezone|horario|hora|fuso")))
        take_zone(reader, (struct span){text, length}, false);
}

static void find_units(struct preamble *preamble, const char *text)
{
    for (const char *at = text; (at = strchr(at, ' ')); at++) {
        if (strncmp(at, " in ", 4) != 0 && strncmp(at, " em ", 4) != 0)
            continue;
        struct span word = {at + 4, strcspn(at + 4, " ,;.)\t\"")};
        for (enum field field = 0; word.length > 1 && field < FIELD_LATITUDE; field++)
            if (unit_find(field, word) && unit_find(field, word) != unit_find(field, span_of("")))
                preamble->unit[field] = unit_find(field, word);
    }
}

static void read_sentences(struct reader *reader, const char *text)
{
    find_units(reader->preamble, text);
    for (const char *stop; (stop = strstr(text, ". ")); text = stop + 2)
        read_sentence(reader, text, (size_t)(stop - text));
    read_sentence(reader, text, strlen(text));
}

/* TMY3: id, name, state, hours east of UTC, latitude, longitude, elevation. */
static bool read_site_line(struct reader *reader, const struct record *line)
{
    double id, hours;
    if (line->filled != 7 || !number_parse(line->cell[0], &id) ||
        !number_parse(line->cell[3], &hours) || fabs(hours) > 14 ||
        isnan(degrees_read(line->cell[4], FIELD_LATITUDE)) ||
        isnan(degrees_read(line->cell[5], FIELD_LONGITUDE)) || number_parse(line->cell[1], &id))
        return false;
    take_fact(reader, FACT_STATION, line->cell[1]);
    take_fact(reader, FACT_ZONE, line->cell[3]);
    take_fact(reader, FACT_LATITUDE, line->cell[4]);
    take_fact(reader, FACT_LONGITUDE, line->cell[5]);
    return true;
}

/* A line of keys over a line of values, as NREL's NSRDB has them. */
static bool read_key_line(struct reader *reader, const struct record *line, struct cursor rest)
{
    bool has_position = false;
    for (size_t i = 0; i + 1 < line->filled && i + 1 < CSV_MAX_COLUMNS; i++)
        has_position |=
            span_among(line->cell[i], "latitude") && span_among(line->cell[i + 1], "longitude");
    struct record values;
    if (!has_position || !csv_next(&rest, reader->delimiter, &values))
        return false;
    for (size_t i = 0; i < line->filled && i < values.filled && i < CSV_MAX_COLUMNS; i++)
        take_fact(reader, find_fact(line->cell[i]), values.cell[i]);
    return true;
}

void preamble_read(struct preamble *preamble, struct span text, char delimiter)
{
    *preamble = (struct preamble){.site = {NAN, NAN}, .stamp_to_end = NAN};
    struct reader reader = {preamble, delimiter};
    struct cursor cursor = {text.data, text.data + text.length, 1};
    struct record line;
    for (size_t count = 0; count < MOST_LINES; count++) {
        const char *start = cursor.at;
        if (!csv_next(&cursor, delimiter, &line))
            break;
        reader.line = line.line;
        char copy[LONGEST_LINE];
        struct span whole = span_trim((struct span){start, (size_t)(cursor.at - start)});
        size_t length = MIN(whole.length, sizeof copy - 1);
        *(char *)mempcpy(copy, whole.data, length) = '\0';
        if (span_is(span_without_mark(line.cell[0]), "TOA5") && line.filled > 1) {
            take_fact(&reader, FACT_STATION, line.cell[1]);
        } else if (!read_site_line(&reader, &line) && !read_key_line(&reader, &line, cursor)) {
            read_pairs(&reader, copy);
            read_sentences(&reader, copy);
        }
    }
}

static bool differs(double first, double later)
{
    return !isnan(later) && first != later;
}

const char *preamble_conflict(const struct preamble *first, const struct preamble *later)
{
    if (*later->asset && strcmp(first->asset, later->asset) != 0)
        return "asset";
    if (*later->zone && strcmp(first->zone, later->zone) != 0)
        return "time zone";
    if (differs(first->site.latitude, later->site.latitude) ||
        differs(first->site.longitude, later->site.longitude))
        return "position";
    return differs(first->stamp_to_end, later->stamp_to_end) ? "timestamp convention" : NULL;
}
