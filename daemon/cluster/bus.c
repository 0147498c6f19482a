/*
 * The reader of libnats 3.4 looks up a message's subscription and then locks it, holding no
 * reference in between (nats-io/nats.c#637). So a subscription is never freed before its connection
 * is closed. libnats's own requests would free theirs, which is why questions use trays.
 */
#include "daemon/cluster/bus.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/routine.h"
#include "daemon/cluster/tray.h"

enum {
    MOST_PART_BYTES = 512 * 1024,
    HEADER_ROOM = 1024,
    LAST_TRIP_MS = 500,
    CLOSE_MS = 1000,
};

/* How often a question that waits looks whether its connection was lost. */
static const double LOOK_SECONDS = 0.05;

/* libnats either writes each message at once or gathers them, so there is a connection for each. */
enum way {
    AT_ONCE,
    GATHERED,
    WAY_COUNT
};

struct bus {
    natsOptions *options;
    natsConnection *_Atomic connection[WAY_COUNT];
    struct queue idle_trays[WAY_COUNT];
    struct queue ended; /* the subscriptions of listeners that have stopped */
    atomic_size_t part_bytes;
    atomic_uint breaks, losses[WAY_COUNT];
    atomic_bool is_live, is_closing;
};

static void on_lost(natsConnection *connection, void *context)
{
    struct bus *bus = context;
    for (enum way way = 0; way < WAY_COUNT; way++)
        if (connection == bus->connection[way])
            bus->losses[way]++;
    if (connection == bus->connection[AT_ONCE] && !bus->is_closing)
        log_warning("the connection to NATS is lost");
}

static void on_regained(natsConnection *connection, void *context)
{
    struct bus *bus = context;
    if (connection != bus->connection[AT_ONCE])
        return;
    bus->breaks++;
    log_line("connected to NATS again");
}

static void on_fault(natsConnection *connection, natsSubscription *subscription, natsStatus status,
                     void *context)
{
    const char *text = NULL;
    (void)subscription, (void)context;
    nats.Connection_GetLastError(connection, &text);
    log_error("NATS: %s", text && *text ? text : nats.Status_GetText(status));
}

struct bus *bus_create(const struct settings *settings, struct error *error)
{
    natsOptions *options = libnats_options(settings, error);
    if (!options)
        return NULL;
    struct bus *bus = memory_array(1, sizeof *bus);
    bus->options = options;
    bus->part_bytes = MOST_PART_BYTES;
    for (enum way way = 0; way < WAY_COUNT; way++)
        queue_start(&bus->idle_trays[way]);
    queue_start(&bus->ended);
    nats.Options_SetDisconnectedCB(options, on_lost, bus);
    nats.Options_SetReconnectedCB(options, on_regained, bus);
    nats.Options_SetErrorHandler(options, on_fault, bus);
    return bus;
}

/* NULL while it is down, when libnats would keep messages and send them late. */
static natsConnection *usable(struct bus *bus, enum way way)
{
    natsConnection *connection = bus->connection[way];
    return connection && nats.Connection_Status(connection) == NATS_CONN_STATUS_CONNECTED
               ? connection
               : NULL;
}

static void destroy_subscription(void *subscription)
{
    nats.Subscription_Destroy(subscription);
}

void bus_destroy(struct bus *bus)
{
    bus->is_closing = true;
    for (enum way way = 0; way < WAY_COUNT; way++) {
        /* With TLS, libnats's reader writes an alert as the socket shuts, and takes no lock for it.
         * A round trip first puts that after every other thread's writes. */
        if (usable(bus, way))
            nats.Connection_FlushTimeout(bus->connection[way], LAST_TRIP_MS);
        nats.Connection_Destroy(bus->connection[way]);
        queue_clear(&bus->idle_trays[way], tray_destroy);
    }
    queue_clear(&bus->ended, destroy_subscription);
    nats.Options_Destroy(bus->options);
    /* Until then, its threads may call back. */
    if (nats._CloseAndWait(CLOSE_MS) == NATS_OK)
        free(bus);
}

static bool open_way(struct bus *bus, enum way way, struct error *error)
{
    natsConnection *connection = NULL;
    nats.Options_SetSendAsap(bus->options, way == AT_ONCE);
    natsStatus status = nats.Connection_Connect(&connection, bus->options);
    char reason[ERROR_MESSAGE_SIZE];
    bool may_pass = status == NATS_NO_SERVER || status == NATS_TIMEOUT || status == NATS_IO_ERROR ||
                    status == NATS_SYS_ERROR || status == NATS_CONNECTION_CLOSED;
    if (status != NATS_OK)
        return error_fail(error, may_pass ? ERROR_CLUSTER : ERROR_FAILED,
                          "cannot connect to NATS: %s",
                          libnats_reason(status, reason, sizeof reason));
    int64_t room = nats.Connection_GetMaxPayload(connection) - HEADER_ROOM;
    bus->part_bytes = (size_t)CLAMP(room, HEADER_ROOM, MOST_PART_BYTES);
    bus->connection[way] = connection;
    return true;
}

bool bus_connect(struct bus *bus, struct error *error)
{
    for (enum way way = 0; way < WAY_COUNT; way++)
        if (!bus->connection[way] && !open_way(bus, way, error))
            return false;
    return true;
}

void bus_go_live(struct bus *bus)
{
    bus->is_live = true;
}

