#include "daemon/cluster/bus.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/libnats.h"
#include "daemon/cluster/routine.h"

enum {
    MOST_PART_BYTES = 512 * 1024,
    HEADER_ROOM = 1024,
    LAST_TRIP_MS = 500,
    CLOSE_MS = 1000,
};

/* libnats either writes each message at once or gathers them, so there is a connection for each. */
enum way {
    AT_ONCE,
    GATHERED,
    WAY_COUNT
};

struct bus {
    natsOptions *options;
    natsConnection *_Atomic connection[WAY_COUNT];
    atomic_size_t part_bytes;
    atomic_uint breaks;
    atomic_bool is_live, is_closing;
};

static int64_t milliseconds(double seconds)
{
    return MAX((int64_t)(seconds * 1000), 1);
}

static void on_lost(natsConnection *connection, void *context)
{
    const struct bus *bus = context;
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

void bus_destroy(struct bus *bus)
{
    bus->is_closing = true;
    for (enum way way = 0; way < WAY_COUNT; way++) {
        /* With TLS, libnats's reader writes an alert as the socket shuts, and takes no lock for it.
         * A round trip first puts that after every other thread's writes. */
        if (usable(bus, way))
            nats.Connection_FlushTimeout(bus->connection[way], LAST_TRIP_MS);
        nats.Connection_Destroy(bus->connection[way]);
    }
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

bool bus_ask(struct bus *bus, const struct bus_question *question, double seconds,
             struct bus_message *answer, struct error *error)
{
    natsConnection *connection = usable(bus, AT_ONCE);
    natsMsg *request = NULL, *reply = NULL;
    natsStatus status = connection
                            ? nats.Msg_Create(&request, question->subject, NULL,
                                              question->data.data, (int)question->data.length)
                            : NATS_CONNECTION_DISCONNECTED;
    if (status == NATS_OK && question->header)
        status = nats.MsgHeader_Set(request, question->header, question->value);
    if (status == NATS_OK)
        status = nats.Connection_RequestMsg(&reply, connection, request, milliseconds(seconds));
    nats.Msg_Destroy(request);
    *answer = wrap(reply);
    if (status == NATS_CONNECTION_DISCONNECTED)
        return error_fail(error, ERROR_CLUSTER, "NATS cannot be reached");
    if (status == NATS_TIMEOUT || status == NATS_NO_RESPONDERS)
        return error_fail(error, ERROR_CLUSTER, "JetStream does not answer; it may have no quorum");
    return status == NATS_OK ||
           error_fail(error, ERROR_CLUSTER, "NATS: %s", nats.Status_GetText(status));
}

/* Each answer's subject ends in the number of its question. */
static void collect(natsSubscription *subscription, size_t count, double seconds,
                    struct bus_message *answers)
{
    double deadline = routine_clock() + seconds;
    for (size_t left = count; left; left--) {
        natsMsg *reply = NULL;
        natsStatus status = nats.Subscription_NextMsg(&reply, subscription,
                                                      milliseconds(deadline - routine_clock()));
        if (status == NATS_NO_RESPONDERS)
            continue;
        if (status != NATS_OK)
            return;
        size_t number = strtoul(strrchr(nats.Msg_GetSubject(reply), '.') + 1, NULL, 10);
        if (number < count && !answers[number].own)
            answers[number] = wrap(reply);
        else
            nats.Msg_Destroy(reply);
    }
}

void bus_ask_all(struct bus *bus, const struct bus_question *questions, size_t count,
                 double seconds, struct bus_message *answers)
{
    natsConnection *connection = usable(bus, GATHERED);
    natsSubscription *subscription = NULL;
    natsInbox *inbox = NULL;
    char subject[SUBJECT_SIZE];
    for (size_t i = 0; i < count; i++)
        answers[i] = wrap(NULL);
    if (!connection || !count || nats.Inbox_Create(&inbox) != NATS_OK)
        return;
    text_format(subject, sizeof subject, "%s.*", inbox);
    bool is_sent = nats.Connection_SubscribeSync(&subscription, connection, subject) == NATS_OK;
    for (size_t i = 0; is_sent && i < count; i++) {
        g_snprintf(subject, sizeof subject, "%s.%zu", inbox, i);
        is_sent = nats.Connection_PublishRequest(connection, questions[i].subject, subject,
                                                 questions[i].data.data,
                                                 (int)questions[i].data.length) == NATS_OK;
    }
    if (is_sent)
        collect(subscription, count, seconds, answers);
    nats.Subscription_Destroy(subscription);
    nats.Inbox_Destroy(inbox);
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
    natsStatus status = listener->own
                            ? nats.Subscription_NextMsg(&own, listener->own, milliseconds(seconds))
                            : NATS_NOT_YET_CONNECTED;
    if (status != NATS_OK && status != NATS_TIMEOUT)
        g_usleep((gulong)(seconds * G_USEC_PER_SEC));
    *message = wrap(own);
    return own;
}

void bus_stop_listening(struct bus_listener *listener)
{
    nats.Subscription_Destroy(listener->own);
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
