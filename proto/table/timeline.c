#include "proto/table/timeline.h"

#include "base/memory.h"
#include "base/word.h"
#include "proto/table/numbers.h"
#include "proto/table/written_time.h"
#include "proto/timestamp.h"

enum {
    ROWS_FOR_SPACING = 100000,
    /* A long table is first probed at a few places, which usually agree. */
    PROBES = 32,
    ROWS_IN_PROBE = 64,
    BYTES_FOR_PROBES = 1024 * 1024,
};

static const double CLEAR_SHARE = 0.75;

/* One row, for finding the spacing. */
struct stamp {
    uint32_t asset;
    double time;
};

static bool parse_row(const struct header *header, const struct record *record,
                      struct written_time *written)
{
    struct span time = header_cell(header, record, FIELD_TIME);
    return time.length &&
           written_time_parse(header_cell(header, record, COLUMN_DATE), time, written);
}

static size_t date_role(const struct header *header)
{
    return header->column[COLUMN_DATE].found ? COLUMN_DATE : FIELD_TIME;
}

static enum date_order order_in_title(const struct header *header)
{
    struct span title = header->column[date_role(header)].title;
    for (size_t i = 0; i + 5 <= title.length; i++) {
        struct span part = {title.data + i, 5};
        if (span_among(part, "yy/mm|yy-mm|yy.mm"))
            return DATE_ORDER_YMD;
        if (span_among(part, "mm/dd|mm-dd|mm.dd"))
            return DATE_ORDER_MDY;
        if (span_among(part, "dd/mm|dd-mm|dd.mm"))
            return DATE_ORDER_DMY;
    }
    return DATE_ORDER_UNKNOWN;
}

static bool starts_with_same_date(struct span a, struct span b)
{
    const size_t longest = sizeof "31/12/2024" - 1;
    return a.length >= longest && b.length >= longest && words_equal(a.data, b.data, longest);
}

/* The next row, passing over those that plainly start with the same date as one seen before. */
static bool skim_other_day(const struct header *header, struct cursor *cursor, struct span seen,
                           struct record *record)
{
    while (header->column[date_role(header)].index == 0 &&
           starts_with_same_date(cursor_rest(*cursor), seen))
        csv_skip(cursor, header->delimiter);
    return header_skim_row(header, cursor, record);
}

/* A date that makes sense in only one order settles it, unless another says the opposite. */
static bool settle_order(struct timeline *timeline, const struct header *header,
                         struct error *error)
{
    size_t only_dmy = 0, only_mdy = 0, either = 0;
    struct span doubtful = {0}, last_date = {0};
    struct record record;
    for (struct cursor cursor = header->rows;
         skim_other_day(header, &cursor, last_date, &record);) {
        struct span date = header_cell(header, &record, date_role(header));
        struct written_time written;
        if (starts_with_same_date(date, last_date) || !parse_row(header, &record, &written))
            continue;
        last_date = date;
        if (written.year_first)
            continue;
        double dmy = written_time_local(&written, DATE_ORDER_DMY);
        double mdy = written_time_local(&written, DATE_ORDER_MDY);
        if (written.may_be_year_first && written.part[0] != written.part[2] &&
            !isnan(written_time_local(&written, DATE_ORDER_YMD)))
            return error_fail(error, ERROR_BAD_TABLE,
                              "line %zu: the date could have its year first or last; pass "
                              "--date-order ymd, dmy or mdy",
                              record.line);
        if (isnan(dmy) != isnan(mdy)) {
            size_t *line = isnan(mdy) ? &only_dmy : &only_mdy;
            *line = *line ? *line : record.line;
        } else if (!isnan(dmy) && dmy != mdy && !either) {
            either = record.line;
            doubtful = date;
        }
    }
    timeline->order = only_mdy ? DATE_ORDER_MDY : DATE_ORDER_DMY;
    if (only_dmy && only_mdy)
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu puts the day first, but line %zu the month; pass --date-order "
                          "dmy or mdy",
                          only_dmy, only_mdy);
    if (either && !only_dmy && !only_mdy)
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu: \"%.*s\" could have the day or the month first; pass "
                          "--date-order dmy or mdy",
                          either, SPAN_QUOTED(doubtful));
    return true;
}

