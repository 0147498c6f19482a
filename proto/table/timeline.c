#include "proto/table/timeline.h"

#include <glib.h>
#include <string.h>

#include "proto/table/bare_clock.h"
#include "proto/table/midnights.h"
#include "proto/table/numbers.h"
#include "proto/table/row_time.h"
#include "proto/table/zone_words.h"
#include "proto/timestamp.h"

static size_t date_role(const struct header *header)
{
    return header->column[COLUMN_DATE].found ? COLUMN_DATE : FIELD_TIME;
}

/* Whether it found one, known or not. */
static bool try_zone(struct timeline *timeline, const char *name, size_t line)
{
    struct error unknown;
    if (!*name)
        return false;
    text_format(timeline->zone_name, sizeof timeline->zone_name, "%s", name);
    timeline->unknown_zone_line = zone_open(&timeline->zone, name, &unknown) ? 0 : MAX(line, 1);
    return true;
}

/* A title that says only "local" leaves it to the first lines. */
static void find_zone(struct timeline *timeline, const struct header *header,
                      const struct preamble *preamble)
{
    const struct column *time = &header->column[FIELD_TIME], *date = &header->column[COLUMN_DATE];
    char key[TITLE_KEY_SIZE], titles[4 * TITLE_KEY_SIZE], name[MAX_ZONE_BYTES + 1] = "";
    title_key(span_of(time->title), key);
    const char *heading = zone_words_heading(key);
    timeline->clock_signs = heading || strstr(key, "hhmm") ? CLOCK_HHMM : 0;
    text_format(titles, sizeof titles, "%s %s %s %s", time->title,
                strstr(time->title, time->note) ? "" : time->note, date->found ? date->title : "",
                strstr(key, "localtime") ? "local" : "");
    if (!zone_words_find(span_of(titles), false, name) && *time->note && strchr("+-", *time->note))
        zone_words_find(span_of(time->note), true, name);
    if (!*name && !*preamble->zone && header->column[COLUMN_ZONE].found)
        text_format(name, sizeof name, "in the column %s", header->column[COLUMN_ZONE].title);
    if (try_zone(timeline, heading ? heading : name, header->line) && !timeline->unknown_zone_line)
        return;
    try_zone(timeline, preamble->zone, preamble->zone_line);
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

/* Its clock, in `written`, is the writer's own after all if ten digits were a date and an hour. */
static double local_time(const struct timeline *timeline, struct written_time *written)
{
    if (written->is_ten_digits && !timeline->has_unix_time &&
        !isnan(written_time_as_hour(written))) {
        written->has_offset = false;
        return written_time_as_hour(written);
    }
    double local = written_time_local(written, timeline->dates.order);
    double bare =
        written->has_bare_clock
            ? bare_clock_seconds(written->bare_clock, bare_clock_count(timeline->clock_signs))
            : 0;
    local += bare;
    bool closes_day = timeline->midnight_closes_day && !written->has_offset &&
                      written->seconds + bare != SECONDS_IN_DAY && midnights_is_one(local);
    return closes_day ? local + SECONDS_IN_DAY : local;
}

/* Whether they change how earlier rows read. */
static bool take_signs(struct timeline *timeline, const struct written_time *written)
{
    enum clock_count before = bare_clock_count(timeline->clock_signs);
    timeline->clock_signs |= written->has_bare_clock ? written->clock_signs : 0;
    bool shows_unix =
        written->is_ten_digits && !timeline->has_unix_time && isnan(written_time_as_hour(written));
    timeline->has_unix_time |= shows_unix;
    timeline->has_local_time &= !shows_unix;
    return shows_unix || bare_clock_count(timeline->clock_signs) != before;
}

static enum sighting weigh(struct timeline *timeline, const struct header *header,
                           const struct record *record, const struct written_time *written,
                           struct error *error)
{
    enum date_order before = timeline->dates.order;
    if (!date_evidence_add(&timeline->dates, written,
                           header_cell(header, record, date_role(header)), record->line, error))
        return SIGHTING_FAILED;
    timeline->has_clock |= written->has_clock;
    /* Until it is settled, dates are read day first. */
    if (!take_signs(timeline, written) &&
        (timeline->dates.order != DATE_ORDER_MDY || before == DATE_ORDER_MDY))
        return SIGHTING_TAKEN;
    repeated_hours_clear(&timeline->repeats);
    return SIGHTING_START_AGAIN;
}

enum sighting timeline_see(struct timeline *timeline, const struct header *header,
                           const struct record *record, double *time, struct error *error)
{
    struct written_time written;
    timeline->last_local = NAN;
    if (timestamp_parse(header_cell(header, record, FIELD_TIME), time)) {
        timeline->has_clock = true;
        return SIGHTING_TAKEN;
    }
    *time = NAN;
    if (!row_time_parse(header, record, &written))
        return SIGHTING_TAKEN;
    enum sighting sighting = weigh(timeline, header, record, &written, error);
    double local = local_time(timeline, &written), instants[2];
    *time = local - written.offset;
    timeline->has_local_time |= !written.has_offset;
    timeline->last_local = written.has_offset ? NAN : local;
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
                                             span_hash(record->text, 0), record->line, local,
                                             instants[PASS_SECOND]});
    *time = NAN;
    return sighting;
}

enum sighting timeline_conclude(struct timeline *timeline, enum row_order order, double earliest,
                                struct error *error)
{
    if (!date_evidence_check(&timeline->dates, error))
        return SIGHTING_FAILED;
    if (timeline->has_local_time && timeline->unknown_zone_line) {
        error_set(error, ERROR_BAD_TABLE,
                  "line %zu: the time zone \"%s\" is not known; pass --timezone, with a name such "
                  "as Europe/Lisbon or an offset such as +03:00",
                  timeline->unknown_zone_line, timeline->zone_name);
        return SIGHTING_FAILED;
    }
    if (timeline->are_repeats_settled || !timeline->repeats.count)
        return SIGHTING_TAKEN;
    repeated_hours_settle(&timeline->repeats, order, earliest);
    timeline->are_repeats_settled = true;
    return SIGHTING_START_AGAIN;
}

bool timeline_read(const struct timeline *timeline, const struct header *header,
                   const struct record *record, double *time, struct error *error)
{
    struct span cell = header_cell(header, record, FIELD_TIME);
    struct written_time written = {0};
    if (timestamp_parse(cell, time))
        return true;
    *time = row_time_parse(header, record, &written) ? local_time(timeline, &written) : NAN;
    if (isnan(*time))
        return numbers_is_missing(header_cell(header, record, header->probe)) ||
               row_time_refuse(header, record, "is not a date and time", error);
    if (written.has_offset || !timeline->zone) {
        *time -= written.offset;
        return true;
    }
    double instants[2];
    int count = zone_instants(timeline->zone, *time, instants);
    if (!count)
        return row_time_refuse(
            header, record,
            "was skipped when the clocks went forward; if the logger ignores summer "
            "time, give its offset as --timezone",
            error);
    enum pass pass =
        count == 2 ? repeated_hours_pass(&timeline->repeats, record->line) : PASS_FIRST;
    if (pass == PASS_UNKNOWN)
        return row_time_refuse(header, record,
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
