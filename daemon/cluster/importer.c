#include "base/memory.h"
#include "daemon/cluster/deposits.h"
#include "daemon/cluster/import.h"
#include "daemon/cluster/routine.h"
#include "daemon/cluster/wire.h"
#include "daemon/store/transfer.h"

struct importer {
    struct cluster *cluster;
    struct bus_listener listener;
    struct routine routine;
};

static bool take_piece(struct served *served, struct ledger *ledger, struct error *error)
{
    struct span rest = buffer_span(&served->request);
    char asset[MAX_ASSET_BYTES + 1], zone[SETTING_TEXT_SIZE], own_zone[SETTING_TEXT_SIZE];
    uint64_t kind = wire_word(&rest);
    wire_text(&rest, asset, sizeof asset);
    wire_text(&rest, zone, sizeof zone);
    store_get_timezone(ledger->store, own_zone, sizeof own_zone);
    if (kind == IMPORT_CHANGE) {
        struct change change;
        deposits_read_change(&rest, &change);
        if (!store_has_change(ledger->store, &change))
            store_add_change(ledger->store, &change);
        return true;
    }
    if (strcmp(zone, own_zone) != 0)
        return error_fail(
            error, ERROR_FAILED,
            "its days are counted in %s, and the cluster's in %s; first run the single "
            "daemon once with the cluster's timezone",
            zone, own_zone);
    const struct asset *held = ledger_find(ledger, span_of(asset));
    word_append(&served->reply, held != NULL);
    if (held)
        return held->stored.id == transfer_id(asset) ||
               error_fail(error, ERROR_CONFLICT, "the cluster has its own readings of it");
    transfer_take(ledger->store, rest);
    ledger_adopt(ledger, asset);
    return true;
}

void importer_serve(struct served *served)
{
    deposits_serve(served, take_piece);
}

static void pass_on(struct importer *importer, const struct bus_message *message)
{
    struct cluster *cluster = importer->cluster;
    struct span rest = message->data;
    struct call call = {CALL_IMPORT, FIRST_PARTITION, .request = message->data};
    if (wire_word(&rest) == IMPORT_ROWS)
        call.partition = monitor_place_asset(wire_bytes(&rest), cluster->settings->partitions);
    calls_make(cluster->calls, &call, 1);
    struct buffer answer = {0};
    wire_add_outcome(&answer, call.is_done ? NULL : &call.error);
    buffer_append(&answer, call.reply.data, call.reply.length);
    bus_send(cluster->bus, bus_reply_subject(message), buffer_span(&answer));
    buffer_free(&answer);
    buffer_free(&call.reply);
}

static double step(void *context)
{
    struct importer *importer = context;
    struct bus_message message;
    if (bus_hear(&importer->listener, 0.1, &message) && bus_reply_subject(&message))
        pass_on(importer, &message);
    bus_message_clear(&message);
    return 0;
}

struct importer *importer_start(struct cluster *cluster)
{
    struct importer *importer = memory_array(1, sizeof *importer);
    *importer = (struct importer){cluster, {cluster->bus, IMPORT_SUBJECT, "nodes"}};
    routine_start(&importer->routine, "importer", step, importer);
    return importer;
}

void importer_stop(struct importer *importer)
{
    routine_free(&importer->routine);
    bus_stop_listening(&importer->listener);
    free(importer);
}
