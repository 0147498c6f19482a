/* How routes are answered for a whole cluster: whom to ask, and how to put the answers together. */
#include "daemon/cluster/deposits.h"
#include "daemon/routes/forward.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"

/* The first that succeeds. Failing that, any error says more than "not found". */
static bool ask_for_one(struct errand *errand, size_t whom)
{
    struct answers answers = forward_ask(errand, whom, false);
    const struct call *best = answers.calls;
    for (const struct call *call = best; call < answers.calls + answers.count; call++)
        if (!best->is_done && (call->is_done || best->error.code == ERROR_NOT_FOUND))
            best = call;
    struct span text = answers.texts[best - answers.calls];
    buffer_append(&errand->reply, text.data, text.length);
    errand->error = best->error;
    bool is_done = best->is_done;
    forward_clear(&answers);
    return is_done;
}

bool across_to_holder(struct errand *errand, const char *asset)
{
    return ask_for_one(errand, monitor_place_asset(span_of(asset), errand->monitor->shard_count));
}

bool across_asset(struct errand *errand)
{
    return across_to_holder(errand, errand->subject);
}

bool across_partitions(struct errand *errand)
{
    return ask_for_one(errand, EVERY_PARTITION);
}

bool across_nodes(struct errand *errand)
{
    return ask_for_one(errand, EVERY_NODE);
}

bool across_changes(struct errand *errand)
{
    return ask_for_one(errand, FIRST_PARTITION);
}

static bool merge(struct errand *errand, size_t whom, const struct page *page, bool is_ranked)
{
    struct answers answers = forward_ask(errand, whom, true);
    bool is_done = forward_check(errand, &answers);
    if (is_done)
        pages_merge(errand, answers.texts, answers.count, page, is_ranked);
    forward_clear(&answers);
    return is_done;
}

bool across_assets(struct errand *errand)
{
    struct page page;
    return parameter_page(errand, PAGES_USUAL_LIMIT, &page) &&
           merge(errand, EVERY_PARTITION, &page, true);
}

bool across_ranked_asset(struct errand *errand)
{
    return merge(errand, EVERY_PARTITION, NULL, true) &&
           (errand->reply.length || parameter_refuse_asset(errand, errand->subject));
}

bool across_alarms(struct errand *errand)
{
    const char *asset = parameter_text(errand, "asset");
    struct page page;
    if (asset && *asset)
        return across_to_holder(errand, asset);
    return parameter_page(errand, PAGES_USUAL_LIMIT, &page) && parameter_order(errand, &page) &&
           merge(errand, EVERY_PARTITION, &page, false);
}

bool across_jobs(struct errand *errand)
{
    struct page page;
    return parameter_page(errand, ROUTE_USUAL_JOBS, &page) &&
           merge(errand, EVERY_NODE, &page, false);
}

bool across_about(struct errand *errand)
{
    struct answers answers = forward_ask(errand, EVERY_PARTITION, false);
    struct overview overview = {0, NAN};
    for (size_t i = 0; i < answers.count; i++) {
        json_t *json = json_loadb(answers.texts[i].data, answers.texts[i].length, 0, NULL);
        double newest = NAN;
        document_read_time(json, "newest", &newest, &errand->error);
        overview.assets += json_integer_value(json_object_get(json, "assets"));
        overview.newest = fmax(overview.newest, newest);
        json_decref(json);
    }
    bool is_done = forward_check(errand, &answers) && route_answer_about(errand, &overview);
    forward_clear(&answers);
    return is_done;
}
