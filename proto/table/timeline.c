#include "proto/table/timeline.h"

#include <glib.h>
#include <string.h>

#include "base/number.h"
#include "proto/table/numbers.h"
#include "proto/timestamp.h"

static size_t date_role(const struct header *header)
{
    return header->column[COLUMN_DATE].found ? COLUMN_DATE : FIELD_TIME;
}

/* Brackets in a title may also hold a format, which is no zone and no mistake. */
static bool looks_like_zone(const char *note)
{
    size_t length = strlen(note);
    bool is_abbreviation = length >= 3 && length <= 4 && note[length - 1] == 'T';
    return is_abbreviation || strcasestr(note, "local") || strcasestr(note, "utc") ||
           strcasestr(note, "gmt");
}

/* Whether the name is of a zone, known or not. */
static bool try_zone(struct timeline *timeline, const char *name, bool is_surely_one, size_t line)
{
    struct error unknown;
    if (!*name)
        return false;
    bool is_known = zone_open(&timeline->zone, name, &unknown);
    if (!is_known && !is_surely_one && !looks_like_zone(name))
        return false;
    text_format(timeline->zone_name, sizeof timeline->zone_name, "%s", name);
    timeline->unknown_zone_line = is_known ? 0 : MAX(line, 1);
    return true;
}

static void find_zone(struct timeline *timeline, const struct header *header,
                      const struct preamble *preamble)
{
    const struct column *time = &header->column[FIELD_TIME], *date = &header->column[COLUMN_DATE];
    char key[TITLE_KEY_SIZE];
    title_key(span_of(time->title), key);
    const char *heading = match_zone_heading(key);
    timeline->counts_minutes = heading || strstr(key, "hhmm");
    bool is_local = strstr(key, "local");
    if (!try_zone(timeline, heading ? heading : "", true, header->line) &&
        (is_local || (!try_zone(timeline, time->note, false, header->line) &&
                      !try_zone(timeline, date->found ? date->note : "", false, header->line))) &&
        !try_zone(timeline, preamble->zone, true, preamble->zone_line) && is_local)
        try_zone(timeline, *time->note ? time->note : "local", true, header->line);
}

bool timeline_start(struct timeline *timeline, const struct header *header,
                    const struct preamble *preamble, const struct table_options *options,
                    struct error *error)
{
    const struct column *date = &header->column[date_role(header)];
    char format[2 * TITLE_KEY_SIZE];
    text_format(format, sizeof format, "%s %s", date->title, date->note);
    *timeline = (struct timeline){date_evidence_start(options->date_order, format, header->line)};
    find_zone(timeline, header, preamble);
    if (!*options->timezone)
        return true;
    zone_close(timeline->zone);
    timeline->zone = NULL;
    timeline->unknown_zone_line = 0;
    memcpy(timeline->zone_name, options->timezone, sizeof timeline->zone_name);
    return zone_open(&timeline->zone, options->timezone, error);
}

/* -1 if it is not a small whole number. */
static int read_part(const struct header *header, const struct record *record, size_t role)
{
    uint64_t value;
    struct span cell = span_without_point_zero(header_cell(header, record, role));
    return number_parse_whole(cell, 0, 9999, &value) ? (int)value : -1;
}

static bool parse_parts(const struct header *header, const struct record *record,
                        struct written_time *written)
{
    int year = read_part(header, record, COLUMN_YEAR), extra_days = 0;
    *written = (struct written_time){{year, 1, 1}, .year_first = true};
    if (header->column[COLUMN_DAY_OF_YEAR].found) {
        extra_days = read_part(header, record, COLUMN_DAY_OF_YEAR) - 1;
    } else {
        written->part[1] = read_part(header, record, COLUMN_MONTH);
        written->part[2] = read_part(header, record, COLUMN_DAY);
    }
    int days_in_year = isnan(timestamp_of_date(year, 2, 29)) ? 365 : 366;
    if (year < 0 || written->part[1] < 1 || extra_days < 0 || extra_days >= days_in_year ||
        (header->column[FIELD_TIME].found &&
         !written_time_add_clock(written, header_cell(header, record, FIELD_TIME))))
        return false;
    written->seconds += (double)extra_days * SECONDS_IN_DAY;
    return true;
}

