/* GET /api/v1/changes */
#include "base/number.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"

struct listing {
    json_t *items;
    size_t limit;
    bool has_more;
    char last[NUMBER_TEXT_SIZE];
};

static bool add_change(void *context, int64_t number, const struct change *change)
{
    struct listing *listing = context;
    listing->has_more = json_array_size(listing->items) == listing->limit;
    if (listing->has_more)
        return false;
    json_array_append_new(listing->items,
                          json_pack("{so ss ss ss ss ss?}", "time", document_time(change->time),
                                    "by", change->by, "address", change->address, "action",
                                    change->action, "subject", change->subject, "detail",
                                    *change->detail ? change->detail : NULL));
    text_format(listing->last, sizeof listing->last, "%lld", (long long)number);
    return true;
}

bool route_list_changes(struct errand *errand)
{
    struct page page;
    struct interval span;
    if (!parameter_span(errand, &span) || !parameter_page(errand, PAGES_USUAL_LIMIT, &page) ||
        !parameter_order(errand, &page))
        return false;
    uint64_t after = 0;
    if (page.cursor && !number_parse_whole(span_of(page.cursor), 1, INT64_MAX, &after))
        return parameter_refuse_cursor(errand);
    struct listing listing = {json_array(), page.limit};
    store_each_change(errand->store, span, (int64_t)after, page.newest_first, add_change, &listing);
    return pages_answer(errand, listing.items, listing.has_more ? listing.last : NULL);
}
