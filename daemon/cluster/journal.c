/*
 * A record is the length of its changes to the state as a word, those, and its readings. It is cut
 * into messages, each after three words: its flags, and the newest snapshot's name and position. A
 * record's position is the number of its last message. One that was never finished is ignored.
 */
#include "daemon/cluster/journal.h"

#include "daemon/cluster/blob.h"
#include "daemon/cluster/wire.h"

enum {
    IS_FIRST = 1,
    IS_LAST = 2,
};

/* To the store, whatever goes wrong in NATS is no fault of its disk. */
static bool blame_cluster(struct error *error)
{
    error->code = ERROR_CLUSTER;
    return false;
}

static bool append(void *context, const struct transaction *record, int64_t *position,
                   struct error *error)
{
    struct journal *journal = context;
    struct buffer whole = {0}, message = {0};
    wire_add(&whole, record->state);
    buffer_append(&whole, record->readings.data, record->readings.length);
    bool is_appended = true;
    for (struct span rest = buffer_span(&whole); is_appended && rest.length;) {
        uint64_t flags = rest.length == whole.length ? IS_FIRST : 0;
        struct span part = span_take_most(&rest, bus_part_bytes(journal->records.bus));
        message.length = 0;
        word_append(&message, flags | (rest.length ? 0 : IS_LAST));
        word_append(&message, (uint64_t)journal->snapshot.name);
        word_append(&message, (uint64_t)journal->snapshot.position);
        buffer_append(&message, part.data, part.length);
        is_appended = jetstream_append(&journal->records, buffer_span(&message), journal->head,
                                       &journal->head, error);
        journal->messages++;
    }
    journal->bytes += whole.length;
    *position = journal->head;
    buffer_free(&message);
    buffer_free(&whole);
    if (!is_appended && error->code == ERROR_CONFLICT)
        error_set(error, ERROR_CLUSTER, "another node has written to the partition");
    return is_appended || blame_cluster(error);
}

static bool fetch(void *context, int64_t segment, struct buffer *readings, struct error *error)
{
    const struct journal *journal = context;
    return blob_get(&journal->segments, segment, readings, error) || blame_cluster(error);
}

void journal_start(struct journal *journal, struct bus *bus, size_t partition)
{
    journal->records = layout_channel(bus, CHANNEL_JOURNAL, partition);
    journal->segments = layout_channel(bus, CHANNEL_SEGMENTS, partition);
    journal->snapshots = layout_channel(bus, CHANNEL_SNAPSHOTS, partition);
    journal->log = (struct replica_log){journal, append, fetch};
}

bool journal_put_piece(const struct journal *journal, struct span piece, int64_t *first,
                       int64_t *name, struct error *error)
{
    struct buffer linked = {0};
    word_append(&linked, (uint64_t)*name);
    buffer_append(&linked, piece.data, piece.length);
    bool is_put =
        blob_put(&journal->snapshots, buffer_span(&linked), *name ? NULL : first, name, error);
    buffer_free(&linked);
    return is_put;
}

static bool restore(struct journal *journal, struct store *store, struct error *error)
{
    struct buffer piece = {0};
    store_begin(store);
    replica_begin_restoring(store);
    for (int64_t name = journal->snapshot.name; name;) {
        if (!blob_get(&journal->snapshots, name, &piece, error)) {
            blame_cluster(error);
            store_fail(store, error);
            break;
        }
        struct span rest = buffer_span(&piece);
        int64_t before = (int64_t)wire_word(&rest);
        name = before < name ? before : 0;
        replica_add_piece(store, rest);
    }
    buffer_free(&piece);
    replica_end_restoring(store, journal->snapshot.position);
    return store_end(store, error);
}

/*
 * After a crash, NATS 2.9 may give one replica a message that no quorum took. A copy that applied
 * it would be ahead of the stream for good, so only the leader's word sets the end.
 */
static bool find_head(struct journal *journal, struct error *error)
{
    struct stored last = {0, {NULL, SPAN("")}};
    if (!jetstream_get_last(&journal->records, &last, error) && error->code != ERROR_NOT_FOUND)
        return false;
    struct span rest = last.message.data;
    wire_word(&rest);
    journal->head = last.sequence;
    journal->snapshot.name = (int64_t)wire_word(&rest);
    journal->snapshot.position = (int64_t)wire_word(&rest);
    bus_message_clear(&last.message);
    int64_t end;
    return jetstream_last_sequence(&journal->records, &end, error) &&
           (journal->head <= end ||
            error_fail(error, ERROR_CONFLICT, "a replica of the stream %s is ahead of its leader",
                       journal->records.stream));
}

/* `whole` gathers a record's parts. */
static bool apply_batch(struct journal *journal, struct store *store, struct stream_reader *reader,
                        struct buffer *whole, struct error *error)
{
    store_begin(store);
    for (size_t i = 0; i < reader->count && reader->next <= journal->head; i++, reader->next++) {
        struct span part = reader->batch[i].message.data;
        uint64_t flags = wire_word(&part);
        wire_word(&part);
        wire_word(&part);
        whole->length = flags & IS_FIRST ? 0 : whole->length;
        buffer_append(whole, part.data, part.length);
        journal->bytes += part.length;
        journal->messages++;
        if (flags & IS_LAST) {
            struct span rest = buffer_span(whole), state = wire_bytes(&rest);
            replica_apply(store, reader->next, &(struct transaction){state, rest});
        }
    }
    return store_end(store, error);
}

static bool replay(struct journal *journal, struct store *store, int64_t position,
                   struct error *error)
{
    struct stream_reader reader = {journal->records, position + 1};
    struct buffer whole = {0};
    bool is_sound = true;
    for (int misses = 0; is_sound && reader.next <= journal->head;) {
        is_sound = jetstream_read(&reader, error);
        bool has_hole = reader.count && reader.batch->sequence != reader.next;
        if (is_sound && has_hole && journal->snapshot.position >= reader.next) {
            is_sound = restore(journal, store, error);
            reader.next = journal->snapshot.position + 1;
        } else if (is_sound && reader.count && !has_hole) {
            is_sound = apply_batch(journal, store, &reader, &whole, error);
            misses = 0;
        } else if (is_sound && ++misses > 8) {
            is_sound =
                error_fail(error, ERROR_CLUSTER, "message %lld is missing from the stream %s",
                           (long long)reader.next, journal->records.stream);
        }
    }
    buffer_free(&whole);
    jetstream_reader_clear(&reader);
    return is_sound;
}

bool journal_catch_up(struct journal *journal, struct store *store, struct error *error)
{
    store_begin(store);
    int64_t position = replica_position(store);
    if (!store_end(store, error) || !find_head(journal, error))
        return false;
    if (position > journal->head)
        return error_fail(error, ERROR_CONFLICT, "this node's copy is ahead of the stream %s",
                          journal->records.stream);
    if (position || !journal->snapshot.name)
        return replay(journal, store, position, error);
    return restore(journal, store, error) &&
           replay(journal, store, journal->snapshot.position, error);
}
