#include "daemon/cluster/import.h"

#include <unistd.h>

#include "base/log.h"
#include "daemon/cluster/deposits.h"
#include "daemon/cluster/inlet.h"
#include "daemon/cluster/token_sync.h"
#include "daemon/cluster/wire.h"
#include "daemon/store/transfer.h"

enum {
    MOST_TRIES = 20
};

static const double ANSWER_SECONDS = 15;

struct import {
    struct bus *bus;
    struct store *store;
    char zone[SETTING_TEXT_SIZE];
    const char *asset;
    bool has_failed, was_there;
    struct error error;
    size_t assets, readings, repeated, clashes;
};

static bool ask(struct import *import, struct span request)
{
    struct bus_message answer;
    if (!bus_ask(import->bus, &(struct bus_question){IMPORT_SUBJECT, request}, ANSWER_SECONDS,
                 &answer, &import->error))
        return error_fail(&import->error, ERROR_CLUSTER,
                          "no node answers; start one with `solvane serve --nats`");
    struct span rest = answer.data;
    bool is_done = wire_outcome(&rest, &import->error);
    import->was_there = wire_word(&rest);
    bus_message_clear(&answer);
    return is_done;
}

static bool send_piece(struct import *import, enum import_kind kind, struct span piece)
{
    struct buffer request = {0};
    word_append(&request, kind);
    wire_add_text(&request, import->asset);
    wire_add_text(&request, import->zone);
    buffer_append(&request, piece.data, piece.length);
    for (int tries = 1; (import->has_failed = !ask(import, buffer_span(&request))); tries++) {
        if (error_http_status(import->error.code) != 503 || tries == MOST_TRIES)
            break;
        g_usleep(G_USEC_PER_SEC / 2);
    }
    buffer_free(&request);
    return !import->has_failed;
}

static bool send_rows(void *context, struct span piece)
{
    struct import *import = context;
    return send_piece(import, IMPORT_ROWS, piece) && !import->was_there;
}

static bool send_asset(void *context, const char *asset)
{
    struct import *import = context;
    import->asset = asset;
    size_t readings =
        transfer_give(import->store, asset, bus_part_bytes(import->bus) / 2, send_rows, import);
    import->asset = "";
    if (import->has_failed && import->error.code == ERROR_CONFLICT) {
        log_error("%s is left out: %s", asset, import->error.message);
        import->clashes++;
        import->has_failed = false;
    } else if (import->was_there) {
        import->repeated++;
    } else if (!import->has_failed) {
        import->assets += readings > 0;
        import->readings += readings;
    }
    char status[64];
    text_format(status, sizeof status, "%zu assets, %zu readings", import->assets,
                import->readings);
    log_status(status);
    return !import->has_failed;
}

static bool send_change(void *import, int64_t number, const struct change *change)
{
    struct buffer piece = {0};
    (void)number;
    deposits_write_change(&piece, change);
    bool is_sent = send_piece(import, IMPORT_CHANGE, buffer_span(&piece));
    buffer_free(&piece);
    return is_sent;
}

static bool send_store(struct import *import, struct error *error)
{
    store_begin(import->store);
    store_get_timezone(import->store, import->zone, sizeof import->zone);
    transfer_each_name(import->store, send_asset, import);
    if (!import->has_failed)
        store_each_change(import->store, ALL_TIME, 0, false, send_change, import);
    if (store_count_messages(import->store) || !isnan(store_oldest_notice(import->store)))
        log_warning("some webhooks were never delivered, and the cluster will not send them");
    log_status(NULL);
    if (!store_end(import->store, error))
        return false;
    *error = import->error;
    return !import->has_failed;
}

static bool send_files(struct bus *bus, const struct settings *settings, size_t *refused,
                       struct error *error)
{
    struct inlet inlet = {shelf_create(bus, NULL), settings->models};
    struct token_sync tokens = {bus, settings->state};
    if (access(settings->models, F_OK) != 0)
        log_warning("there is no models folder %s; name it with --models", settings->models);
    bool is_done = shelf_pull(inlet.shelf, BUCKET_NEWEST, error) && inlet_look(&inlet, error) &&
                   token_sync_push(&tokens, error);
    if (is_done)
        log_line("model files added: %zu; tokens in the cluster: %zu", inlet.added,
                 tokens.known.count);
    *refused = inlet.refused;
    tokens_clear(&tokens.known);
    inlet_clear(&inlet);
    shelf_destroy(inlet.shelf);
    return is_done;
}

bool import_run(struct bus *bus, const struct settings *settings, struct error *error)
{
    char *path = g_build_filename(settings->state, STORE_FILE, NULL);
    bool exists =
        access(path, F_OK) == 0 ||
        error_fail(error, ERROR_FAILED, "there is no %s; name its folder with --state", path);
    g_free(path);
    /* A writer's lock makes sure that the single daemon has stopped. */
    struct import import = {bus, exists ? store_open_writer(settings->state, error) : NULL,
                            .asset = ""};
    size_t refused = 0;
    /* The tokens go last: they lock the cluster, which a refused import must not do. */
    bool is_done =
        import.store && send_store(&import, error) && send_files(bus, settings, &refused, error);
    store_close(import.store);
    if (is_done)
        log_line("assets moved: %zu, with %zu readings; there already: %zu", import.assets,
                 import.readings, import.repeated);
    return is_done &&
           (!(import.clashes + refused) ||
            error_fail(error, ERROR_FAILED, "%zu assets and %zu model files were left out",
                       import.clashes, refused));
}
