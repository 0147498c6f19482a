/* Server-sent events, from one backlog that all readers share. For the loop's thread. */
#pragma once

#include "daemon/http/request.h"
#include "daemon/monitor/news.h"

struct stream;

struct stream_filter {
    char asset[MAX_ASSET_BYTES + 1]; /* empty for all */
    bool only_anomalies, only_alarms;
    int64_t after; /* the last id that the reader has, or -1 for what comes from now on */
};

struct stream *stream_start(uv_loop_t *loop, const struct settings *settings);

/* Loads the stored backlog, within a transaction of the caller's. */
void stream_load(struct stream *stream, struct store *store);

/* Lets a reader resume from that far past the last id, as it may have from a node that is ahead. */
void stream_allow_lead(struct stream *stream, int64_t ids);

/* Says that events up to that id will never come, and drops the readers that wait for them. */
void stream_skip(struct stream *stream, int64_t id);

/* Adds events, and drops each reader that the backlog has now left behind. */
void stream_publish(struct stream *stream, const struct buffer lines[LANE_COUNT]);

/* Answers the request with the stream, unless there are too many readers. */
bool stream_subscribe(struct stream *stream, struct http_request *request,
                      const struct stream_filter *filter, struct error *error);

/* Ends each reader's reply after the event that it is on. */
void stream_end(struct stream *stream);

/* After the loop has ended. */
void stream_stop(struct stream *stream);
