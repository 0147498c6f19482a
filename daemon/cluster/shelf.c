/*
 * The keys are model.NAME.VERSION, with the file's hash, its blob and when it was added, and
 * pin.NAME. A name's dots are written "=". A forgotten version keeps its key, with no blob.
 */
#include "daemon/cluster/shelf.h"

#include <glib.h>
#include <string.h>
#include <uv.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/number.h"
#include "daemon/cluster/blob.h"
#include "proto/model/model_dir.h"
#include "proto/model/model_listing.h"

enum {
    HASH_SIZE = 65,
    MOST_RACES = 20,
};

struct version {
    unsigned number;
    char hash[HASH_SIZE];
    int64_t blob;
    double added;
};

struct shelved {
    bool has_pin; /* even if it is 0 */
    unsigned pin;
    size_t count;
    struct version *versions;
};

struct shelf {
    struct channel blobs;
    const char *mirror;
    uv_mutex_t lock; /* over the rest */
    GHashTable *models;
    int64_t seen, revision;
    bool is_changed, is_pruned;
};

static void destroy_shelved(void *shelved)
{
    free(((struct shelved *)shelved)->versions);
    free(shelved);
}

struct shelf *shelf_create(struct bus *bus, const char *mirror)
{
    struct shelf *shelf = memory_array(1, sizeof *shelf);
    *shelf = (struct shelf){layout_channel(bus, CHANNEL_MODELS, 0), mirror};
    shelf->models = g_hash_table_new_full(g_str_hash, g_str_equal, free, destroy_shelved);
    uv_mutex_init(&shelf->lock);
    return shelf;
}

void shelf_destroy(struct shelf *shelf)
{
    uv_mutex_destroy(&shelf->lock);
    g_hash_table_destroy(shelf->models);
    free(shelf);
}

static struct shelved *find(struct shelf *shelf, const char *name)
{
    struct shelved *shelved = g_hash_table_lookup(shelf->models, name);
    if (!shelved) {
        shelved = memory_array(1, sizeof *shelved);
        g_hash_table_insert(shelf->models, memory_copy_text(name), shelved);
    }
    return shelved;
}

static struct version *find_version(const struct shelved *shelved, unsigned number)
{
    for (size_t i = 0; i < shelved->count; i++)
        if (shelved->versions[i].number == number)
            return &shelved->versions[i];
    return NULL;
}

static struct version *find_hash(const struct shelved *shelved, const char *hash)
{
    for (size_t i = 0; i < shelved->count; i++)
        if (!strcmp(shelved->versions[i].hash, hash))
            return &shelved->versions[i];
    return NULL;
}

static void take_hash(struct span text, char hash[HASH_SIZE])
{
    char *made =
        g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guchar *)text.data, text.length);
    g_strlcpy(hash, made, HASH_SIZE);
    g_free(made);
}

static bool mirror_version(struct shelf *shelf, const char *name, const struct version *version,
                           struct error *error)
{
    if (!version->blob)
        return model_dir_remove(shelf->mirror, name, version->number, error);
    struct buffer text = {0};
    char hash[HASH_SIZE] = "";
    if (model_dir_read(shelf->mirror, name, version->number, &text, error))
        take_hash(buffer_span(&text), hash);
    bool is_done =
        strcmp(hash, version->hash) == 0 ||
        (blob_get(&shelf->blobs, version->blob, &text, error) &&
         model_dir_write(shelf->mirror, name, version->number, buffer_span(&text), error));
    buffer_free(&text);
    return is_done;
}

