/* An answer's subject ends in its question's number, which the tray never gives again. */
#include "daemon/cluster/tray.h"

#include <string.h>

#include "base/memory.h"

struct tray {
    natsConnection *connection;
    natsSubscription *subscription;
    natsInbox *inbox;
    size_t first, count; /* the numbers of this round */
};

struct tray *tray_create(natsConnection *connection)
{
    struct tray *tray = memory_array(1, sizeof *tray);
    tray->connection = connection;
    if (nats.Inbox_Create(&tray->inbox) == NATS_OK) {
        char subject[SUBJECT_SIZE];
        text_format(subject, sizeof subject, "%s.*", tray->inbox);
        if (nats.Connection_SubscribeSync(&tray->subscription, connection, subject) == NATS_OK)
            return tray;
    }
    tray_destroy(tray);
    return NULL;
}

void tray_destroy(void *tray)
{
    nats.Subscription_Destroy(((struct tray *)tray)->subscription);
    nats.Inbox_Destroy(((struct tray *)tray)->inbox);
    free(tray);
}

static natsStatus publish(natsConnection *connection, const struct bus_question *question,
                          const char *reply)
{
    const char *data = question->data.data;
    int length = (int)question->data.length;
    if (!question->header)
        return nats.Connection_PublishRequest(connection, question->subject, reply, data, length);
    natsMsg *message = NULL;
    natsStatus status = nats.Msg_Create(&message, question->subject, reply, data, length);
    if (status == NATS_OK)
        status = nats.MsgHeader_Set(message, question->header, question->value);
    if (status == NATS_OK)
        status = nats.Connection_PublishMsg(connection, message);
    nats.Msg_Destroy(message);
    return status;
}

/* libnats reports "no responders" without its subject, so a late one would pass for a new one. */
static void empty(struct tray *tray)
{
    for (natsStatus status = NATS_OK; status == NATS_OK || status == NATS_NO_RESPONDERS;) {
        natsMsg *late = NULL;
        status = nats.Subscription_NextMsg(&late, tray->subscription, 0);
        nats.Msg_Destroy(late);
    }
}

natsStatus tray_ask(struct tray *tray, const struct bus_question *questions, size_t count)
{
    natsStatus status = NATS_OK;
    empty(tray);
    tray->first += tray->count;
    tray->count = count;
    for (size_t i = 0; status == NATS_OK && i < count; i++) {
        char reply[SUBJECT_SIZE];
        g_snprintf(reply, sizeof reply, "%s.%zu", tray->inbox, tray->first + i);
        status = publish(tray->connection, &questions[i], reply);
    }
    return status;
}

natsStatus tray_take(struct tray *tray, double seconds, natsMsg **answer, size_t *index)
{
    natsStatus status =
        nats.Subscription_NextMsg(answer, tray->subscription, libnats_milliseconds(seconds));
    if (status != NATS_OK)
        return status;
    *index = strtoul(strrchr(nats.Msg_GetSubject(*answer), '.') + 1, NULL, 10) - tray->first;
    if (*index < tray->count)
        return NATS_OK;
    nats.Msg_Destroy(*answer);
    return NATS_TIMEOUT;
}
