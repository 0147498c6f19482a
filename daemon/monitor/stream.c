#include "daemon/monitor/stream.h"

#include <string.h>
#include <sys/queue.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/number.h"

enum {
    HEARTBEAT_MS = 15000, /* well within the minute that proxies allow a quiet reply */
    FRAME_BYTES = NUMBER_TEXT_SIZE + 32,
};

static const struct span GREETING = SPAN(": connected\n\n"), HEARTBEAT = SPAN(":\n\n");
static const struct span GAP =
    SPAN("event: gap\ndata: {\"error\":\"some events after that id are no longer kept; fetch the "
         "alarms and readings instead\",\"code\":\"gap\"}\n\n");

struct event {
    int64_t id;
    size_t length;
    bool is_anomaly;
    uint8_t asset_length;
    char text[]; /* as it is sent, and then the asset */
};

/* Events are numbered by their place in the lane's whole history. */
struct backlog {
    struct event **events;
    int64_t first, end;
    int64_t lost_through; /* the id of the last one that is gone */
};

struct reader {
    LIST_ENTRY(reader) link;
    struct stream *stream;
    struct http_request *request;
    struct stream_filter filter;
    size_t asset_length;
    int64_t place[LANE_COUNT]; /* of the next event to send */
    size_t sent;               /* of that one */
    struct span aside;         /* to send before it */
    bool is_dropped;
};

struct stream {
    int64_t backlog;
    size_t reader_count, most_readers;
    struct backlog kept[LANE_COUNT];
    int64_t last_id, most_lead;
    LIST_HEAD(, reader) readers;
    uv_timer_t heartbeat;
    bool is_ending;
};

static struct event **slot(const struct stream *stream, int lane, int64_t place)
{
    return &stream->kept[lane].events[place % stream->backlog];
}

static void add_event(void *context, int lane, const struct news_item *item)
{
    struct stream *stream = context;
    struct backlog *kept = &stream->kept[lane];
    struct event **place = slot(stream, lane, kept->end++);
    if (*place) {
        kept->lost_through = MAX(kept->lost_through, (*place)->id);
        kept->first++;
        free(*place);
    }
    struct event *event = *place = memory_resize(
        NULL, 1, sizeof *event + FRAME_BYTES + item->json.length + item->asset.length);
    char *at = number_write_whole(stpcpy(event->text, "id: "), (uint64_t)item->id);
    at = stpcpy(at, lane == LANE_ALARMS ? "\nevent: alarm\ndata: " : "\nevent: verdict\ndata: ");
    at = stpcpy(mempcpy(at, item->json.data, item->json.length), "\n\n");
    memcpy(at, item->asset.data, item->asset.length);
    event->id = item->id;
    event->length = (size_t)(at - event->text);
    event->is_anomaly = item->is_anomaly;
    event->asset_length = (uint8_t)item->asset.length;
    stream->last_id = item->id > stream->last_id ? item->id : stream->last_id;
}

static void add_lines(struct stream *stream, int lane, struct span lines)
{
    for (struct news_item item; news_read(&lines, &item);)
        add_event(stream, lane, &item);
}

static bool is_wanted(const struct reader *reader, const struct event *event)
{
    return event->id > reader->filter.after &&
           (event->is_anomaly || !reader->filter.only_anomalies) &&
           (!reader->asset_length ||
            (event->asset_length == reader->asset_length &&
             memcmp(event->text + event->length, reader->filter.asset, reader->asset_length) == 0));
}

static int first_lane(const struct reader *reader)
{
    return reader->filter.only_alarms ? LANE_ALARMS : LANE_VERDICTS;
}

/* Skips what the reader does not want. Returns the lane of its next event, or -1. */
static int seek(struct reader *reader)
{
    const struct stream *stream = reader->stream;
    int next = -1;
    int64_t least_id = INT64_MAX;
    for (int lane = first_lane(reader); lane < LANE_COUNT; lane++) {
        int64_t *place = &reader->place[lane], end = stream->kept[lane].end;
        while (*place < end && !is_wanted(reader, *slot(stream, lane, *place)))
            ++*place;
        if (*place < end && (*slot(stream, lane, *place))->id < least_id) {
            least_id = (*slot(stream, lane, *place))->id;
            next = lane;
        }
    }
    return next;
}

static ssize_t read_events(void *context, char *out, size_t size)
{
    struct reader *reader = context;
    if (reader->is_dropped)
        return HTTP_END;
    size_t written = MIN(reader->aside.length, size);
    memcpy(out, reader->aside.data, written);
    reader->aside = (struct span){reader->aside.data + written, reader->aside.length - written};
    for (int lane; written < size && (lane = seek(reader)) >= 0;) {
        if (reader->stream->is_ending && !reader->sent)
            break;
        const struct event *event = *slot(reader->stream, lane, reader->place[lane]);
        size_t part = MIN(event->length - reader->sent, size - written);
        memcpy(out + written, event->text + reader->sent, part);
        written += part;
        reader->sent = (reader->sent + part) % event->length;
        reader->place[lane] += !reader->sent;
    }
    return !written && reader->stream->is_ending ? HTTP_END : (ssize_t)written;
}

static void drop(struct reader *reader)
{
    if (reader->is_dropped)
        return;
    reader->is_dropped = true;
    reader->stream->reader_count--;
    http_cut_off(reader->request);
}

