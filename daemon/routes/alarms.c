/* GET /api/v1/alarms, one of them, and POST /api/v1/alarms/{id}/ack */
#include "daemon/monitor/alarms.h"

#include "daemon/routes/parameters.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"

enum {
    USUAL_LIMIT = 1000
};

struct listing {
    struct errand *errand;
    size_t left;
    bool has_more;
    char last[ALARM_ID_SIZE];
};

static bool write_alarm(void *context, const struct stored_alarm *alarm)
{
    struct listing *listing = context;
    struct buffer *out = &listing->errand->reply;
    listing->has_more = !listing->left--;
    if (listing->has_more)
        return false;
    document_write(out, store_describe_alarm(listing->errand->store, alarm), DOCUMENT_FOR_PEOPLE);
    errand_end_item(listing->errand);
    memcpy(listing->last, alarm->id, sizeof listing->last);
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
        !parameter_span(errand, &filter.span) || !parameter_page(errand, USUAL_LIMIT, &page) ||
        !parameter_order(errand, &page))
        return false;
    if (page.cursor && !store_find_alarm(errand->store, page.cursor, &after))
        return parameter_refuse_cursor(errand);
    filter.only_ended = parameter_text(errand, "open") && !filter.only_open;
    filter.newest_first = page.newest_first;
    filter.after = page.cursor ? &after : NULL;
    struct listing listing = {errand, page.limit};
    errand_open_page(errand);
    store_each_alarm(errand->store, &filter, write_alarm, &listing);
    errand_close_page(errand, listing.has_more ? listing.last : NULL);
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
