#include "daemon/cluster/gazette.h"

#include "base/memory.h"
#include "daemon/cluster/herald.h"
#include "daemon/cluster/layout.h"
#include "daemon/cluster/routine.h"

enum {
    BATCHES_RECALLED = 2000,
    MOST_BATCHES_BEHIND = 2000, /* that this node may be, of one that a reader came from */
};

static const double LOOK_SECONDS = 0.04, RETRY_SECONDS = 0.25;

struct gazette {
    struct stream_reader reader; /* its `next` is 0 until it has found its place */
    struct mailbox *mailbox;
    struct stream *stream;
    struct routine routine;

    /* For the loop. */
    int64_t skipped_to;
    struct buffer lines[LANE_COUNT];
};

static void deliver(void *context)
{
    struct gazette *gazette = context;
    if (gazette->skipped_to)
        stream_skip(gazette->stream, gazette->skipped_to);
    stream_publish(gazette->stream, gazette->lines);
}

static void renumber(struct gazette *gazette, const struct stored *batch)
{
    struct span rest = batch->message.data, lane;
    int64_t id = batch->sequence * HERALD_MOST_ITEMS;
    gazette->skipped_to = batch->sequence > gazette->reader.next ? id - 1 : 0;
    gazette->reader.next = batch->sequence + 1;
    gazette->lines[LANE_VERDICTS].length = gazette->lines[LANE_ALARMS].length = 0;
    if (!span_take(&rest, 1, &lane) || (unsigned char)*lane.data >= LANE_COUNT)
        return;
    for (struct news_item item; news_read(&rest, &item);) {
        item.id = id++;
        news_write(&gazette->lines[(int)*lane.data], &item);
    }
}

/* Starts that many batches before the end. */
static bool find_place(struct gazette *gazette, int64_t back)
{
    int64_t last;
    if (!bus_is_live(gazette->reader.channel.bus) ||
        !jetstream_last_sequence(&gazette->reader.channel, &last, &(struct error){0}))
        return false;
    gazette->reader.next = MAX(last + 1 - back, 1);
    gazette->skipped_to =
        gazette->reader.next > 1 ? gazette->reader.next * HERALD_MOST_ITEMS - 1 : 0;
    return true;
}

static double step(void *context)
{
    struct gazette *gazette = context;
    struct stream_reader *reader = &gazette->reader;
    if (!reader->next && find_place(gazette, 0))
        mailbox_run(gazette->mailbox, deliver, gazette);
    if (!reader->next || !jetstream_read(reader, &(struct error){0}))
        return RETRY_SECONDS;
    for (size_t i = 0; i < reader->count; i++) {
        renumber(gazette, &reader->batch[i]);
        mailbox_run(gazette->mailbox, deliver, gazette);
    }
    return reader->count > 2 ? 0 : LOOK_SECONDS;
}

static void recall(struct gazette *gazette)
{
    struct stream_reader *reader = &gazette->reader;
    if (!find_place(gazette, BATCHES_RECALLED))
        return;
    deliver(gazette);
    int64_t end = reader->next + BATCHES_RECALLED;
    for (double deadline = routine_clock() + 3; reader->next < end && routine_clock() < deadline &&
                                                jetstream_read(reader, &(struct error){0}) &&
                                                reader->count;) {
        for (size_t i = 0; i < reader->count; i++) {
            renumber(gazette, &reader->batch[i]);
            deliver(gazette);
        }
    }
}

struct gazette *gazette_start(struct bus *bus, struct mailbox *mailbox, struct stream *stream)
{
    struct gazette *gazette = memory_array(1, sizeof *gazette);
    gazette->reader.channel = layout_channel(bus, CHANNEL_NEWS, 0);
    gazette->mailbox = mailbox;
    gazette->stream = stream;
    stream_allow_lead(stream, (int64_t)MOST_BATCHES_BEHIND * HERALD_MOST_ITEMS);
    recall(gazette);
    routine_start(&gazette->routine, "gazette", step, gazette);
    return gazette;
}

void gazette_stop(struct gazette *gazette)
{
    routine_free(&gazette->routine);
    jetstream_reader_clear(&gazette->reader);
    for (int lane = 0; lane < LANE_COUNT; lane++)
        buffer_free(&gazette->lines[lane]);
    free(gazette);
}