bool bus_is_live(const struct bus *bus)
{
    return bus->is_live;
}

unsigned bus_breaks(const struct bus *bus)
{
    return bus->breaks;
}

size_t bus_part_bytes(const struct bus *bus)
{
    return bus->part_bytes;
}

static bool send_by(struct bus *bus, enum way way, const char *subject, struct span data)
{
    natsConnection *connection = usable(bus, way);
    return connection &&
           nats.Connection_Publish(connection, subject, data.data, (int)data.length) == NATS_OK;
}

bool bus_send(struct bus *bus, const char *subject, struct span data)
{
    return send_by(bus, AT_ONCE, subject, data);
}

bool bus_send_soon(struct bus *bus, const char *subject, struct span data)
{
    return send_by(bus, GATHERED, subject, data);
}

static struct bus_message wrap(natsMsg *own)
{
    const char *data = own ? nats.Msg_GetData(own) : NULL;
    return (struct bus_message){own, data ? (struct span){data, (size_t)nats.Msg_GetDataLength(own)}
                                          : span_of("")};
}

/* The answers start with no message. Returns why the last that is missing did not come. */
static natsStatus ask(struct bus *bus, enum way way, const struct bus_question *questions,
                      size_t count, double seconds, struct bus_message *answers)
{
    unsigned losses = bus->losses[way];
    natsConnection *connection = usable(bus, way);
    struct tray *tray = connection ? queue_pop(&bus->idle_trays[way], 0) : NULL;
    if (!connection || (!tray && !(tray = tray_create(connection))))
        return NATS_CONNECTION_DISCONNECTED;
    natsStatus status = tray_ask(tray, questions, count);
    double deadline = routine_clock() + seconds;
    for (size_t left = status == NATS_OK ? count : 0; left;) {
        natsMsg *answer;
        size_t index;
        natsStatus taken = tray_take(tray, LOOK_SECONDS, &answer, &index);
        if (taken == NATS_TIMEOUT && bus->losses[way] != losses)
            taken = NATS_CONNECTION_DISCONNECTED;
        if (taken == NATS_OK && answers[index].own) {
            nats.Msg_Destroy(answer);
        } else if (taken == NATS_OK) {
            answers[index] = wrap(answer);
            left--;
        } else if (taken != NATS_TIMEOUT || routine_clock() >= deadline) {
            status = taken;
            left = taken == NATS_NO_RESPONDERS ? left - 1 : 0;
        }
    }
    queue_push(&bus->idle_trays[way], tray);
    return status;
}

bool bus_ask(struct bus *bus, const struct bus_question *question, double seconds,
             struct bus_message *answer, struct error *error)
{
    *answer = wrap(NULL);
    natsStatus status = ask(bus, AT_ONCE, question, 1, seconds, answer);
    if (status == NATS_CONNECTION_DISCONNECTED)
        return error_fail(error, ERROR_CLUSTER, "NATS cannot be reached");
    if (status == NATS_TIMEOUT || status == NATS_NO_RESPONDERS)
        return error_fail(error, ERROR_CLUSTER, "JetStream does not answer; it may have no quorum");
    return status == NATS_OK ||
           error_fail(error, ERROR_CLUSTER, "NATS: %s", nats.Status_GetText(status));
}

void bus_ask_all(struct bus *bus, const struct bus_question *questions, size_t count,
                 double seconds, struct bus_message *answers)
{
    for (size_t i = 0; i < count; i++)
        answers[i] = wrap(NULL);
    ask(bus, GATHERED, questions, count, seconds, answers);
}

static void subscribe(struct bus_listener *listener)
{
    natsConnection *connection = listener->bus->connection[AT_ONCE];
    natsSubscription *subscription = NULL;
    if (listener->group)
        nats.Connection_QueueSubscribeSync(&subscription, connection, listener->subject,
                                           listener->group);
    else
        nats.Connection_SubscribeSync(&subscription, connection, listener->subject);
    listener->own = subscription;
}

bool bus_hear(struct bus_listener *listener, double seconds, struct bus_message *message)
{
    if (!listener->own && listener->bus->is_live)
        subscribe(listener);
    natsMsg *own = NULL;
    natsStatus status = listener->own ? nats.Subscription_NextMsg(&own, listener->own,
                                                                  libnats_milliseconds(seconds))
                                      : NATS_NOT_YET_CONNECTED;
    if (status != NATS_OK && status != NATS_TIMEOUT)
        g_usleep((gulong)(seconds * G_USEC_PER_SEC));
    *message = wrap(own);
    return own;
}

void bus_stop_listening(struct bus_listener *listener)
{
    if (!listener->own)
        return;
    nats.Subscription_Unsubscribe(listener->own);
    queue_push(&listener->bus->ended, listener->own);
    listener->own = NULL;
}

const char *bus_reply_subject(const struct bus_message *message)
{
    return nats.Msg_GetReply(message->own);
}

const char *bus_header(const struct bus_message *message, const char *name)
{
    const char **values = NULL;
    int count = 0;
    if (!message->own || nats.MsgHeader_Values(message->own, name, &values, &count) != NATS_OK)
        return NULL;
    const char *last = values[count - 1];
    free((void *)values);
    return last;
}

void bus_message_clear(struct bus_message *message)
{
    if (message->own)
        nats.Msg_Destroy(message->own);
    *message = wrap(NULL);
}