static void release_reader(void *context)
{
    struct reader *reader = context;
    reader->stream->reader_count -= !reader->is_dropped;
    LIST_REMOVE(reader, link);
    free(reader);
}

static bool is_left_behind(const struct reader *reader)
{
    for (int lane = first_lane(reader); lane < LANE_COUNT; lane++)
        if (reader->place[lane] < reader->stream->kept[lane].first)
            return true;
    return false;
}

void stream_publish(struct stream *stream, const struct buffer lines[LANE_COUNT])
{
    int64_t before = stream->last_id;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        add_lines(stream, lane, buffer_span(&lines[lane]));
    if (stream->last_id == before)
        return;
    size_t reading = stream->reader_count;
    struct reader *reader;
    LIST_FOREACH(reader, &stream->readers, link)
    {
        if (reader->is_dropped || is_left_behind(reader))
            drop(reader);
        else if (seek(reader) >= 0)
            http_wake(reader->request);
    }
    if (stream->reader_count < reading)
        log_warning("stream readers dropped for falling %lld events behind: %zu",
                    (long long)stream->backlog, reading - stream->reader_count);
}

/* The library does not watch a connection that waits for events. */
static void drop_those_gone(struct stream *stream)
{
    struct reader *reader;
    LIST_FOREACH(reader, &stream->readers, link)
    {
        if (http_has_hung_up(reader->request))
            drop(reader);
    }
}

static void beat(uv_timer_t *timer)
{
    struct stream *stream = timer->data;
    drop_those_gone(stream);
    struct reader *reader;
    LIST_FOREACH(reader, &stream->readers, link)
    {
        if (!reader->sent && !reader->aside.length)
            reader->aside = HEARTBEAT;
        http_wake(reader->request);
    }
}

static int64_t place_after(const struct stream *stream, int lane, int64_t id)
{
    int64_t place = stream->kept[lane].first;
    for (int64_t past = stream->kept[lane].end; place < past;) {
        int64_t middle = (place + past) / 2;
        if ((*slot(stream, lane, middle))->id <= id)
            place = middle + 1;
        else
            past = middle;
    }
    return place;
}

bool stream_subscribe(struct stream *stream, struct http_request *request,
                      const struct stream_filter *filter, struct error *error)
{
    static const struct http_source source = {read_events, release_reader};
    if (stream->reader_count >= stream->most_readers)
        drop_those_gone(stream);
    if (stream->reader_count >= stream->most_readers)
        return error_fail(error, ERROR_BUSY, "the stream already has the %zu readers allowed",
                          stream->most_readers);
    struct reader *reader = memory_array(1, sizeof *reader);
    *reader = (struct reader){.stream = stream, request, *filter, strlen(filter->asset)};
    int64_t after = filter->after < 0 ? stream->last_id : filter->after;
    bool has_gap = after > stream->last_id + stream->most_lead; /* it is of another database */
    reader->filter.after = has_gap ? stream->last_id : after;
    for (int lane = first_lane(reader); lane < LANE_COUNT; lane++) {
        reader->place[lane] = place_after(stream, lane, after);
        has_gap |= after < stream->kept[lane].lost_through;
    }
    reader->aside = has_gap ? GAP : GREETING;
    LIST_INSERT_HEAD(&stream->readers, reader, link);
    stream->reader_count++;
    http_reply_events(request, &source, reader);
    return true;
}

void stream_load(struct stream *stream, struct store *store)
{
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        int64_t dropped_through = news_recall(store, (enum lane)lane, add_event, stream);
        stream->kept[lane].lost_through = MAX(stream->kept[lane].lost_through, dropped_through);
        stream->last_id = MAX(stream->last_id, dropped_through);
    }
}

void stream_allow_lead(struct stream *stream, int64_t ids)
{
    stream->most_lead = ids;
}

void stream_skip(struct stream *stream, int64_t id)
{
    for (int lane = 0; lane < LANE_COUNT; lane++)
        stream->kept[lane].lost_through = id;
    stream->last_id = id;
    struct reader *reader;
    LIST_FOREACH(reader, &stream->readers, link)
    {
        drop(reader);
    }
}

struct stream *stream_start(uv_loop_t *loop, const struct settings *settings)
{
    struct stream *stream = memory_array(1, sizeof *stream);
    stream->backlog = (int64_t)settings->stream_backlog;
    stream->most_readers = settings->max_streams;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        stream->kept[lane].events = memory_array(settings->stream_backlog, sizeof(struct event *));
    uv_timer_init(loop, &stream->heartbeat);
    stream->heartbeat.data = stream;
    uv_timer_start(&stream->heartbeat, beat, HEARTBEAT_MS, HEARTBEAT_MS);
    uv_unref((uv_handle_t *)&stream->heartbeat);
    return stream;
}

void stream_end(struct stream *stream)
{
    stream->is_ending = true;
    struct reader *reader;
    LIST_FOREACH(reader, &stream->readers, link)
    {
        /* One that is behind may never read again, and it can resume. */
        if (!reader->is_dropped && seek(reader) >= 0)
            drop(reader);
        http_wake(reader->request);
    }
}

void stream_stop(struct stream *stream)
{
    uv_close((uv_handle_t *)&stream->heartbeat, NULL);
    uv_run(stream->heartbeat.loop, UV_RUN_NOWAIT);
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        for (int64_t place = stream->kept[lane].first; place < stream->kept[lane].end; place++)
            free(*slot(stream, lane, place));
        free(stream->kept[lane].events);
    }
    free(stream);
}
