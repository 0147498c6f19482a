#include "proto/table/timeline.h"

#include "base/memory.h"
#include "proto/table/numbers.h"
#include "proto/table/written_time.h"
#include "proto/timestamp.h"

enum {
    ROWS_FOR_SPACING = 100000
};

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

static enum date_order order_in_title(const struct header *header)
{
    const struct column *column = &header->column[COLUMN_DATE];
    struct span title = (column->found ? column : &header->column[FIELD_TIME])->title;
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

/* A date that makes sense in only one order settles it, unless another says the opposite. */
static bool settle_order(struct timeline *timeline, const struct header *header,
                         struct error *error)
{
    size_t only_dmy = 0, only_mdy = 0, either = 0;
    struct span doubtful = {0};
    struct record record;
    for (struct cursor cursor = header->rows; header_next_row(header, &cursor, &record);) {
        struct written_time written;
        if (!parse_row(header, &record, &written) || written.year_first)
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
            doubtful = header_cell(header, &record,
                                   header->column[COLUMN_DATE].found ? COLUMN_DATE : FIELD_TIME);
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
    for (struct cursor cursor = header->rows; header_next_row(header, &cursor, &record);) {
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

/* Most tables are in order already. */
static void sort_stamps(struct stamp *stamps, size_t count)
{
    size_t sorted = 1;
    while (sorted < count && by_asset_and_time(&stamps[sorted - 1], &stamps[sorted]) <= 0)
        sorted++;
    if (sorted < count)
        qsort(stamps, count, sizeof *stamps, by_asset_and_time);
}

/* Of gaps that are as common as each other, the shortest. Reuses `stamps`. */
static double commonest_gap(struct stamp *stamps, size_t count)
{
    sort_stamps(stamps, count);
    size_t gaps = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        double gap = stamps[i + 1].time - stamps[i].time;
        /* A logger's stamps jitter by fractions of a second. */
        gap = gap >= 1 ? round(gap) : round(gap * 1000) / 1000;
        if (stamps[i].asset == stamps[i + 1].asset && gap > 0)
            stamps[gaps++] = (struct stamp){0, gap};
    }
    /* Usually the gap in the middle of the table is that of most rows, which needs no sorting. */
    size_t alike = 0;
    for (size_t i = 0; i < gaps; i++)
        alike += stamps[i].time == stamps[gaps / 2].time;
    if (2 * alike > gaps)
        return stamps[gaps / 2].time;
    sort_stamps(stamps, gaps);
    double commonest = NAN;
    for (size_t i = 0, run = 0, longest = 0; i < gaps; i++) {
        run = i && stamps[i].time == stamps[i - 1].time ? run + 1 : 1;
        commonest = run > longest ? stamps[i].time : commonest;
        longest = run > longest ? run : longest;
    }
    return commonest;
}

static void find_spacing(struct timeline *timeline, const struct header *header)
{
    struct stamp *stamps = memory_array(0, sizeof *stamps);
    size_t count = 0;
    struct record record;
    for (struct cursor cursor = header->rows;
         count < ROWS_FOR_SPACING && header_next_row(header, &cursor, &record);) {
        struct stamp stamp = {0};
        struct error unread;
        if (!timeline_read(timeline, header, &record, &stamp.time, &unread) || isnan(stamp.time))
            continue;
        struct span asset = header_cell(header, &record, FIELD_ASSET);
        for (size_t i = 0; i < asset.length; i++)
            stamp.asset = stamp.asset * 16777619U ^ (unsigned char)asset.data[i];
        stamps = memory_grow(stamps, count, sizeof *stamps);
        stamps[count++] = stamp;
    }
    double gap = commonest_gap(stamps, count);
    timeline->spacing = field_is_possible(FIELD_PERIOD, gap) ? gap : NAN;
    free(stamps);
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
