/* POST /api/v1/events */
#include "base/memory.h"
#include "daemon/cluster/deposits.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"
#include "proto/json/json_forms.h"
#include "proto/json/scanner.h"
#include "proto/table/event_log.h"

enum {
    MOST_BYTES = 8 * 1024 * 1024,
    MOST_ENTRIES = 100000,
    MOST_REJECTIONS_LISTED = 100,
};

struct plan {
    size_t count;
    struct log_entry entries[];
};

struct intake {
    const struct body_limits *limits;
    struct event_log log;
    size_t rejected;
    json_t *rejections;
};

static void reject(struct intake *intake, const struct error *error)
{
    size_t index = intake->log.count + intake->rejected;
    if (intake->rejected++ < MOST_REJECTIONS_LISTED)
        json_array_append_new(intake->rejections, json_pack("{sI ss}", "index", (json_int_t)index,
                                                            "error", error->message));
}

static void take_entry(struct intake *intake, const json_t *json)
{
    struct event_log *log = &intake->log;
    struct log_entry entry;
    struct error error;
    if (!log_entry_from_json(json, &entry, &error)) {
        reject(intake, &error);
    } else if (log->count <= MOST_ENTRIES) {
        log->entries = memory_grow(log->entries, log->count, sizeof entry);
        log->entries[log->count++] = entry;
    }
}

/* One entry at a time, as a tree takes a hundred times the memory of its text. */
static void take_text(struct intake *intake, struct span text, size_t line)
{
    struct error error;
    json_t *json = NULL;
    if (text.length > intake->limits->reading_bytes)
        error_set(&error, ERROR_TOO_LARGE, "an entry may be at most %zu bytes",
                  intake->limits->reading_bytes);
    else
        json = document_read(text, line, &error);
    if (json)
        take_entry(intake, json);
    else
        reject(intake, &error);
    json_decref(json);
}

static void take_lines(struct intake *intake, struct cursor cursor)
{
    while (cursor.at < cursor.end) {
        size_t number = cursor.line;
        struct span line = json_next_line(&cursor);
        if (span_trim(line).length)
            take_text(intake, line, number);
    }
}

static bool take_document(struct intake *intake, struct span text, struct error *error)
{
    struct scanner scanner = {text.data, text.data + text.length, intake->limits->depth};
    bool is_array = scanner_take(&scanner, '['), sound = true;
    for (bool more = !is_array || !scanner_take(&scanner, ']'); sound && more;) {
        const char *start = scanner.at;
        sound = scanner_value(&scanner, 0, &(struct token){0});
        if (sound)
            take_text(intake, (struct span){start, (size_t)(scanner.at - start)}, 1);
        more = false;
        sound = sound && (!is_array || scanner_separator(&scanner, ']', &more));
    }
    sound = sound && (scanner_is_done(&scanner) || scanner_fail(&scanner, "text after the end"));
    if (!sound)
        scanner_report(&scanner, text.data, 1, error);
    return sound;
}

static bool take_table(struct errand *errand, struct event_log *log)
{
    struct table_options options;
    table_options_start(&options);
    for (size_t i = 0; i < errand->parameter_count; i++)
        if (!table_options_set(&options, errand->parameters[i].name, errand->parameters[i].text,
                               &errand->error))
            return false;
    struct source *source = source_of_bytes(&errand->body.text, MAX_LOG_BYTES, &errand->error);
    bool is_read = source && event_log_read(log, source, &options, &errand->error);
    source_close(source);
    if (!is_read)
        return false;
    for (struct log_entry *entry = log->entries; entry < log->entries + log->count; entry++) {
        if (!*entry->asset && !*options.asset)
            return error_fail(&errand->error, ERROR_BAD_TABLE,
                              "an entry names no asset; add an asset column, or ?asset=");
        if (!*entry->asset)
            memcpy(entry->asset, options.asset, sizeof entry->asset);
    }
    return true;
}

static bool take_body(struct errand *errand, struct intake *intake)
{
    struct body *body = &errand->body;
    struct span text = span_without_mark(buffer_span(&body->text));
    if (text.length > MOST_BYTES)
        return error_fail(&errand->error, ERROR_TOO_LARGE,
                          "a body of log entries may be at most %d bytes; send it in parts",
                          MOST_BYTES);
    if (!span_trim(text).length)
        return error_fail(&errand->error, ERROR_BAD_REQUEST, "the body is empty; send log entries");
    struct cursor whole = {text.data, text.data + text.length, 1};
    enum body_form form =
        body->form == BODY_UNKNOWN ? json_guess_form(whole, &body->limits, true) : body->form;
    if (form == BODY_CSV)
        return take_table(errand, &intake->log);
    if (form != BODY_NDJSON)
        return take_document(intake, text, &errand->error);
    take_lines(intake, whole);
    return true;
}

static bool check(const struct intake *intake, struct error *error)
{
    if (intake->log.count > MOST_ENTRIES)
        return error_fail(error, ERROR_TOO_LARGE, "send at most %d log entries at once",
                          MOST_ENTRIES);
    const json_t *first = json_array_get(intake->rejections, 0);
    return intake->log.count || !first ||
           error_fail(error, ERROR_REJECTED, "%s%s",
                      intake->rejected > 1 ? "every entry is rejected; the first because " : "",
                      json_string_value(json_object_get(first, "error")));
}

bool route_read_entries(struct errand *errand)
{
    struct intake intake = {&errand->body.limits, .rejections = json_array()};
    bool sound = take_body(errand, &intake) && check(&intake, &errand->error);
    if (sound) {
        errand->plan_bytes = sizeof(struct plan) + intake.log.count * sizeof(struct log_entry);
        struct plan *plan = errand->plan = memory_array(1, errand->plan_bytes);
        for (; plan->count < intake.log.count; plan->count++)
            plan->entries[plan->count] = intake.log.entries[plan->count];
        errand_answer(errand, json_pack("{sI sI sO}", "stored", (json_int_t)plan->count, "rejected",
                                        (json_int_t)intake.rejected, "errors", intake.rejections));
    }
    json_decref(intake.rejections);
    event_log_clear(&intake.log);
    return sound;
}

bool route_store_entries(struct errand *errand)
{
    const struct plan *plan = errand->plan;
    for (size_t i = 0; i < plan->count; i++)
        ledger_put_entry(errand->ledger, &plan->entries[i]);
    return true;
}

bool across_entries(struct errand *errand)
{
    if (!route_read_entries(errand))
        return false;
    const struct plan *plan = errand->plan;
    return deposits_store_entries(errand->service->cluster, plan->entries, plan->count,
                                  &errand->error);
}
