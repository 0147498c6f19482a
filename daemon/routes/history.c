/* GET /api/v1/assets/{asset}/readings and /losses */
#include "base/number.h"
#include "daemon/monitor/recall.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"
#include "proto/json/totals_json.h"
#include "proto/reading_write.h"
#include "proto/timestamp.h"

struct listing {
    struct errand *errand;
    size_t left;
    char next[TIMESTAMP_TEXT_SIZE + 1]; /* where the next page starts, if there is one */
};

static bool write_reading(void *context, const struct stored_reading *reading)
{
    struct listing *listing = context;
    struct buffer *out = &listing->errand->reply;
    if (!listing->left--) {
        *timestamp_write(listing->next, reading->stretch.row_time) = '\0';
        return false;
    }
    reading_write_judged(out, listing->errand->subject, &reading->values, &reading->verdict);
    pages_end_item(listing->errand);
    return true;
}

bool route_list_readings(struct errand *errand)
{
    struct stored_asset asset;
    struct interval span;
    struct page page;
    if (!parameter_asset(errand, &asset, &span) ||
        !parameter_page(errand, PAGES_USUAL_LIMIT, &page) || !parameter_order(errand, &page))
        return false;
    double cursor = NAN;
    if (page.cursor && !timestamp_parse(span_of(page.cursor), &cursor))
        return parameter_refuse_cursor(errand);
    if (page.newest_first)
        span.end = fmin(span.end, cursor);
    else
        span.start = fmax(span.start, cursor);
    struct listing listing = {errand, page.limit};
    pages_open(errand);
    store_each_reading(errand->store, asset.id, span, page.newest_first, write_reading, &listing);
    pages_close(errand, *listing.next ? listing.next : NULL);
    return true;
}

struct losses {
    struct page page;
    struct totals sum;
    json_t *days, *events;
    char next[TIMESTAMP_DATE_SIZE];
    struct logbook logbook;
};

static void add_day(void *context, int64_t day, const struct totals *totals)
{
    struct losses *losses = context;
    totals_add(&losses->sum, totals, 1);
    char date[TIMESTAMP_DATE_SIZE];
    timestamp_write_date(date, day);
    if (*losses->next || (losses->page.cursor && strcmp(date, losses->page.cursor) < 0))
        return;
    if (json_array_size(losses->days) == losses->page.limit) {
        memcpy(losses->next, date, sizeof date);
        return;
    }
    json_array_append_new(losses->days, totals_to_json_of_day(totals, day));
}

static void add_to_event(void *context, const struct stretch *stretch)
{
    struct losses *losses = context;
    const struct log_entry *entry;
    struct interval span = {stretch->row_time - stretch->seconds, stretch->row_time};
    if (!cause_loses_energy(stretch->cause) || !logbook_find(&losses->logbook, span, &entry, 1))
        return;
    struct totals totals = totals_of(stretch);
    double before = json_real_value(json_object_get(losses->events, entry->code));
    json_object_set_new(losses->events, entry->code,
                        document_number(before + totals_lost_kwh(&totals)));
}

/* Entries may come late, so this is worked out from the readings each time. */
static void add_events(struct store *store, const struct stored_asset *asset, struct interval span,
                       struct losses *losses)
{
    struct logbook *logbook = &losses->logbook;
    store_get_logbook(store, asset->name, (struct interval){span.start - SECONDS_IN_DAY, span.end},
                      logbook);
    if (logbook->count) {
        span.start = fmax(span.start, logbook->entries[0].when.start);
        span.end = fmin(span.end, logbook->reach[logbook->count - 1] + SECONDS_IN_DAY);
        store_each_stretch(store, asset->id, span, add_to_event, losses);
    }
    logbook_clear(logbook);
    json_t *events = losses->events;
    for (void *at = json_object_iter(events); at; at = json_object_iter_next(events, at))
        json_object_iter_set_new(events, at,
                                 document_rounded(json_real_value(json_object_iter_value(at)), 3));
}

bool route_list_losses(struct errand *errand)
{
    struct stored_asset asset;
    struct interval span;
    struct losses losses = {0};
    if (!parameter_asset(errand, &asset, &span) ||
        !parameter_page(errand, PAGES_USUAL_LIMIT, &losses.page))
        return false;
    if (losses.page.cursor && !g_pattern_match_simple("\?\?\?\?-\?\?-\?\?", losses.page.cursor))
        return parameter_refuse_cursor(errand);
    losses.days = json_array();
    losses.events = json_object();
    recall_days(errand->store, errand->monitor->zone, &asset, span, add_day, &losses);
    add_events(errand->store, &asset, span, &losses);
    json_t *json =
        json_pack("{ss ss}", "asset", asset.name, "timezone", errand->service->settings->timezone);
    json_object_update_new(json, totals_to_json(&losses.sum));
    json_object_update_new(json, json_pack("{so so ss?}", "by_event", losses.events, "items",
                                           losses.days, "next", *losses.next ? losses.next : NULL));
    return errand_answer(errand, json);
}