/* A zone in the title, as in "Time (UTC+3)". Brackets there may also hold a format. */
static bool open_zone_in_title(struct timeline *timeline, const struct header *header,
                               struct error *error)
{
    const struct column *column = &header->column[FIELD_TIME];
    struct span note = span_trim(column->bracketed);
    char name[64];
    text_format(name, sizeof name, "%.*s", SPAN_QUOTED(note));
    bool is_abbreviation = note.length >= 3 && note.length <= 4 && name[note.length - 1] == 'T';
    return zone_open(&timeline->zone, name, error) ||
           !(is_abbreviation || span_among(note, "local|local time|local standard time")) ||
           error_fail(error, ERROR_BAD_TABLE, "the zone in \"%.*s\" is not known; pass --timezone",
                      SPAN_QUOTED(column->title));
}

static void find_repeats(struct timeline *timeline, const struct header *header)
{
    struct record record;
    for (struct cursor cursor = header->rows; header_skim_row(header, &cursor, &record);) {
        struct written_time written;
        if (parse_row(header, &record, &written) && !written.has_offset)
            zone_see_row(timeline->zone, header_cell(header, &record, FIELD_ASSET), record.line,
                         written_time_local(&written, timeline->order));
    }
}

static int by_asset_and_time(const void *left, const void *right)
{
    const struct stamp *a = left, *b = right;
    if (a->asset != b->asset)
        return a->asset < b->asset ? -1 : 1;
    return (a->time > b->time) - (a->time < b->time);
}

/* Of gaps that are as common as each other, the shortest. Counts it in `times`. Reuses `stamps`. */
static double commonest_gap(struct stamp *stamps, size_t count, size_t *times)
{
    qsort(stamps, count, sizeof *stamps, by_asset_and_time);
    size_t gaps = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        double gap = stamps[i + 1].time - stamps[i].time;
        /* A logger's stamps jitter by fractions of a second. */
        gap = gap >= 1 ? round(gap) : round(gap * 1000) / 1000;
        if (stamps[i].asset == stamps[i + 1].asset && gap > 0)
            stamps[gaps++] = (struct stamp){0, gap};
    }
    qsort(stamps, gaps, sizeof *stamps, by_asset_and_time);
    *times = 0;
    double commonest = NAN;
    for (size_t i = 0, run = 0; i < gaps; i++) {
        run = i && stamps[i].time == stamps[i - 1].time ? run + 1 : 1;
        commonest = run > *times ? stamps[i].time : commonest;
        *times = run > *times ? run : *times;
    }
    return commonest;
}

/* Adds up to `most` stamps. Those of different `groups` are never compared. */
static size_t take_stamps(const struct timeline *timeline, const struct header *header,
                          struct cursor cursor, uint32_t group, struct stamp *stamps, size_t most)
{
    size_t count = 0;
    struct record record;
    while (count < most && header_skim_row(header, &cursor, &record)) {
        struct stamp stamp = {group};
        struct error unread;
        if (!timeline_read(timeline, header, &record, &stamp.time, &unread) || isnan(stamp.time))
            continue;
        struct span asset = header_cell(header, &record, FIELD_ASSET);
        for (size_t i = 0; i < asset.length; i++)
            stamp.asset = stamp.asset * 16777619U ^ (unsigned char)asset.data[i];
        stamps[count++] = stamp;
    }
    return count;
}

