/* GET /api/v1/cluster, and what its inbox has set aside. */
#include "daemon/cluster/cluster.h"

#include "base/number.h"
#include "daemon/cluster/layout.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"

enum {
    USUAL_LIMIT = 100,
    ENOUGH_BYTES = 8 * 1024 * 1024, /* for a page */
};

static bool check_cluster(struct errand *errand)
{
    return errand->service->cluster ||
           error_fail(&errand->error, ERROR_NOT_FOUND, "this daemon is in no cluster; see --nats");
}

bool route_show_cluster(struct errand *errand)
{
    struct cluster *cluster = errand->service->cluster;
    if (!check_cluster(errand))
        return false;
    struct head_count heads = members_count(cluster->members);
    return errand_answer(errand, json_pack("{ss sb sI sI so}", "node", cluster->home.name,
                                           "connected", heads.nodes > 0, "partitions",
                                           (json_int_t)cluster->settings->partitions, "vacant",
                                           (json_int_t)heads.vacant, "nodes",
                                           members_describe(cluster->members)));
}

bool route_list_rejected(struct errand *errand)
{
    struct page page;
    uint64_t after = 0;
    if (!check_cluster(errand) || !parameter_page(errand, USUAL_LIMIT, &page))
        return false;
    if (page.cursor && !number_parse_whole(span_of(page.cursor), 1, INT64_MAX - 1, &after))
        return parameter_refuse_cursor(errand);
    struct bus *bus = errand->service->cluster->bus;
    if (!bus_is_live(bus))
        return error_fail(&errand->error, ERROR_CLUSTER, "this node has yet to join its cluster");
    struct stream_reader reader = {layout_channel(bus, CHANNEL_REJECTED, 0), (int64_t)after + 1};
    char cursor[NUMBER_TEXT_SIZE] = "";
    bool is_read = true, has_more = false;
    pages_open(errand);
    while (!has_more && (is_read = jetstream_read(&reader, &errand->error)) && reader.count) {
        for (const struct stored *at = reader.batch; at < reader.batch + reader.count; at++) {
            if ((has_more = !page.limit || errand->reply.length > ENOUGH_BYTES))
                break;
            json_t *item = json_loadb(at->message.data.data, at->message.data.length, 0, NULL);
            text_format(cursor, sizeof cursor, "%lld", (long long)at->sequence);
            reader.next = at->sequence + 1;
            page.limit -= item != NULL;
            if (item)
                pages_add(errand, item, cursor, 0);
        }
    }
    pages_close(errand, has_more ? cursor : NULL);
    jetstream_reader_clear(&reader);
    return is_read;
}
