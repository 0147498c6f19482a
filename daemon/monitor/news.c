/*
 * An item is a line: its id, "!" for an anomaly or else a space, the asset, a tab and the JSON. A
 * verdict's text would double what a commit writes, so on disk its reading's time stands for it,
 * and the mark is for a correction.
 */
#include "daemon/monitor/news.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "proto/reading_write.h"
#include "proto/timestamp.h"

void news_clear(struct news *news)
{
    for (int lane = 0; lane < LANE_COUNT; lane++)
        buffer_free(&news->lines[lane]);
    buffer_free(&news->pointers);
    *news = (struct news){0};
}

void news_load(struct news *news, struct store *store)
{
    news_clear(news);
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        news->run[lane] = store_last_run(store, lane);
        news->last_id = MAX(news->last_id, news->run[lane].last_id);
    }
}

void news_write(struct buffer *lines, const struct news_item *item)
{
    char *at = buffer_reserve(lines, NUMBER_TEXT_SIZE + item->asset.length + item->json.length + 3);
    at = number_write_whole(at, (uint64_t)item->id);
    *at++ = item->is_anomaly ? '!' : ' ';
    at = mempcpy(at, item->asset.data, item->asset.length);
    *at++ = '\t';
    at = mempcpy(at, item->json.data, item->json.length);
    *at++ = '\n';
    lines->length = (size_t)(at - lines->data);
}

static void add(struct news *news, enum lane lane, struct news_item *item)
{
    news->run[lane].through++;
    news->run[lane].count++;
    item->id = news->run[lane].last_id = ++news->last_id;
    news_write(&news->lines[lane], item);
}

void news_add_alarm(struct news *news, struct news_item item)
{
    add(news, LANE_ALARMS, &item);
}

void news_add_verdict(struct news *news, struct news_item item, double time, bool is_correction)
{
    add(news, LANE_VERDICTS, &item);
    item.is_anomaly = is_correction;
    char text[TIMESTAMP_TEXT_SIZE];
    item.json = (struct span){text, (size_t)(timestamp_write(text, time) - text)};
    news_write(&news->pointers, &item);
}

void news_save(struct news *news, struct store *store, size_t backlog)
{
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        struct stored_run *run = &news->run[lane];
        run->lines = buffer_span(lane == LANE_VERDICTS ? &news->pointers : &news->lines[lane]);
        if (run->count)
            store_add_run(store, lane, run, backlog);
        run->count = 0;
    }
    news->pointers.length = 0;
}

void news_divert(struct news *news, struct buffer lines[LANE_COUNT])
{
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        lines[lane] = news->lines[lane];
        news->lines[lane] = (struct buffer){0};
        news->run[lane].count = 0;
    }
}

bool news_read(struct span *lines, struct news_item *item)
{
    const char *at = lines->data, *end = memchr(at, '\n', lines->length);
    const char *tab = end ? memchr(at, '\t', (size_t)(end - at)) : NULL;
    if (!tab)
        return false;
    *lines = (struct span){end + 1, lines->length - (size_t)(end + 1 - at)};
    for (item->id = 0; text_is_digit(*at); at++)
        item->id = item->id * 10 + (*at - '0');
    item->is_anomaly = *at == '!';
    at += at < tab;
    item->asset = (struct span){at, (size_t)(tab - at)};
    item->json = (struct span){tab + 1, (size_t)(end - tab - 1)};
    return true;
}

struct recital {
    struct store *store;
    void (*visit)(void *context, int lane, const struct news_item *item);
    void *context;
    GHashTable *ids; /* of the assets, by name */
    struct buffer json;
    int64_t dropped_through;
    bool has_begun;
};

static void note_id(void *ids, const struct stored_asset *asset)
{
    g_hash_table_insert(ids, g_strdup(asset->name), memory_copy(&asset->id, sizeof asset->id));
}

static void recite_verdict(struct recital *recital, struct news_item *item)
{
    char *name = g_strndup(item->asset.data, item->asset.length);
    const int64_t *id = g_hash_table_lookup(recital->ids, name);
    struct stored_reading reading;
    double time;
    bool is_found = id && timestamp_parse(item->json, &time) &&
                    store_find_reading(recital->store, *id, time, &reading);
    if (!is_found) {
        recital->dropped_through = item->id;
    } else if (item->is_anomaly == (reading.verdict.arrival == ARRIVAL_CORRECTED)) {
        recital->json.length = 0;
        reading_write_verdict(&recital->json, name, time, &reading.verdict);
        item->json = (struct span){recital->json.data, recital->json.length - 1};
        item->is_anomaly = reading.verdict.status == STATUS_ANOMALY;
        recital->visit(recital->context, LANE_VERDICTS, item);
    }
    g_free(name);
}

static void recite_run(void *context, int lane, const struct stored_run *run)
{
    struct recital *recital = context;
    struct span lines = run->lines;
    for (struct news_item item; news_read(&lines, &item); recital->has_begun = true) {
        if (!recital->has_begun && run->through > run->count)
            recital->dropped_through = item.id - 1;
        if (lane == LANE_ALARMS)
            recital->visit(recital->context, lane, &item);
        else
            recite_verdict(recital, &item);
    }
}

int64_t news_recall(struct store *store, enum lane lane,
                    void (*visit)(void *context, int lane, const struct news_item *item),
                    void *context)
{
    struct recital recital = {store, visit, context,
                              g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free)};
    if (lane == LANE_VERDICTS)
        store_each_asset(store, note_id, recital.ids);
    store_each_run(store, (int)lane, recite_run, &recital);
    g_hash_table_destroy(recital.ids);
    buffer_free(&recital.json);
    return recital.dropped_through;
}
