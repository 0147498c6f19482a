#include "proto/table/event_log.h"

#include <string.h>

#include "base/memory.h"
#include "proto/table/joins.h"
#include "proto/table/log_columns.h"
#include "proto/table/table_report.h"
#include "proto/text/json_rows.h"

static const char PAPER_CLASSES[] = "manufacturer|owner|utility|environmental";
static const char ABNORMAL_WORDS[] = "stop|stopped|curtailment|curtailed|derating|derated|error|"
                                     "fault|alarm|trip|maintenance|forcedoutage|partialperformance|"
                                     "parada|falha|erro|manutencao";
static const char NORMAL_WORDS[] =
    "normal|normaloperation|fullperformance|ok|info|information|"
    "aviso|alerta|informacao|informativo|comunicacao|operacaonormal|run|running|production|"
    "informational|warn|warning|communication";

struct reader {
    struct sheet sheet;
    struct preamble preamble;
    const char *asset; /* of entries, if no column says; or empty */
    struct log_columns columns;
    struct timeline timelines[2];
};

static bool read_top(struct reader *reader, struct error *error)
{
    struct sheet_top top;
    bool is_found = sheet_find_header(&reader->sheet, log_columns_count, &reader->sheet, &top);
    if (!sheet_check(&reader->sheet, error))
        return false;
    if (!is_found)
        return error_fail(
            error, ERROR_BAD_TABLE,
            "no header has both a \"start\" and an \"end\" column, as an event log must");
    sheet_mark_rows(&reader->sheet, top.rows);
    preamble_read(&reader->preamble, top.preamble, reader->sheet.delimiter);
    return log_columns_choose(&reader->columns, &reader->sheet, &top, error);
}

/* The paper's classes come first, as it keeps their warnings too. An unknown kind is abnormal. */
static bool is_abnormal(const struct log_entry *entry)
{
    char class[MAX_HEADER_BYTES + 1], level[MAX_HEADER_BYTES + 1];
    struct title title;
    title_read(&title, span_of(entry->class));
    memcpy(class, title.key, sizeof class);
    title_read(&title, span_of(entry->level));
    memcpy(level, title.key, sizeof level);
    if (span_among(span_of(class), PAPER_CLASSES) || strcmp(class, "normaloperation") == 0)
        return span_among(span_of(class), PAPER_CLASSES);
    if (span_among(span_of(level), ABNORMAL_WORDS) ||
        span_among(span_of(class), "stop|curtailment"))
        return true;
    return !span_among(span_of(level), NORMAL_WORDS) && !span_among(span_of(class), NORMAL_WORDS);
}

void event_log_complete(struct log_entry *entry)
{
    entry->has_end = !isnan(entry->when.end);
    entry->is_abnormal = is_abnormal(entry);
    if (!*entry->code)
        text_format(entry->code, sizeof entry->code, "%s",
                    *entry->name    ? entry->name
                    : *entry->class ? entry->class
                                    : "logged");
}

static void copy_cell(struct span cell, char *out, size_t size)
{
    char space[MAX_ENTRY_TEXT_BYTES + 1];
    struct span text = csv_text(cell, space, sizeof space);
    text_format(out, size, "%.*s", (int)text.length, text.data);
}

static bool check_cells(const struct header *header, const struct record *record,
                        struct error *error)
{
    if (header->is_json && !span_is(record->cell[0], JSON_ROW_SOUND))
        return error_fail(error, ERROR_BAD_TABLE, "%.*s", (int)record->cell[0].length,
                          record->cell[0].data);
    return (record->filled <= header->width && record->count >= header->width) ||
           error_fail(error, ERROR_BAD_TABLE, "it has %zu cells, but the header has %zu",
                      record->count, header->width);
}

