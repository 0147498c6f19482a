/* The connection to NATS. The calls may wait, and are for any thread but the loop's. */
#pragma once

#include "base/buffer.h"
#include "config/settings.h"

/* The start of the cluster's own subjects. MQTT's wildcards do not reach those with a dollar. */
#define OWN_SUBJECT "$SOLVANE."

enum {
    SUBJECT_SIZE = 192
};

struct bus;

struct bus_message {
    void *own; /* NULL if there is no message */
    struct span data;
};

struct bus_question {
    const char *subject;
    struct span data;
    const char *header, *value; /* may be NULL */
};

/* NULL if the settings or the library cannot be used. Call it once in a process. */
struct bus *bus_create(const struct settings *settings, struct error *error);
void bus_destroy(struct bus *bus);

/* After one success it reconnects by itself. The error is ERROR_CLUSTER if waiting may help. */
bool bus_connect(struct bus *bus, struct error *error);

/* Lets the listeners hear, once the node has joined. */
void bus_go_live(struct bus *bus);
bool bus_is_live(const struct bus *bus);

/* It rises each time that messages may have been lost. */
unsigned bus_breaks(const struct bus *bus);

/* The most that a message should hold. */
size_t bus_part_bytes(const struct bus *bus);

/* The second may wait a millisecond for others, and may be overtaken by the first. */
bool bus_send(struct bus *bus, const char *subject, struct span data);
bool bus_send_soon(struct bus *bus, const char *subject, struct span data);

bool bus_ask(struct bus *bus, const struct bus_question *question, double seconds,
             struct bus_message *answer, struct error *error);

/* Side by side. Those that get no answer in time are left with no message. */
void bus_ask_all(struct bus *bus, const struct bus_question *questions, size_t count,
                 double seconds, struct bus_message *answers);

/* A subscription, for one thread. Set the first three and zero the rest. */
struct bus_listener {
    struct bus *bus;
    char subject[SUBJECT_SIZE];
    const char *group; /* whose members share the messages; may be NULL */
    void *own;
};

/* Waits up to that long for a message. */
bool bus_hear(struct bus_listener *listener, double seconds, struct bus_message *message);
void bus_stop_listening(struct bus_listener *listener);

/* Where its sender wants an answer, or NULL. */
const char *bus_reply_subject(const struct bus_message *message);

/* The header's last value, or NULL. */
const char *bus_header(const struct bus_message *message, const char *name);

void bus_message_clear(struct bus_message *message);
