/* An item is a line: its id, "!" for an anomaly or else a space, the asset, a tab and the JSON. */
#include "daemon/monitor/news.h"

#include <string.h>

#include "base/number.h"

void news_load(struct news *news, struct store *store)
{
    news->last_id = 0;
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        buffer_free(&news->lines[lane]);
        news->run[lane] = store_last_run(store, lane);
        if (news->run[lane].last_id > news->last_id)
            news->last_id = news->run[lane].last_id;
    }
}

void news_add(struct news *news, enum lane lane, const struct news_item *item)
{
    struct buffer *lines = &news->lines[lane];
    news->run[lane].through++;
    news->run[lane].count++;
    news->run[lane].last_id = ++news->last_id;
    char *at = buffer_reserve(lines, NUMBER_TEXT_SIZE + item->asset.length + item->json.length + 3);
    at = number_write_whole(at, (uint64_t)news->last_id);
    *at++ = item->is_anomaly ? '!' : ' ';
    at = mempcpy(at, item->asset.data, item->asset.length);
    *at++ = '\t';
    at = mempcpy(at, item->json.data, item->json.length);
    *at++ = '\n';
    lines->length = (size_t)(at - lines->data);
}

void news_save(struct news *news, struct store *store, size_t backlog)
{
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        news->run[lane].lines = buffer_span(&news->lines[lane]);
        if (news->lines[lane].length)
            store_add_run(store, lane, &news->run[lane], backlog);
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
