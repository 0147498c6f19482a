#include "proto/table/preamble.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "proto/table/csv.h"
#include "proto/table/degrees.h"
#include "proto/table/title.h"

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
    [FACT_ZONE] = "timezone|tz|utcoffset|offsetfromutc|fuso|fusohorario",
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
        if (span_among(span_of(title.key), keys[fact]))
            return fact;
    return FACT_NONE;
}

static void take_zone(struct reader *reader, struct span value)
{
    struct preamble *preamble = reader->preamble;
    double hours;
    /* "Europe/Oslo (UTC+1)" */
    const char *space = memchr(value.data, ' ', value.length);
    if (space && memchr(value.data, '/', (size_t)(space - value.data)))
        value.length = (size_t)(space - value.data);
    if (number_parse(value, &hours) && fabs(hours) <= 14) {
        int minutes = (int)lround(fabs(hours) * 60);
        text_format(preamble->zone, sizeof preamble->zone, "%c%02d:%02d", hours < 0 ? '-' : '+',
                    minutes / 60, minutes % 60);
    } else {
        text_format(preamble->zone, sizeof preamble->zone, "%.*s", SPAN_QUOTED(value));
    }
    preamble->zone_line = reader->line;
}

static void take_fact(struct reader *reader, enum fact fact, struct span value)
{
    struct preamble *preamble = reader->preamble;
    char words[2 * TITLE_KEY_SIZE];
    if (!fact || !value.length)
        return;
    if (fact == FACT_ZONE) {
        take_zone(reader, value);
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
        text = after;
        if (fact) {
            struct span value = take_value(&text, reader->delimiter);
            /* "Lat: 55.8 Lon: 12.5" */
            const char *next = fact == FACT_LATITUDE ? strcasestr(value.data, " lon") : NULL;
            if (next && next < text)
                value.length = (size_t)((text = next) - value.data);
            take_fact(reader, fact, value);
        }
        text += *text != '\0';
    }
}

/* "Time stamps indicate the beginning of the time step." and "All times are in UTC+1." */
static void read_sentence(struct reader *reader, const char *text)
{
    char words[3 * LONGEST_LINE] = "", *end = words;
    for (const char *at = text; *at && end + 2 * TITLE_KEY_SIZE < words + sizeof words;) {
        size_t length = strcspn(at, " ");
        title_words((struct span){at, length}, end);
        end = *end ? stpcpy(strchr(end, '\0'), " ") : end;
        at += length + (at[length] == ' ');
    }
    for (const char *at = words; *at; at++)
        if (strspn(at, "0123456789") >= 4)
            return; /* it gives a date */
    if (!title_mentions(words, "timestamp|timestamps|stamp|stamps|stamped|times|horarios|carimbo"))
        return;
    struct preamble *preamble = reader->preamble;
    if (isnan(preamble->stamp_to_end))
        preamble->stamp_to_end = preamble_stamp_in(words);
    const char *zone = strstr(text, "UTC");
    zone = zone ? zone : strstr(text, "GMT");
    size_t length = zone ? 3 + strspn(zone + 3, " +-:0123456789") : 0;
    if (!zone && title_mentions(words, "local|locais"))
        length = strlen(zone = "local");
    if (zone && !*preamble->zone)
        take_zone(reader, span_trim((struct span){zone, length}));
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
            read_sentence(&reader, copy);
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
