#include "proto/table/event_log.h"

#include <string.h>

#include "base/memory.h"
#include "proto/table/encoding.h"
#include "proto/table/timeline.h"

enum role {
    ROLE_START,
    ROLE_END,
    ROLE_CLASS,
    ROLE_LEVEL,
    ROLE_ASSET,
    ROLE_CODE,
    ROLE_NAME,
    ROLES
};

/* Headers and words are compared as lower-case letters and digits. */
static const struct {
    const char *name, *headers;
} roles[ROLES] = {
    [ROLE_START] = {"start", "start|timestampstart|starttime|startdate|begin|from|iniciaem|inicio"},
    [ROLE_END] = {"end", "end|timestampend|endtime|enddate|until|to|finalizaem|fim"},
    [ROLE_CLASS] = {"class", "class|classification|classificacao|classe|category|ieccategory|type"},
    [ROLE_LEVEL] = {"level", "level|nivel|status|severity"},
    [ROLE_ASSET] = {"asset", "asset|aerogerador"},
    [ROLE_CODE] = {"code", "code|codigo|eventcode|statuscode|alarmcode|errorcode"},
    [ROLE_NAME] = {"name", "name|nome|message|description|descricao|event|evento|text"},
};

static const char PAPER_CLASSES[] = "manufacturer|owner|utility|environmental";
static const char ABNORMAL_WORDS[] = "stop|stopped|curtailment|curtailed|derating|derated|error|"
                                     "fault|alarm|trip|maintenance|forcedoutage|partialperformance";
static const char NORMAL_WORDS[] = "normal|normaloperation|fullperformance|ok|info|information|"
                                   "operacaonormal|run|running|production|"
                                   "informational|warn|warning|communication";

struct reader {
    struct column column[ROLES];
    struct header headers[2]; /* whose times are the start and the end */
    struct timeline timelines[2];
};

/* Returns whether the record names a start and an end. */
static bool take_titles(struct reader *reader, const struct record *record)
{
    memset(reader->column, 0, sizeof reader->column);
    for (size_t i = record->filled < CSV_MAX_COLUMNS ? record->filled : CSV_MAX_COLUMNS; i-- > 0;) {
        char key[MAX_HEADER_BYTES + 1];
        struct span note = header_key(record->cell[i], key);
        for (enum role role = 0; role < ROLES; role++)
            if (span_among(span_of(key), roles[role].headers) ||
                (role == ROLE_ASSET && span_among(span_of(key), fields[FIELD_ASSET].headers)))
                reader->column[role] = (struct column){true, i, record->cell[i], note};
    }
    return reader->column[ROLE_START].found && reader->column[ROLE_END].found;
}

static bool find_header(struct reader *reader, struct span text, struct error *error)
{
    struct record record;
    for (const char *delimiter = HEADER_DELIMITERS; *delimiter; delimiter++) {
        struct cursor cursor = {text.data, text.data + text.length, 1};
        for (int i = 0; i < HEADER_LINES_SEARCHED && csv_next(&cursor, *delimiter, &record); i++) {
            if (!take_titles(reader, &record))
                continue;
            for (enum role role = ROLE_START; role <= ROLE_END; role++) {
                struct header *header = &reader->headers[role];
                *header = (struct header){*delimiter, record.filled, .rows = cursor};
                header->column[FIELD_TIME] = reader->column[role];
                header->column[FIELD_ASSET] = reader->column[ROLE_ASSET];
            }
            return true;
        }
    }
    return error_fail(error, ERROR_BAD_TABLE,
                      "no header has both a \"start\" and an \"end\" column, as an event log must");
}

static struct span cell_of(const struct reader *reader, const struct record *record, enum role role)
{
    const struct column *column = &reader->column[role];
    return column->found && column->index < record->count ? record->cell[column->index]
                                                          : span_of("");
}

