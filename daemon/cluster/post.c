/* A bag is cut into messages, each after three words: the sender, its offset, and the bag's length.
 */
#include "daemon/cluster/post.h"

#include "base/memory.h"
#include "daemon/cluster/routine.h"
#include "daemon/cluster/wire.h"

enum {
    MOST_WAITING_BYTES = 256 * 1024 * 1024
};

static const double LISTEN_SECONDS = 0.1;

struct bag {
    uint64_t node; /* first, as it is the key */
    struct post *post;
    struct buffer bytes;
};

struct post {
    struct bus_listener listener;
    struct mailbox *mailbox;
    uint64_t own_id;
    post_receiver *receive;
    void *context;
    uv_prepare_t turn;
    GHashTable *filling, *arriving; /* bags by node: the loop's, and the receiving thread's */
    struct queue waiting;
    atomic_size_t waiting_bytes;
    GThread *sender;
    struct routine receiver;
};

static void destroy_bag(void *bag)
{
    buffer_free(&((struct bag *)bag)->bytes);
    free(bag);
}

static struct bag *find_bag(struct post *post, GHashTable *bags, uint64_t node)
{
    struct bag *bag = g_hash_table_lookup(bags, &node);
    if (!bag)
        g_hash_table_add(bags, bag = memory_copy(&(struct bag){node, post}, sizeof *bag));
    return bag;
}

struct buffer *post_bag(struct post *post, uint64_t node)
{
    return &find_bag(post, post->filling, node)->bytes;
}

static gboolean dispatch(void *key, void *value, void *context)
{
    struct post *post = context;
    struct bag *bag = value;
    (void)key;
    if (post->waiting_bytes > MOST_WAITING_BYTES) {
        destroy_bag(bag);
        return true;
    }
    post->waiting_bytes += bag->bytes.length;
    queue_push(&post->waiting, bag);
    return true;
}

static void on_turn(uv_prepare_t *turn)
{
    struct post *post = turn->data;
    if (g_hash_table_size(post->filling))
        g_hash_table_foreach_steal(post->filling, dispatch, post);
}

static void name_subject(char subject[SUBJECT_SIZE], uint64_t node)
{
    g_snprintf(subject, SUBJECT_SIZE, OWN_SUBJECT "node.%016llx", (unsigned long long)node);
}

static void send_bag(struct post *post, const struct bag *bag, struct buffer *message)
{
    char subject[SUBJECT_SIZE];
    name_subject(subject, bag->node);
    bool is_sent = true;
    for (struct span rest = buffer_span(&bag->bytes); is_sent && rest.length;) {
        message->length = 0;
        word_append(message, post->own_id);
        word_append(message, bag->bytes.length - rest.length);
        word_append(message, bag->bytes.length);
        struct span part = span_take_most(&rest, bus_part_bytes(post->listener.bus));
        buffer_append(message, part.data, part.length);
        is_sent = bus_send(post->listener.bus, subject, buffer_span(message));
    }
}

static void *send_all(void *context)
{
    struct post *post = context;
    struct buffer message = {0};
    for (void *item; (item = queue_wait(&post->waiting)) != post; destroy_bag(item)) {
        const struct bag *bag = item;
        send_bag(post, bag, &message);
        post->waiting_bytes -= bag->bytes.length;
    }
    buffer_free(&message);
    return NULL;
}

static void open_bag(void *context)
{
    const struct bag *bag = context;
    bag->post->receive(bag->post->context, bag->node, buffer_span(&bag->bytes));
    destroy_bag(context);
}

static void take_part(struct post *post, struct span part)
{
    struct bag *bag = find_bag(post, post->arriving, wire_word(&part));
    uint64_t offset = wire_word(&part), length = wire_word(&part);
    bag->bytes.length = offset ? bag->bytes.length : 0;
    bool is_next = offset == bag->bytes.length;
    if (is_next)
        buffer_append(&bag->bytes, part.data, part.length);
    if (is_next && bag->bytes.length < length)
        return;
    g_hash_table_steal(post->arriving, bag);
    if (!is_next || !mailbox_post(post->mailbox, open_bag, bag))
        destroy_bag(bag);
}

static double listen_once(void *context)
{
    struct post *post = context;
    struct bus_message message;
    if (bus_hear(&post->listener, LISTEN_SECONDS, &message))
        take_part(post, message.data);
    bus_message_clear(&message);
    return 0;
}

struct post *post_start(struct bus *bus, uv_loop_t *loop, struct mailbox *mailbox, uint64_t own_id,
                        post_receiver *receive, void *context)
{
    struct post *post = memory_array(1, sizeof *post);
    *post = (struct post){{bus}, mailbox, own_id, receive, context};
    name_subject(post->listener.subject, own_id);
    post->filling = g_hash_table_new_full(g_int64_hash, g_int64_equal, destroy_bag, NULL);
    post->arriving = g_hash_table_new_full(g_int64_hash, g_int64_equal, destroy_bag, NULL);
    uv_prepare_init(loop, &post->turn);
    post->turn.data = post;
    uv_prepare_start(&post->turn, on_turn);
    uv_unref((uv_handle_t *)&post->turn);
    queue_start(&post->waiting);
    post->sender = g_thread_new("sender", send_all, post);
    routine_start(&post->receiver, "receiver", listen_once, post);
    return post;
}

void post_stop(struct post *post)
{
    on_turn(&post->turn);
    queue_push(&post->waiting, post);
    g_thread_join(post->sender);
    routine_free(&post->receiver);
    bus_stop_listening(&post->listener);
    uv_close((uv_handle_t *)&post->turn, NULL);
    uv_run(post->turn.loop, UV_RUN_NOWAIT);
    queue_clear(&post->waiting, NULL);
    g_hash_table_destroy(post->filling);
    g_hash_table_destroy(post->arriving);
    free(post);
}
