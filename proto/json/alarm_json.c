#include "proto/json/alarm_json.h"

#include <glib.h>
#include <string.h>

#include "proto/json/document.h"
#include "proto/table/event_log.h"

enum {
    MOST_ENTRIES = 10
};

void alarm_id(const char *asset, const struct alarm *alarm, char id[ALARM_ID_SIZE])
{
    char *key = g_strdup_printf("%s\n%s\n%lld", asset, cause_names[alarm->cause].data,
                                llround(alarm->raised * 1000));
    char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key, -1);
    g_strlcpy(id, hash, ALARM_ID_SIZE);
    g_free(hash);
    g_free(key);
}

/* Its first reading's period began before `start`. */
struct interval alarm_span(const struct alarm *alarm)
{
    bool is_silent = alarm->cause == CAUSE_SILENT;
    return (struct interval){alarm->start - (is_silent ? 0 : SCADA_PERIOD),
                             is_silent && alarm->is_open ? INFINITY : alarm->last};
}

static const char *text_or_null(const char *text)
{
    return *text ? text : NULL;
}

json_t *log_entry_to_json(const struct log_entry *entry)
{
    return json_pack("{ss ss* ss* ss* so so}", "code", entry->code, "name",
                     text_or_null(entry->name), "class", text_or_null(entry->class), "level",
                     text_or_null(entry->level), "start", document_time(entry->when.start), "end",
                     document_time(entry->has_end ? entry->when.end : NAN));
}

json_t *alarm_to_json(const char *asset, const struct alarm *alarm, const struct logbook *logbook)
{
    char id[ALARM_ID_SIZE];
    alarm_id(asset, alarm, id);
    const char *sensor =
        alarm->cause == CAUSE_SENSOR_FAULT ? fields[alarm->sensor].name.data : NULL;
    json_t *json = json_pack("{ss ss ss ss* so so so sI so sn}", "id", id, "asset", asset, "cause",
                             cause_names[alarm->cause].data, "sensor", sensor, "start",
                             document_time(alarm->start), "raised", document_time(alarm->raised),
                             "end", document_time(alarm->is_open ? NAN : alarm->last), "readings",
                             (json_int_t)alarm->readings, "lost_kwh",
                             document_rounded(alarm->lost_kwh, 3), "acknowledged");
    const struct log_entry *found[MOST_ENTRIES];
    size_t count = logbook_find(logbook, alarm_span(alarm), found, MOST_ENTRIES);
    if (!count)
        return json;
    json_t *entries = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(entries, log_entry_to_json(found[i]));
    json_object_update_new(json, json_pack("{ss so}", "event", found[0]->code, "events", entries));
    return json;
}

/* A whole number is taken as its digits. */
static bool read_text(const json_t *json, const char *key, char *out, size_t size,
                      struct error *error)
{
    const json_t *value = json_object_get(json, key);
    struct span text = {json_string_value(value), json_string_length(value)};
    if (json_is_integer(value))
        text_format(out, size, "%lld", json_integer_value(value));
    else if (json_is_string(value) && text.length < size && text_is_printable(text))
        memcpy(out, text.data, text.length + 1);
    else if (value && !json_is_null(value))
        return error_fail(error, ERROR_REJECTED,
                          "%s must be text of at most %zu bytes, with no control characters", key,
                          size - 1);
    return true;
}

/* As in a CSV log, what only describes an entry is cut and made printable rather than refused. */
static bool read_description(const json_t *json, const char *key, char *out, size_t size,
                             struct error *error)
{
    const char *text = json_string_value(json_object_get(json, key));
    if (text)
        text_format(out, size, "%s", text);
    return text || read_text(json, key, out, size, error);
}

bool log_entry_from_json(const json_t *json, struct log_entry *entry, struct error *error)
{
    *entry = (struct log_entry){0};
    if (!json_is_object(json))
        return error_fail(error, ERROR_REJECTED, "an entry must be a JSON object");
    if (!read_text(json, "asset", entry->asset, sizeof entry->asset, error) ||
        !read_text(json, "code", entry->code, sizeof entry->code, error) ||
        !read_description(json, "name", entry->name, sizeof entry->name, error) ||
        !read_description(json, "class", entry->class, sizeof entry->class, error) ||
        !read_description(json, "level", entry->level, sizeof entry->level, error) ||
        !document_read_time(json, "start", &entry->when.start, error) ||
        !document_read_time(json, "end", &entry->when.end, error))
        return false;
    if (!*entry->asset || isnan(entry->when.start))
        return error_fail(error, ERROR_REJECTED, "%s is missing",
                          *entry->asset ? "start" : "asset");
    if (entry->when.end < entry->when.start)
        return error_fail(error, ERROR_REJECTED, "end is before start");
    event_log_complete(entry);
    return true;
}