/* The paper's classes come first, as it keeps their warnings too. An unknown kind is abnormal. */
static bool is_abnormal(const struct log_entry *entry)
{
    char class[MAX_HEADER_BYTES + 1], level[MAX_HEADER_BYTES + 1];
    header_key(span_of(entry->class), class);
    header_key(span_of(entry->level), level);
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

static bool read_entry(const struct reader *reader, const struct record *record,
                       struct log_entry *entry, struct error *error)
{
    *entry = (struct log_entry){0};
    copy_cell(cell_of(reader, record, ROLE_CODE), entry->code, sizeof entry->code);
    copy_cell(cell_of(reader, record, ROLE_NAME), entry->name, sizeof entry->name);
    copy_cell(cell_of(reader, record, ROLE_CLASS), entry->class, sizeof entry->class);
    copy_cell(cell_of(reader, record, ROLE_LEVEL), entry->level, sizeof entry->level);
    if (record->filled > reader->headers->width || record->count < reader->headers->width)
        return error_fail(error, ERROR_BAD_TABLE, "it has %zu cells, but the header has %zu",
                          record->count, reader->headers->width);
    char space[MAX_LABEL_BYTES + 1];
    struct span asset = csv_text(cell_of(reader, record, ROLE_ASSET), space, sizeof space);
    if (asset.length && asset_name_fault(asset))
        return error_fail(error, ERROR_BAD_TABLE, "the asset %s", asset_name_fault(asset));
    memcpy(entry->asset, asset.data, asset.length);
    double *times[] = {&entry->when.start, &entry->when.end};
    for (enum role role = ROLE_START; role <= ROLE_END; role++)
        if (!timeline_read(&reader->timelines[role], &reader->headers[role], record, times[role],
                           error))
            return false;
    if (isnan(entry->when.start))
        return error_fail(error, ERROR_BAD_TABLE, "the entry has no start");
    event_log_complete(entry);
    return !(entry->when.end < entry->when.start) ||
           error_fail(error, ERROR_BAD_TABLE, "the entry ends before it starts");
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

static bool read_entries(struct event_log *log, const struct reader *reader, struct error *error)
{
    struct record record;
    for (struct cursor rows = reader->headers->rows;
         header_next_row(reader->headers, &rows, &record);) {
        log->entries = memory_grow(log->entries, log->count, sizeof *log->entries);
        if (!read_entry(reader, &record, &log->entries[log->count++], error)) {
            error_prefix(error, "line %zu: ", record.line);
            return false;
        }
    }
    if (log->count)
        close_open_entries(log);
    log->columns[0] = '\0';
    for (enum role role = 0; role < ROLES; role++)
        if (reader->column[role].found)
            text_list_add(log->columns, sizeof log->columns, "%s from \"%.*s\"", roles[role].name,
                          SPAN_QUOTED(reader->column[role].title));
    return true;
}

/* The `leader`'s dates settle the order of day and month for both columns. */
static bool settle_times(struct reader *reader, enum role leader,
                         const struct table_options *options, struct error *error)
{
    enum date_order order = options->date_order;
    for (size_t turn = 0; turn < 2; turn++) {
        struct timeline *timeline = &reader->timelines[(leader + turn) % 2];
        timeline_clear(timeline);
        if (!timeline_settle(timeline, &reader->headers[(leader + turn) % 2], options->timezone,
                             order, error))
            return false;
        order = timeline->order;
    }
    return true;
}

bool event_log_read(struct event_log *log, struct buffer *text, const struct table_options *options,
                    struct error *error)
{
    struct reader reader = {0};
    const char *encoding;
    bool sound = encoding_to_utf8(text, &encoding, error) &&
                 find_header(&reader, span_without_mark(buffer_span(text)), error) &&
                 (settle_times(&reader, ROLE_START, options, error) ||
                  settle_times(&reader, ROLE_END, options, error)) &&
                 read_entries(log, &reader, error);
    timeline_clear(&reader.timelines[ROLE_START]);
    timeline_clear(&reader.timelines[ROLE_END]);
    return sound;
}

void event_log_clear(struct event_log *log)
{
    free(log->entries);
    *log = (struct event_log){0};
}
