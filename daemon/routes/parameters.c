#include "daemon/routes/parameters.h"

#include <string.h>

#include "base/number.h"
#include "proto/json/document.h"
#include "proto/timestamp.h"

enum {
    MOST_BODY_BYTES = 64 * 1024,
    MOST_LIMIT_OVER_USUAL = 10,
};

const char *parameter_text(const struct errand *errand, const char *name)
{
    for (size_t i = errand->parameter_count; i-- > 0;)
        if (strcmp(errand->parameters[i].name, name) == 0)
            return errand->parameters[i].text;
    return NULL;
}

static bool add_scalar(struct errand *errand, const char *name, const char *key,
                       const json_t *value)
{
    if (json_is_array(value) || json_is_object(value))
        return error_fail(&errand->error, ERROR_USAGE, "%.60s must be a single value", name);
    char *dump = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    const char *text = json_is_string(value) ? json_string_value(value)
                       : json_is_null(value) ? ""
                                             : dump;
    char *whole = g_strconcat(key ? key : "", key ? "=" : "", text, NULL);
    errand_add_parameter(errand, name, whole);
    g_free(whole);
    free(dump);
    return true;
}

static bool add_member(struct errand *errand, const char *name, json_t *value, bool may_nest)
{
    if (!may_nest || !(json_is_array(value) || json_is_object(value)))
        return add_scalar(errand, name, NULL, value);
    bool sound = true;
    for (size_t i = 0; sound && i < json_array_size(value); i++)
        sound = add_scalar(errand, name, NULL, json_array_get(value, i));
    for (void *at = json_object_iter(value); sound && at; at = json_object_iter_next(value, at))
        sound = add_scalar(errand, name, json_object_iter_key(at), json_object_iter_value(at));
    return sound;
}

bool parameters_from_body(struct errand *errand, bool may_nest)
{
    struct span text = span_without_mark(buffer_span(&errand->body.text));
    if (!span_trim(text).length)
        return true;
    if (text.length > MOST_BODY_BYTES)
        return error_fail(&errand->error, ERROR_TOO_LARGE, "this body may be at most %d bytes",
                          MOST_BODY_BYTES);
    json_t *json = document_read(text, 1, &errand->error);
    bool sound = json && (json_is_object(json) || error_fail(&errand->error, ERROR_BAD_REQUEST,
                                                             "the body must be a JSON object"));
    for (void *at = json_object_iter(json); sound && at; at = json_object_iter_next(json, at))
        sound = add_member(errand, json_object_iter_key(at), json_object_iter_value(at), may_nest);
    json_decref(json);
    return sound;
}

bool parameters_read(struct errand *errand)
{
    return parameters_from_body(errand, false);
}

bool parameter_flag(struct errand *errand, const char *name, bool *value)
{
    const char *text = parameter_text(errand, name);
    if (!text)
        return true;
    *value = !*text || span_among(span_of(text), "true|1|yes");
    return *value || span_among(span_of(text), "false|0|no") ||
           error_fail(&errand->error, ERROR_USAGE, "%s must be true or false", name);
}

static double read_time(const char *text, bool is_end, const struct zone *zone)
{
    char copy[64];
    if (strlen(text) >= sizeof copy)
        return NAN;
    bool is_date = strlen(text) == sizeof "2024-03-01" - 1 && text[4] == '-';
    text_format(copy, sizeof copy, "%s%s", text, is_date ? "T00:00:00Z" : "");
    /* In a query, an offset's plus sign arrives as a space. */
    char *space = strrchr(copy, ' ');
    if (space && space > copy + sizeof "2024-03-01")
        *space = '+';
    double time = timestamp_read(span_of(copy));
    if (!field_is_possible(FIELD_TIME, time))
        return NAN;
    int64_t day = (int64_t)floor(time / SECONDS_IN_DAY);
    return !is_date ? round(time * 1000) / 1000
           : is_end ? zone_day_end(zone, day)
                    : zone_day_end(zone, day - 1) + TIME_TICK;
}

bool parameter_time(struct errand *errand, const char *name, bool is_end, double *time)
{
    const char *text = parameter_text(errand, name);
    if (!text || !*text)
        return true;
    *time = read_time(text, is_end, errand->monitor->zone);
    return !isnan(*time) ||
           error_fail(&errand->error, ERROR_USAGE,
                      "%s cannot be \"%.*s\": it must be RFC 3339 with an offset, Unix seconds or "
                      "a date, in the years 1900 to 2199",
                      name, SPAN_QUOTED(span_of(text)));
}

bool parameter_span(struct errand *errand, struct interval *span)
{
    *span = ALL_TIME;
    return parameter_time(errand, "from", false, &span->start) &&
           parameter_time(errand, "to", true, &span->end) &&
           (span->start <= span->end ||
            error_fail(&errand->error, ERROR_USAGE, "from is after to"));
}

bool parameter_page(struct errand *errand, size_t usual_limit, struct page *page)
{
    const char *text = parameter_text(errand, "limit"), *cursor = parameter_text(errand, "cursor");
    uint64_t limit = usual_limit, most = MOST_LIMIT_OVER_USUAL * usual_limit;
    bool sound = !text || number_read_whole("limit", text, 1, most, &limit, &errand->error);
    *page = (struct page){(size_t)limit, cursor && *cursor ? cursor : NULL};
    return sound;
}

bool parameter_order(struct errand *errand, struct page *page)
{
    const char *order = parameter_text(errand, "order");
    page->newest_first = order && strcmp(order, "newest") == 0;
    return !order || page->newest_first || strcmp(order, "oldest") == 0 ||
           error_fail(&errand->error, ERROR_USAGE, "order must be oldest or newest");
}

bool parameter_refuse_cursor(struct errand *errand)
{
    return error_fail(&errand->error, ERROR_USAGE, "cursor must be the `next` of an earlier page");
}

bool parameter_refuse_asset(struct errand *errand, const char *name)
{
    return error_fail(&errand->error, ERROR_NOT_FOUND, "asset \"%.*s\" has sent no readings",
                      SPAN_QUOTED(span_of(name)));
}

bool parameter_asset(struct errand *errand, struct stored_asset *asset, struct interval *span)
{
    return parameter_span(errand, span) &&
           (store_find_asset(errand->store, errand->subject, asset) ||
            parameter_refuse_asset(errand, errand->subject));
}
