#include "daemon/cluster/jetstream.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"

#define API "$JS.API."

/* The server's own numbers for its errors. */
enum {
    NO_SUITABLE_PEERS = 10005,
    NOT_ENABLED_FOR_ACCOUNT = 10039,
    NAME_IN_USE = 10058,
    NO_STREAM = 10059,
    WRONG_LAST_SEQUENCE = 10071,
    NOT_CLUSTERED = 10074,
};

enum {
    GET_TRIES = 4,
    LEAST_WINDOW = 2,
    MOST_WINDOW = 2048,
    BATCH_BYTES = 4 * 1024 * 1024,
    QUERY_SIZE = SUBJECT_SIZE + 64,
};

static const double WRITE_SECONDS = 3, READ_SECONDS = 1.5;

static json_t *parse(const struct bus_message *answer)
{
    return answer->own ? json_loadb(answer->data.data, answer->data.length, 0, NULL) : NULL;
}

static json_int_t error_number(const json_t *json)
{
    return json_integer_value(json_object_get(json_object_get(json, "error"), "err_code"));
}

static bool check(const json_t *json, struct error *error)
{
    const json_t *fault = json_object_get(json, "error");
    const char *text = json_string_value(json_object_get(fault, "description"));
    json_int_t number = error_number(json);
    if (!json)
        return error_fail(error, ERROR_CLUSTER,
                          "JetStream does not answer; it may be off, or have no quorum");
    return !fault ||
           error_fail(error,
                      number == WRONG_LAST_SEQUENCE       ? ERROR_CONFLICT
                      : number == NOT_ENABLED_FOR_ACCOUNT ? ERROR_FAILED
                                                          : ERROR_CLUSTER,
                      "JetStream: %s%s", text ? text : "it failed",
                      number == NO_SUITABLE_PEERS ? "; start three servers, or set nats_replicas"
                                                  : "");
}

/* The answer, or NULL. */
static json_t *ask(struct bus *bus, const struct bus_question *question, struct error *error)
{
    struct bus_message answer;
    if (!bus_ask(bus, question, WRITE_SECONDS, &answer, error))
        return NULL;
    json_t *json = parse(&answer);
    bus_message_clear(&answer);
    if (check(json, error))
        return json;
    json_decref(json);
    return NULL;
}

bool jetstream_append(const struct channel *channel, struct span data, int64_t after,
                      int64_t *sequence, struct error *error)
{
    char value[24];
    g_snprintf(value, sizeof value, "%lld", (long long)after);
    const char *header = after == ANY_SEQUENCE ? NULL : "Nats-Expected-Last-Subject-Sequence";
    json_t *json =
        ask(channel->bus, &(struct bus_question){channel->subject, data, header, value}, error);
    json_int_t given = json_integer_value(json_object_get(json, "seq"));
    if (json && given <= 0)
        error_set(error, ERROR_CLUSTER, "something other than JetStream answers on %s",
                  channel->subject);
    json_decref(json);
    *sequence = given > 0 ? given : *sequence;
    return given > 0;
}

bool jetstream_append_once(const struct channel *channel, struct span data, const char *id,
                           bool *is_repeat, struct error *error)
{
    json_t *json =
        ask(channel->bus, &(struct bus_question){channel->subject, data, "Nats-Msg-Id", id}, error);
    *is_repeat = json_is_true(json_object_get(json, "duplicate"));
    json_decref(json);
    return json;
}

/* 0 if it is the server's word that there is none. */
static int64_t sequence_of(const struct bus_message *answer)
{
    const char *text = bus_header(answer, "Nats-Sequence");
    return text ? g_ascii_strtoll(text, NULL, 10) : 0;
}

static bool get(const struct channel *channel, const char *query, struct stored *stored,
                struct error *error)
{
    char subject[SUBJECT_SIZE];
    text_format(subject, sizeof subject, API "DIRECT.GET.%s", channel->stream);
    if (!bus_ask(channel->bus, &(struct bus_question){subject, span_of(query)}, READ_SECONDS,
                 &stored->message, error))
        return false;
    stored->sequence = sequence_of(&stored->message);
    if (stored->sequence)
        return true;
    bus_message_clear(&stored->message);
    return error_fail(error, ERROR_NOT_FOUND, "a message is missing from the stream %s",
                      channel->stream);
}

/* Another try may reach a replica that is alive and up to date. */
bool jetstream_get(const struct channel *channel, int64_t sequence, struct stored *stored,
                   struct error *error)
{
    char query[QUERY_SIZE];
    text_format(query, sizeof query, "{\"seq\":%lld}", (long long)sequence);
    for (gulong tries = 1; !get(channel, query, stored, error); tries++) {
        if (tries == GET_TRIES)
            return false;
        g_usleep(tries * 20000);
    }
    return true;
}

bool jetstream_get_last(const struct channel *channel, struct stored *stored, struct error *error)
{
    char query[QUERY_SIZE];
    text_format(query, sizeof query, "{\"last_by_subj\":\"%s\"}", channel->subject);
    return get(channel, query, stored, error);
}

bool jetstream_last_sequence(const struct channel *channel, int64_t *sequence, struct error *error)
{
    char subject[SUBJECT_SIZE];
    text_format(subject, sizeof subject, API "STREAM.INFO.%s", channel->stream);
    json_t *json = ask(channel->bus, &(struct bus_question){subject, SPAN("")}, error);
    *sequence = json_integer_value(json_object_get(json_object_get(json, "state"), "last_seq"));
    json_decref(json);
    return json;
}