static bool read_times(const struct reader *reader, const struct record *record,
                       struct interval *when, struct error *error)
{
    if (!timeline_read(&reader->timelines[LOG_START], &reader->columns.times[LOG_START], record,
                       &when->start, error) ||
        !timeline_read(&reader->timelines[LOG_END], &reader->columns.times[LOG_END], record,
                       &when->end, error))
        return false;
    if (isnan(when->start))
        return error_fail(error, ERROR_BAD_TABLE, "the entry has no start");
    if (!field_is_possible(FIELD_TIME, when->start) ||
        (!isnan(when->end) && !field_is_possible(FIELD_TIME, when->end)))
        return error_fail(error, ERROR_BAD_TABLE, "its times must lie in the years 1900 to 2199");
    /* A date alone lasts all day, and a time of day may be past midnight. */
    if (!reader->timelines[LOG_END].has_clock ||
        (reader->columns.shares_date && when->end < when->start - 3600))
        when->end += SECONDS_IN_DAY;
    /* It may start before the clocks go back, and end after. */
    const struct zone *zone = reader->timelines[LOG_END].zone;
    if (zone && when->end < when->start)
        when->end = zone_later_twin(zone, when->end);
    return !(when->end < when->start) ||
           error_fail(error, ERROR_BAD_TABLE, "the entry ends before it starts");
}

static bool read_entry(const struct reader *reader, const struct record *record,
                       struct log_entry *entry, struct error *error)
{
    const struct header *header = &reader->columns.entry;
    *entry = (struct log_entry){0};
    copy_cell(span_without_point_zero(header_cell(header, record, LOG_CODE)), entry->code,
              sizeof entry->code);
    copy_cell(header_cell(header, record, LOG_NAME), entry->name, sizeof entry->name);
    copy_cell(header_cell(header, record, LOG_CLASS), entry->class, sizeof entry->class);
    copy_cell(header_cell(header, record, LOG_LEVEL), entry->level, sizeof entry->level);
    if (!check_cells(header, record, error))
        return false;
    char space[MAX_LABEL_BYTES + 1];
    struct span asset = header->column[LOG_ASSET].found
                            ? csv_text(span_without_point_zero(csv_without_guard(
                                           header_cell(header, record, LOG_ASSET))),
                                       space, sizeof space)
                            : span_of(reader->asset);
    if (asset.length && asset_name_fault(asset))
        return error_fail(error, ERROR_BAD_TABLE, "the asset %s", asset_name_fault(asset));
    memcpy(entry->asset, asset.data, asset.length);
    if (!read_times(reader, record, &entry->when, error))
        return false;
    event_log_complete(entry);
    return true;
}

static int by_asset_and_start(const void *left, const void *right)
{
    const struct log_entry *a = left, *b = right;
    int order = strcmp(a->asset, b->asset);
    return order ? order : (a->when.start > b->when.start) - (a->when.start < b->when.start);
}

static void close_open_entries(struct event_log *log)
{
    qsort(log->entries, log->count, sizeof *log->entries, by_asset_and_start);
    double next = INFINITY;
    for (size_t i = log->count; i-- > 0;) {
        struct log_entry *entry = &log->entries[i];
        if (i + 1 == log->count || strcmp(entry->asset, entry[1].asset) != 0)
            next = INFINITY;
        else if (entry[1].when.start > entry->when.start)
            next = entry[1].when.start;
        entry->when.end = entry->has_end ? entry->when.end : next;
    }
}

static void describe(const struct reader *reader, char *out, size_t size)
{
    out[0] = '\0';
    log_columns_describe(&reader->columns, out, size);
    if (*reader->asset && !reader->columns.entry.column[LOG_ASSET].found)
        text_list_add(out, size, "the asset \"%s\"", reader->asset);
    table_report_times(&reader->timelines[LOG_START], out, size);
    table_report_form(&reader->sheet, out, size);
}

static bool read_entries(struct event_log *log, struct reader *reader, struct error *error)
{
    struct record record;
    for (struct cursor rows = sheet_rewind(&reader->sheet);
         header_next_row(reader->columns.times, &rows, &record);) {
        if (log->count == MAX_LOG_ENTRIES)
            return error_fail(error, ERROR_TOO_LARGE, "its entries are over the limit of %d",
                              MAX_LOG_ENTRIES);
        log->entries = memory_grow(log->entries, log->count, sizeof *log->entries);
        if (!read_entry(reader, &record, &log->entries[log->count++], error)) {
            error_prefix(error, "line %zu: ", record.line);
            return false;
        }
    }
    if (log->count)
        close_open_entries(log);
    describe(reader, log->columns, sizeof log->columns);
    return true;
}