static bool take_version(struct shelf *shelf, const char *name, const char *number_text,
                         json_t *value, struct error *error)
{
    uint64_t number;
    struct version version = {.blob = json_integer_value(json_object_get(value, "blob")),
                              .added = json_number_value(json_object_get(value, "added"))};
    const char *hash = json_string_value(json_object_get(value, "sha256"));
    if (!hash || !number_text || !number_parse_whole(span_of(number_text), 1, MAX_VERSION, &number))
        return true;
    version.number = (unsigned)number;
    g_strlcpy(version.hash, hash, sizeof version.hash);
    if (shelf->mirror && !mirror_version(shelf, name, &version, error))
        return false;
    struct shelved *shelved = find(shelf, name);
    struct version *place = find_version(shelved, version.number);
    if (!place) {
        shelved->versions = memory_grow(shelved->versions, shelved->count, sizeof version);
        place = &shelved->versions[shelved->count++];
    }
    *place = version;
    return true;
}

static bool take_pin(struct shelf *shelf, const char *name, json_t *value, struct error *error)
{
    struct shelved *shelved = find(shelf, name);
    shelved->has_pin = true;
    shelved->pin = (unsigned)json_integer_value(json_object_get(value, "version"));
    return !shelf->mirror || model_dir_pin(shelf->mirror, name, shelved->pin, error);
}

static bool take_entry(void *context, const char *key, json_t *value, struct error *error)
{
    struct shelf *shelf = context;
    char **parts = g_strsplit(key, ".", 3);
    const char *name = parts[0] && parts[1] ? g_strdelimit(parts[1], "=", '.') : "";
    bool is_done = true;
    if (model_name_is_valid(name) && span_among(span_of(parts[0]), "model|pin")) {
        shelf->is_changed = true;
        is_done = *key == 'p' ? take_pin(shelf, name, value, error)
                              : take_version(shelf, name, parts[2], value, error);
    }
    g_strfreev(parts);
    return is_done;
}

static void prune(struct shelf *shelf)
{
    struct model_listing listing;
    model_listing_make(&listing, shelf->mirror, &(struct error){0});
    for (const struct listed_file *file = listing.files; file < listing.files + listing.count;
         file++) {
        const struct shelved *shelved = find(shelf, file->name);
        if (file->version == VERSION_OF_PIN ? !shelved->pin : !find_version(shelved, file->version))
            model_dir_remove(shelf->mirror, file->name, file->version, &(struct error){0});
    }
    model_listing_clear(&listing);
}

static bool pull(struct shelf *shelf, int64_t revision, struct error *error)
{
    bool is_done =
        bucket_pull(shelf->blobs.bus, &shelf->seen, shelf->is_pruned ? revision : BUCKET_NEWEST,
                    take_entry, shelf, error);
    if (shelf->is_changed)
        shelf->revision = shelf->seen;
    shelf->is_changed = false;
    return is_done;
}

bool shelf_pull(struct shelf *shelf, int64_t revision, struct error *error)
{
    uv_mutex_lock(&shelf->lock);
    bool is_done = pull(shelf, revision, error);
    if (is_done && !shelf->is_pruned && shelf->mirror)
        prune(shelf);
    shelf->is_pruned |= is_done;
    uv_mutex_unlock(&shelf->lock);
    return is_done;
}

int64_t shelf_revision(struct shelf *shelf)
{
    uv_mutex_lock(&shelf->lock);
    int64_t revision = shelf->revision;
    uv_mutex_unlock(&shelf->lock);
    return revision;
}

/* A pin has no version. It takes the value, and pulls what it put. */
static bool put(struct shelf *shelf, const char *name, unsigned version, json_t *value,
                bool only_new, struct error *error)
{
    char *plain = g_strdelimit(g_strdup(name), ".", '=');
    char *key =
        version ? g_strdup_printf("model.%s.%u", plain, version) : g_strconcat("pin.", plain, NULL);
    int64_t revision;
    bool is_done = bucket_put(shelf->blobs.bus, key, value, only_new, &revision, error) &&
                   pull(shelf, revision, error);
    g_free(key);
    g_free(plain);
    return is_done;
}