static bool parse_row(const struct header *header, const struct record *record,
                      struct written_time *written)
{
    struct span time = header_cell(header, record, FIELD_TIME);
    double number;
    /* In JSON, a number is what it is over HTTP. */
    if (header->is_json && !header->column[COLUMN_DATE].found &&
        !header->column[COLUMN_YEAR].found && number_parse(time, &number)) {
        *written = (struct written_time){.year_first = true, .has_clock = true, .has_offset = true};
        written->seconds = written_time_of_number(number);
        return true;
    }
    if (header->column[COLUMN_YEAR].found
            ? !parse_parts(header, record, written)
            : !time.length ||
                  !written_time_parse(header_cell(header, record, COLUMN_DATE), time, written))
        return false;
    if (!header->column[COLUMN_MINUTE].found || !written->is_bare_hour)
        return true;
    int minute = read_part(header, record, COLUMN_MINUTE);
    written->seconds += 60.0 * minute;
    written->is_bare_hour = false;
    return minute >= 0 && minute < 60 && written->bare_hour <= 24;
}

static double local_time(const struct timeline *timeline, const struct written_time *written)
{
    double local = written_time_local(written, timeline->dates.order);
    if (!written->is_bare_hour)
        return local;
    return timeline->counts_minutes   ? local - written->bare_hour * (3600 - 60.0)
           : written->bare_hour <= 24 ? local
                                      : NAN;
}

static enum sighting weigh(struct timeline *timeline, const struct header *header,
                           const struct record *record, const struct written_time *written,
                           struct error *error)
{
    enum date_order before = timeline->dates.order;
    if (!date_evidence_add(&timeline->dates, written,
                           header_cell(header, record, date_role(header)), record->line, error))
        return SIGHTING_FAILED;
    if (!written->has_offset && timeline->unknown_zone_line) {
        error_set(error, ERROR_BAD_TABLE,
                  "line %zu: the time zone \"%s\" is not known; pass --timezone, with a name such "
                  "as Europe/Lisbon or an offset such as +03:00",
                  timeline->unknown_zone_line, timeline->zone_name);
        return SIGHTING_FAILED;
    }
    timeline->has_clock |= written->has_clock;
    timeline->has_local_time |= !written->has_offset;
    bool shows_minutes = written->is_bare_clock && !timeline->counts_minutes;
    timeline->counts_minutes |= shows_minutes;
    /* Until it is settled, dates are read day first. */
    if (!shows_minutes && (timeline->dates.order != DATE_ORDER_MDY || before == DATE_ORDER_MDY))
        return SIGHTING_TAKEN;
    repeated_hours_clear(&timeline->repeats);
    return SIGHTING_START_AGAIN;
}

enum sighting timeline_see(struct timeline *timeline, const struct header *header,
                           const struct record *record, double *time, struct error *error)
{
    struct written_time written;
    if (timestamp_parse(header_cell(header, record, FIELD_TIME), time)) {
        timeline->has_clock = true;
        return SIGHTING_TAKEN;
    }
    *time = NAN;
    if (!parse_row(header, record, &written))
        return SIGHTING_TAKEN;
    enum sighting sighting = weigh(timeline, header, record, &written, error);
    double local = local_time(timeline, &written), instants[2];
    *time = local - written.offset;
    if (sighting != SIGHTING_TAKEN || written.has_offset || !timeline->zone || isnan(local))
        return sighting;
    int count = zone_instants(timeline->zone, local, instants);
    enum pass pass = count == 2 && timeline->are_repeats_settled
                         ? repeated_hours_pass(&timeline->repeats, record->line)
                         : PASS_FIRST;
    *time = count && pass != PASS_UNKNOWN ? instants[pass] : NAN;
    if (count < 2 || timeline->are_repeats_settled)
        return sighting;
    repeated_hours_add(&timeline->repeats,
                       (struct repeated_row){span_hash(header_cell(header, record, FIELD_ASSET), 0),
                                             span_hash(record->text, 0), record->line, local});
    *time = NAN;
    return sighting;
}

