#include "daemon/cluster/layout.h"

#include <glib.h>

#include "daemon/cluster/bucket.h"

#define IDENTITY "cluster"
#define MIB (INT64_C(1) << 20)

enum {
    FORMAT = 1
};

static const struct {
    const char *stream, *subject, *leaf;
    const char
        *takes; /* what follows the subject in the stream's; NULL if the stream is another's */
    int64_t most_bytes;
} channels[] = {
    [CHANNEL_BUCKET] = {"KV_solvane", "$KV.solvane", "", ".>"},
    [CHANNEL_MODELS] = {"SOLVANE_MODELS", OWN_SUBJECT "models", "", ""},
    [CHANNEL_INBOX] = {"SOLVANE_INBOX", "solvane.readings", "", ".>"},
    [CHANNEL_REJECTED] = {"SOLVANE_REJECTED", "solvane.rejected", "", "", 64 * MIB},
    [CHANNEL_NEWS] = {"SOLVANE_NEWS", OWN_SUBJECT "news", "", "", 64 * MIB},
    [CHANNEL_JOURNAL] = {"SOLVANE_JOURNAL", OWN_SUBJECT "journal", "", ""},
    [CHANNEL_SEGMENTS] = {"SOLVANE_ARCHIVE", OWN_SUBJECT "archive", ".segments", ".>"},
    [CHANNEL_SNAPSHOTS] = {"SOLVANE_ARCHIVE", OWN_SUBJECT "archive", ".snapshots"},
};

static struct channel with_leaf(struct bus *bus, enum channel_kind kind, size_t partition,
                                const char *leaf)
{
    struct channel channel = {bus};
    char number[24] = "";
    if (kind >= CHANNEL_JOURNAL)
        text_format(number, sizeof number, "%zu", partition);
    text_format(channel.stream, sizeof channel.stream, "%s%s%s", channels[kind].stream,
                *number ? "_" : "", number);
    text_format(channel.subject, sizeof channel.subject, "%s%s%s%s", channels[kind].subject,
                *number ? "." : "", number, leaf);
    return channel;
}

struct channel layout_channel(struct bus *bus, enum channel_kind kind, size_t partition)
{
    return with_leaf(bus, kind, partition, channels[kind].leaf);
}

static json_t *configure(enum channel_kind kind, size_t partition)
{
    struct channel channel = with_leaf(NULL, kind, partition, channels[kind].takes);
    json_t *config =
        json_pack("{ss s[s] ss sb sI}", "name", channel.stream, "subjects", channel.subject,
                  "storage", "file", "allow_direct", true, "max_bytes",
                  (json_int_t)(channels[kind].most_bytes ? channels[kind].most_bytes : -1));
    if (kind == CHANNEL_INBOX)
        json_array_append_new(json_object_get(config, "subjects"),
                              json_string(channels[kind].subject));
    if (kind == CHANNEL_BUCKET)
        json_object_update_new(config,
                               json_pack("{si ss sb sb}", "max_msgs_per_subject", 1, "discard",
                                         "new", "allow_rollup_hdrs", true, "deny_delete", true));
    return config;
}

static bool read_identity(struct bus *bus, char id[CLUSTER_ID_SIZE], size_t *partitions,
                          struct error *error)
{
    json_t *json = bucket_get(bus, IDENTITY, error);
    const char *text;
    int format, count;
    bool is_read =
        json &&
        ((json_unpack(json, "{si ss si}", "format", &format, "id", &text, "partitions", &count) ==
              0 &&
          format == FORMAT && g_uuid_string_is_valid(text)) ||
         error_fail(error, ERROR_FAILED, "the cluster in this NATS was made by a newer Solvane"));
    if (is_read) {
        g_strlcpy(id, text, CLUSTER_ID_SIZE);
        *partitions = (size_t)count;
    }
    json_decref(json);
    return is_read;
}

static bool settle_identity(struct bus *bus, size_t wanted, char id[CLUSTER_ID_SIZE],
                            struct error *error)
{
    size_t partitions;
    if (read_identity(bus, id, &partitions, error))
        return partitions == wanted ||
               error_fail(error, ERROR_FAILED,
                          "the cluster was made with %zu partitions, which cannot change; set "
                          "partitions to that",
                          partitions);
    if (error->code != ERROR_NOT_FOUND)
        return false;
    char *fresh = g_uuid_string_random();
    g_strlcpy(id, fresh, CLUSTER_ID_SIZE);
    g_free(fresh);
    json_t *json = json_pack("{si ss si}", "format", FORMAT, "id", id, "partitions", (int)wanted);
    return bucket_put(bus, IDENTITY, json, true, &(int64_t){0}, error) ||
           (error->code == ERROR_CONFLICT &&
            error_fail(error, ERROR_CLUSTER, "another node is making the cluster"));
}

bool layout_create(struct bus *bus, const struct settings *settings, char id[CLUSTER_ID_SIZE],
                   struct error *error)
{
    if (!jetstream_create(bus, json_pack("[o]", configure(CHANNEL_BUCKET, 0)),
                          settings->nats_replicas, error) ||
        !settle_identity(bus, settings->partitions, id, error))
        return false;
    json_t *configs = json_array();
    for (enum channel_kind kind = CHANNEL_MODELS; kind < CHANNEL_SNAPSHOTS; kind++)
        for (size_t i = 0; i < (kind < CHANNEL_JOURNAL ? 1 : settings->partitions); i++)
            json_array_append_new(configs, configure(kind, i));
    return jetstream_create(bus, configs, settings->nats_replicas, error);
}

bool layout_check(struct bus *bus, struct error *error)
{
    char id[CLUSTER_ID_SIZE];
    if (read_identity(bus, id, &(size_t){0}, error))
        return true;
    error_prefix(error, "no cluster is found; start a node with `solvane serve --nats` first: ");
    return false;
}
