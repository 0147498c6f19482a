/* GET /api/v1/alarms, one of them, and POST /api/v1/alarms/{id}/ack */
#include "daemon/monitor/alarms.h"

#include "base/number.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"

/* A cursor is when the alarm was raised, in digits enough for any time; its asset; and its id. */
enum {
    TIME_DIGITS = 16
};

static const int64_t EARLIEST_MS = -1000000000000000;

struct listing {
    struct errand *errand;
    size_t left;
    bool has_more;
    char last[CURSOR_SIZE];
};

static void write_cursor(char cursor[CURSOR_SIZE], const struct stored_alarm *alarm)
{
    g_snprintf(cursor, CURSOR_SIZE, "%0*lld", TIME_DIGITS,
               llround(alarm->alarm.raised * 1000) - EARLIEST_MS);
    g_snprintf(pages_write_name(cursor + TIME_DIGITS, alarm->asset), 1 + ALARM_ID_SIZE, "-%s",
               alarm->id);
}

static bool read_cursor(const char *cursor, struct stored_alarm *alarm)
{
    const char *dash = strchr(cursor, '-');
    struct span rest = {cursor, dash ? (size_t)(dash - cursor) : 0}, digits;
    uint64_t time;
    if (!dash || !span_take(&rest, TIME_DIGITS, &digits) ||
        !number_parse_whole(digits, 0, INT64_MAX, &time))
        return false;
    alarm->alarm.raised = (double)((int64_t)time + EARLIEST_MS) / 1000;
    return pages_read_name(rest, alarm->asset) &&
           g_strlcpy(alarm->id, dash + 1, sizeof alarm->id) == sizeof alarm->id - 1;
}

static bool write_alarm(void *context, const struct stored_alarm *alarm)
{
    struct listing *listing = context;
    listing->has_more = !listing->left--;
    if (listing->has_more)
        return false;
    write_cursor(listing->last, alarm);
    pages_add(listing->errand, store_describe_alarm(listing->errand->store, alarm), listing->last,
              0);
    return true;
}

static bool read_cause(struct errand *errand, enum cause *cause)
{
    const char *name = parameter_text(errand, "cause");
    *cause = verdict_find_name(cause_names, CAUSE_COUNT, span_of(name ? name : ""));
    if (*cause < CAUSE_COUNT)
        return true;
    char known[256] = "";
    for (enum cause each = CAUSE_STOP; each < CAUSE_OUTLIER; each++)
        text_list_add(known, sizeof known, "%s", cause_names[each].data);
    return error_fail(&errand->error, ERROR_USAGE, "cause must be one of %s, silent", known);
}

bool route_list_alarms(struct errand *errand)
{
    const char *asset = parameter_text(errand, "asset");
    struct alarm_filter filter = {asset && *asset ? asset : NULL};
    struct page page;
    struct stored_alarm after;
    if (!read_cause(errand, &filter.cause) || !parameter_flag(errand, "open", &filter.only_open) ||
        !parameter_span(errand, &filter.span) ||
        !parameter_page(errand, PAGES_USUAL_LIMIT, &page) || !parameter_order(errand, &page))
        return false;
    if (page.cursor && !read_cursor(page.cursor, &after))
        return parameter_refuse_cursor(errand);
    filter.only_ended = parameter_text(errand, "open") && !filter.only_open;
    filter.newest_first = page.newest_first;
    filter.after = page.cursor ? &after : NULL;
    struct listing listing = {errand, page.limit};
    pages_open(errand);
    store_each_alarm(errand->store, &filter, write_alarm, &listing);
    pages_close(errand, listing.has_more ? listing.last : NULL);
    return true;
}

static bool answer(struct errand *errand, json_t *alarm)
{
    return alarm ? errand_answer(errand, alarm)
                 : error_fail(&errand->error, ERROR_NOT_FOUND, "there is no alarm \"%.*s\"",
                              SPAN_QUOTED(span_of(errand->subject)));
}

bool route_show_alarm(struct errand *errand)
{
    struct stored_alarm alarm;
    bool is_found = store_find_alarm(errand->store, errand->subject, &alarm);
    return answer(errand, is_found ? store_describe_alarm(errand->store, &alarm) : NULL);
}

bool route_acknowledge(struct errand *errand)
{
    const char *note = parameter_text(errand, "note");
    if (note && (strlen(note) > MAX_NOTE_BYTES || !g_utf8_validate(note, -1, NULL)))
        return error_fail(&errand->error, ERROR_USAGE, "note must be UTF-8 of at most %d bytes",
                          MAX_NOTE_BYTES);
    errand_record(errand, "acknowledge", errand->subject, "%s", note ? note : "");
    return answer(
        errand, alarms_acknowledge(errand->ledger, errand->subject, note ? note : "", errand->by));
}