enum sighting timeline_conclude(struct timeline *timeline, enum row_order order,
                                struct error *error)
{
    if (!date_evidence_check(&timeline->dates, error))
        return SIGHTING_FAILED;
    if (timeline->are_repeats_settled || !timeline->repeats.count)
        return SIGHTING_TAKEN;
    repeated_hours_settle(&timeline->repeats, order);
    timeline->are_repeats_settled = true;
    return SIGHTING_START_AGAIN;
}

static bool refuse_time(const struct header *header, const struct record *record, const char *fault,
                        struct error *error)
{
    char written[ERROR_MESSAGE_SIZE / 4] = "";
    for (size_t role = COLUMN_DATE; role <= COLUMN_MINUTE; role++) {
        struct span cell = header_cell(header, record, role == COLUMN_MINUTE ? FIELD_TIME : role);
        size_t length = strlen(written);
        if (cell.length)
            text_format(written + length, sizeof written - length, "%s%.*s", length ? " " : "",
                        SPAN_QUOTED(cell));
    }
    return error_fail(error, ERROR_BAD_TABLE, "time \"%s\" %s", written, fault);
}

bool timeline_read(const struct timeline *timeline, const struct header *header,
                   const struct record *record, double *time, struct error *error)
{
    struct span cell = header_cell(header, record, FIELD_TIME);
    struct written_time written = {0};
    if (timestamp_parse(cell, time))
        return true;
    *time = parse_row(header, record, &written) ? local_time(timeline, &written) : NAN;
    if (isnan(*time))
        return numbers_is_missing(header_cell(header, record, header->probe)) ||
               refuse_time(header, record, "is not a date and time", error);
    if (written.has_offset || !timeline->zone) {
        *time -= written.offset;
        return true;
    }
    double instants[2];
    int count = zone_instants(timeline->zone, *time, instants);
    if (!count)
        return refuse_time(header, record,
                           "was skipped when the clocks went forward; if the logger ignores summer "
                           "time, give its offset as --timezone",
                           error);
    enum pass pass =
        count == 2 ? repeated_hours_pass(&timeline->repeats, record->line) : PASS_FIRST;
    if (pass == PASS_UNKNOWN)
        return refuse_time(header, record,
                           "came twice when the clocks went back, and rows out of order cannot "
                           "show which this is; write the offset in the times",
                           error);
    *time = instants[pass];
    return true;
}

bool timeline_read_one(struct span text, const struct table_options *options, double *time,
                       struct error *error)
{
    struct header header = {.width = 1, .column = {[FIELD_TIME] = {true}}};
    struct record record = {.line = 1, .text = text, .count = 1, .cell = {span_trim(text)}};
    struct timeline timeline;
    *time = NAN;
    bool sound = timeline_start(&timeline, &header, &(struct preamble){0}, options, error);
    if (sound && (timeline_see(&timeline, &header, &record, time, error) == SIGHTING_FAILED ||
                  !date_evidence_check(&timeline.dates, error)))
        sound = error_fail(error, ERROR_BAD_TABLE,
                           "\"%.*s\" could be read two ways; write it as 2024-03-01, or pass "
                           "--date-order",
                           SPAN_QUOTED(text));
    sound = sound && timeline_read(&timeline, &header, &record, time, error);
    timeline_clear(&timeline);
    return sound &&
           (field_is_possible(FIELD_TIME, *time) ||
            error_fail(error, ERROR_BAD_TABLE, "\"%.*s\" is not a time", SPAN_QUOTED(text)));
}

void timeline_clear(struct timeline *timeline)
{
    zone_close(timeline->zone);
    repeated_hours_clear(&timeline->repeats);
    *timeline = (struct timeline){0};
}