bool jetstream_purge(const struct channel *channel, int64_t before, bool only_subject,
                     struct error *error)
{
    /* The server would take these to mean everything. */
    if (before <= 1)
        return true;
    char subject[SUBJECT_SIZE], query[QUERY_SIZE];
    text_format(subject, sizeof subject, API "STREAM.PURGE.%s", channel->stream);
    text_format(query, sizeof query, "{\"seq\":%lld,\"filter\":\"%s\"}", (long long)before,
                only_subject ? channel->subject : "");
    json_t *json = ask(channel->bus, &(struct bus_question){subject, span_of(query)}, error);
    json_decref(json);
    return json;
}

void jetstream_reader_clear(struct stream_reader *reader)
{
    for (size_t i = 0; i < reader->count; i++)
        bus_message_clear(&reader->batch[i].message);
    g_clear_pointer(&reader->batch, free);
    reader->count = 0;
}

/* Asks for a window of those after the first, and sizes the next window by what came. */
static void read_on(struct stream_reader *reader, size_t window)
{
    char subject[SUBJECT_SIZE], (*queries)[32] = memory_array(window, sizeof *queries);
    struct bus_question *questions = memory_array(window, sizeof *questions);
    struct bus_message *answers = memory_array(window, sizeof *answers);
    int64_t first = reader->batch->sequence;
    text_format(subject, sizeof subject, API "DIRECT.GET.%s", reader->channel.stream);
    for (size_t i = 0; i < window; i++) {
        g_snprintf(queries[i], sizeof *queries, "{\"seq\":%lld}",
                   (long long)first + 1 + (long long)i);
        questions[i] = (struct bus_question){subject, span_of(queries[i])};
    }
    bus_ask_all(reader->channel.bus, questions, window, READ_SECONDS, answers);
    size_t bytes = reader->batch->message.data.length + 1;
    for (size_t i = 0; i < window; i++) {
        if (reader->count == i + 1 && sequence_of(&answers[i])) {
            reader->batch[reader->count++] = (struct stored){first + 1 + (int64_t)i, answers[i]};
            bytes += answers[i].data.length;
        } else {
            bus_message_clear(&answers[i]);
        }
    }
    size_t wanted = reader->count > window ? 4 * window : reader->count;
    reader->window = MIN(wanted, BATCH_BYTES * reader->count / bytes);
    free(answers);
    free(questions);
    free(queries);
}

bool jetstream_read(struct stream_reader *reader, struct error *error)
{
    char query[QUERY_SIZE];
    struct stored first;
    jetstream_reader_clear(reader);
    text_format(query, sizeof query, "{\"seq\":%lld,\"next_by_subj\":\">\"}",
                (long long)MAX(reader->next, 1));
    if (!get(&reader->channel, query, &first, error))
        return error->code == ERROR_NOT_FOUND;
    size_t window = CLAMP(reader->window, LEAST_WINDOW, MOST_WINDOW);
    reader->batch = memory_array(window + 1, sizeof *reader->batch);
    reader->batch[reader->count++] = first;
    read_on(reader, window);
    return true;
}

/* Returns the answers, with null for none. `sends` is whether each configuration is the body. */
static json_t *ask_of_each(struct bus *bus, const char *verb, const json_t *configs, bool sends)
{
    size_t count = json_array_size(configs);
    struct bus_question *questions = memory_array(count, sizeof *questions);
    struct bus_message *answers = memory_array(count, sizeof *answers);
    for (size_t i = 0; i < count; i++) {
        const json_t *config = json_array_get(configs, i);
        questions[i].subject = g_strconcat(
            API "STREAM.", verb, ".", json_string_value(json_object_get(config, "name")), NULL);
        questions[i].data =
            span_of(sends ? json_dumps(config, JSON_COMPACT) : memory_copy_text(""));
    }
    bus_ask_all(bus, questions, count, sends ? 2 * WRITE_SECONDS : READ_SECONDS, answers);
    json_t *results = json_array();
    for (size_t i = 0; i < count; i++) {
        json_t *json = parse(&answers[i]);
        json_array_append_new(results, json ? json : json_null());
        bus_message_clear(&answers[i]);
        g_free((void *)questions[i].subject);
        free((void *)questions[i].data.data);
    }
    free(answers);
    free(questions);
    return results;
}

static const json_t *result_at(const json_t *results, size_t index)
{
    const json_t *result = json_array_get(results, index);
    return json_is_null(result) ? NULL : result;
}

static json_t *create_with(struct bus *bus, const json_t *configs, size_t replicas)
{
    for (size_t i = 0; i < json_array_size(configs); i++)
        json_object_set_new(json_array_get(configs, i), "num_replicas",
                            json_integer((json_int_t)replicas));
    return ask_of_each(bus, "CREATE", configs, true);
}

bool jetstream_create(struct bus *bus, json_t *configs, size_t replicas, struct error *error)
{
    json_t *absent = json_array(), *results = ask_of_each(bus, "INFO", configs, false);
    bool is_done = true;
    for (size_t i = 0; is_done && i < json_array_size(configs); i++)
        if (error_number(result_at(results, i)) == NO_STREAM)
            json_array_append(absent, json_array_get(configs, i));
        else
            is_done = check(result_at(results, i), error);
    json_decref(results);
    results = is_done ? create_with(bus, absent, replicas ? replicas : 3) : NULL;
    if (!replicas && error_number(result_at(results, 0)) == NOT_CLUSTERED) {
        json_decref(results);
        results = create_with(bus, absent, 1);
    }
    for (size_t i = 0; is_done && i < json_array_size(results); i++)
        is_done = error_number(result_at(results, i)) == NAME_IN_USE ||
                  check(result_at(results, i), error);
    json_decref(results);
    json_decref(absent);
    json_decref(configs);
    return is_done;
}