/* The dates of both columns settle one order of day and month. */
static enum sighting see_row(struct reader *reader, const struct record *record, double *start,
                             struct error *error)
{
    struct timeline *timelines = reader->timelines;
    double end;
    enum sighting sighting =
        timeline_see(&timelines[0], &reader->columns.times[0], record, start, error);
    timelines[1].dates = timelines[0].dates;
    if (sighting == SIGHTING_TAKEN)
        sighting = timeline_see(&timelines[1], &reader->columns.times[1], record, &end, error);
    timelines[0].dates = timelines[1].dates;
    if (sighting == SIGHTING_START_AGAIN) {
        repeated_hours_clear(&timelines[0].repeats);
        repeated_hours_clear(&timelines[1].repeats);
    }
    return sighting;
}

static bool settle_times(struct reader *reader, struct error *error)
{
    struct joins joins = {reader->columns.times, &reader->preamble, log_columns_count,
                          &reader->sheet};
    struct record record;
    long lead_of_rising = 0;
    double start, last = NAN;
    struct cursor rows = sheet_rewind(&reader->sheet);
    for (struct cursor between = rows; header_next_row(reader->columns.times, &rows, &record);
         between = rows) {
        between.end = record.text.data;
        if (!joins_check(&joins, between, error))
            return false;
        if (record.text.length > MAX_LINE_BYTES)
            return sheet_refuse_line(record.line, error);
        enum sighting sighting = see_row(reader, &record, &start, error);
        if (sighting == SIGHTING_FAILED)
            return false;
        if (sighting == SIGHTING_START_AGAIN)
            rows = sheet_rewind(&reader->sheet);
        lead_of_rising += (start > last) - (start < last);
        last = start;
    }
    enum row_order order = lead_of_rising < 0 ? ROWS_NEWEST_FIRST : ROWS_OLDEST_FIRST;
    /* Ends come in no order, so each is of the first pass unless that is before its start. */
    repeated_hours_clear(&reader->timelines[LOG_END].repeats);
    return timeline_conclude(&reader->timelines[LOG_START], order, NAN, error) != SIGHTING_FAILED;
}

bool event_log_read(struct event_log *log, struct source *source,
                    const struct table_options *options, struct error *error)
{
    struct reader *reader = memory_array(1, sizeof *reader);
    reader->sheet.source = source;
    bool sound = read_top(reader, error) && source_hold(source, MAX_LOG_BYTES, error);
    reader->asset =
        *options->asset && *reader->preamble.asset ? options->asset : reader->preamble.asset;
    for (enum log_role role = LOG_START; sound && role <= LOG_END; role++)
        sound = timeline_start(&reader->timelines[role], &reader->columns.times[role],
                               &reader->preamble, options, error);
    /* A zone in one title is that of both. */
    const struct timeline *start = &reader->timelines[LOG_START],
                          *end = &reader->timelines[LOG_END];
    if (sound && !*start->zone_name != !*end->zone_name) {
        enum log_role bare = *start->zone_name ? LOG_END : LOG_START;
        struct preamble stated = {.zone_line = reader->columns.entry.line};
        memcpy(stated.zone, reader->timelines[!bare].zone_name, sizeof stated.zone);
        sound = timeline_start(&reader->timelines[bare], &reader->columns.times[bare], &stated,
                               options, error);
    }
    sound = sound && settle_times(reader, error) && read_entries(log, reader, error);
    timeline_clear(&reader->timelines[LOG_START]);
    timeline_clear(&reader->timelines[LOG_END]);
    free(reader);
    return sound;
}

bool event_log_suits(struct source *source)
{
    struct sheet sheet = {source};
    struct sheet_top top;
    struct table_options none;
    table_options_start(&none);
    return source_rewind(source, &sheet.failure) &&
           sheet_find_header(&sheet, log_columns_count, &sheet, &top) &&
           !header_count_fields(&top.header, &none);
}

void event_log_fill_logbook(const struct event_log *log, const char *asset, struct logbook *logbook)
{
    for (size_t i = 0; i < log->count; i++)
        if (!*log->entries[i].asset || strcmp(log->entries[i].asset, asset) == 0)
            logbook_add(logbook, &log->entries[i]);
    logbook_seal(logbook);
}

void event_log_clear(struct event_log *log)
{
    free(log->entries);
    *log = (struct event_log){0};
}