/* NaN unless it is clear. A probe starts inside a row, which at worst gives one odd gap. */
static double probe_spacing(const struct timeline *timeline, const struct header *header)
{
    struct stamp stamps[PROBES * ROWS_IN_PROBE];
    size_t count = 0, times;
    ptrdiff_t stride = (header->rows.end - header->rows.at) / PROBES;
    for (uint32_t probe = 0; probe < PROBES; probe++) {
        struct cursor cursor = {header->rows.at + probe * stride,
                                header->rows.at + (probe + 1) * stride};
        count += take_stamps(timeline, header, cursor, probe, stamps + count, ROWS_IN_PROBE);
    }
    double gap = commonest_gap(stamps, count, &times);
    return (double)times > CLEAR_SHARE * (double)count ? gap : NAN;
}

static void find_spacing(struct timeline *timeline, const struct header *header)
{
    size_t bytes = (size_t)(header->rows.end - header->rows.at), times;
    double gap = bytes >= BYTES_FOR_PROBES ? probe_spacing(timeline, header) : NAN;
    if (isnan(gap)) {
        size_t most = bytes < ROWS_FOR_SPACING ? bytes : ROWS_FOR_SPACING;
        struct stamp *stamps = memory_array(most, sizeof *stamps);
        gap = commonest_gap(stamps, take_stamps(timeline, header, header->rows, 0, stamps, most),
                            &times);
        free(stamps);
    }
    timeline->spacing = field_is_possible(FIELD_PERIOD, gap) ? gap : NAN;
}

bool timeline_settle(struct timeline *timeline, const struct header *header, const char *zone,
                     enum date_order order, struct error *error)
{
    *timeline = (struct timeline){.order = order, .spacing = NAN};
    if (!zone_open(&timeline->zone, zone, error))
        return false;
    if (!header->column[FIELD_TIME].found)
        return true;
    if (!*zone && !open_zone_in_title(timeline, header, error))
        return false;
    if (!timeline->order)
        timeline->order = order_in_title(header);
    if (!timeline->order && !settle_order(timeline, header, error))
        return false;
    if (timeline->zone)
        find_repeats(timeline, header);
    find_spacing(timeline, header);
    return true;
}

bool timeline_read(const struct timeline *timeline, const struct header *header,
                   const struct record *record, double *time, struct error *error)
{
    struct span cell = header_cell(header, record, FIELD_TIME);
    struct span date = header_cell(header, record, COLUMN_DATE);
    struct written_time written = {0};
    if (timestamp_parse(cell, time))
        return true;
    *time =
        parse_row(header, record, &written) ? written_time_local(&written, timeline->order) : NAN;
    if (isnan(*time))
        return numbers_is_missing(cell) ||
               error_fail(error, ERROR_BAD_TABLE, "time \"%.*s%s%.*s\" is not a date and time",
                          SPAN_QUOTED(date), date.length ? " " : "", SPAN_QUOTED(cell));
    if (written.has_offset || !timeline->zone) {
        *time -= written.offset;
        return true;
    }
    *time = zone_instant(timeline->zone, record->line, *time);
    return !isnan(*time) ||
           error_fail(error, ERROR_BAD_TABLE,
                      "time \"%.*s\" was skipped when the clocks went forward; if the logger "
                      "ignores summer time, give its offset as the time zone",
                      SPAN_QUOTED(cell));
}

bool timeline_read_one(struct span text, const char *zone, enum date_order order, double *time,
                       struct error *error)
{
    struct header header = {
        '\t', 1, {[FIELD_TIME] = {true}}, {text.data, text.data + text.length, 1}};
    struct cursor rows = header.rows;
    struct record record;
    struct timeline timeline;
    *time = NAN;
    bool sound = timeline_settle(&timeline, &header, zone, order, error) &&
                 (!csv_next(&rows, header.delimiter, &record) ||
                  timeline_read(&timeline, &header, &record, time, error));
    timeline_clear(&timeline);
    return sound &&
           (field_is_possible(FIELD_TIME, *time) ||
            error_fail(error, ERROR_BAD_TABLE, "\"%.*s\" is not a time", SPAN_QUOTED(text)));
}

void timeline_clear(struct timeline *timeline)
{
    zone_close(timeline->zone);
    *timeline = (struct timeline){0};
}