static bool put_version(struct shelf *shelf, const char *name, const struct version *version,
                        struct error *error)
{
    json_t *value = json_pack("{ss sI sf}", "sha256", version->hash, "blob",
                              (json_int_t)version->blob, "added", version->added);
    return put(shelf, name, version->number, value, version->blob, error);
}

/* Sets the number, or 0 if there is nothing to add. A `wanted` of 0 is always the next. */
static bool choose_number(const struct shelved *shelved, unsigned wanted, double modified,
                          struct version *version, struct error *error)
{
    struct version last = {0};
    for (size_t i = 0; i < shelved->count; i++)
        last = shelved->versions[i].number > last.number ? shelved->versions[i] : last;
    bool is_taken = wanted && find_version(shelved, wanted);
    version->number = wanted && !is_taken ? wanted : last.number + 1;
    if (wanted && find_hash(shelved, version->hash))
        version->number = 0;
    else if (is_taken && modified < last.added)
        return error_fail(error, ERROR_CONFLICT,
                          "the cluster has another version %u, and a later one than this file; "
                          "touch the file to add it as the next",
                          wanted);
    return version->number <= MAX_VERSION ||
           error_fail(error, ERROR_CONFLICT, "the model has had all the versions that it can");
}

static bool add(struct shelf *shelf, const char *name, struct span text, double modified,
                unsigned *number, struct error *error)
{
    struct version version = {.added = (double)g_get_real_time() / G_USEC_PER_SEC};
    take_hash(text, version.hash);
    for (int races = 0; races < MOST_RACES; races++) {
        if (!choose_number(find(shelf, name), *number, modified, &version, error) ||
            (version.number && !version.blob &&
             !blob_put(&shelf->blobs, text, NULL, &version.blob, error)))
            return false;
        if (!version.number || put_version(shelf, name, &version, error)) {
            *number = version.number;
            return true;
        }
        if (error->code != ERROR_CONFLICT || !pull(shelf, BUCKET_NEWEST, error))
            return false;
    }
    return error_fail(error, ERROR_CLUSTER, "other nodes keep adding versions; try again");
}

bool shelf_offer(struct shelf *shelf, const char *name, struct span text, double modified,
                 unsigned *version, struct error *error)
{
    uv_mutex_lock(&shelf->lock);
    bool is_done = add(shelf, name, text, modified, version, error);
    uv_mutex_unlock(&shelf->lock);
    return is_done;
}

bool shelf_add(struct shelf *shelf, const char *name, struct span text, unsigned *version,
               struct error *error)
{
    *version = 0;
    return shelf_pull(shelf, BUCKET_NEWEST, error) &&
           shelf_offer(shelf, name, text, 0, version, error);
}

bool shelf_pin(struct shelf *shelf, const char *name, unsigned version, bool only_first,
               struct error *error)
{
    uv_mutex_lock(&shelf->lock);
    bool is_done =
        (only_first && find(shelf, name)->has_pin) ||
        put(shelf, name, 0, json_pack("{si}", "version", (int)version), only_first, error) ||
        (only_first && error->code == ERROR_CONFLICT);
    uv_mutex_unlock(&shelf->lock);
    return is_done;
}

bool shelf_forget(struct shelf *shelf, const char *name, struct error *error)
{
    uv_mutex_lock(&shelf->lock);
    const struct shelved *shelved = find(shelf, name);
    size_t forgotten = 0;
    bool is_done = true;
    for (size_t i = 0; is_done && i < shelved->count; i++) {
        struct version version = shelved->versions[i];
        forgotten += version.blob != 0;
        version.blob = 0;
        is_done = put_version(shelf, name, &version, error);
    }
    bool is_pinned = shelved->pin;
    uv_mutex_unlock(&shelf->lock);
    return is_done && (!is_pinned || shelf_pin(shelf, name, 0, false, error)) &&
           (forgotten || is_pinned ||
            error_fail(error, ERROR_NOT_FOUND, "the cluster has no model \"%.*s\"",
                       SPAN_QUOTED(span_of(name))));
}
