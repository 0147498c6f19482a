#include "cli/fleet.h"

#include <glib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/table_file.h"

struct reader {
    struct fleet *fleet;
    GHashTable *by_asset;
    double percent_to_kw;
    size_t skipped; /* in the current file */
    char first_reason[REJECTION_SIZE];
};

static struct history *history_of(struct reader *reader, const struct label *label)
{
    char asset[MAX_LABEL_BYTES + 1] = "";
    memcpy(asset, label->text, label->length);
    struct history *history = g_hash_table_lookup(reader->by_asset, asset);
    if (history)
        return history;
    struct fleet *fleet = reader->fleet;
    history = memory_array(1, sizeof *history);
    memcpy(history->asset, label->text, label->length);
    g_hash_table_insert(reader->by_asset, history->asset, history);
    fleet->histories = memory_grow(fleet->histories, fleet->count, sizeof(struct history *));
    return fleet->histories[fleet->count++] = history;
}

static void take_batch(struct reader *reader, struct readings *readings)
{
    for (size_t row = 0; row < readings->count; row++) {
        if (!readings_has(readings, row, FIELD_ASSET))
            readings_reject(readings, row, "it names no asset; pass --asset");
        if (!readings->rejected[row])
            history_add_reading(history_of(reader, &readings->asset[row]), readings, row,
                                readings->power_in_percent ? reader->percent_to_kw : 1);
        else if (reader->skipped++ == 0)
            memcpy(reader->first_reason, readings->rejection[row], REJECTION_SIZE);
    }
}

static bool read_file(struct reader *reader, const char *path, const struct table_options *options,
                      struct error *error)
{
    struct body body;
    struct readings readings;
    bool opened = table_file_open(&body, path, options, error);
    reader->skipped = 0;
    for (struct cursor rows = opened ? body.table->header.rows : (struct cursor){0};
         rows.at != rows.end;) {
        table_read(body.table, &rows, &readings);
        take_batch(reader, &readings);
    }
    if (reader->skipped)
        log_line("%s: rows skipped: %zu; the first because %s", table_file_name(path),
                 reader->skipped, reader->first_reason);
    body_close(&body);
    return opened;
}

static int by_asset(const void *left, const void *right)
{
    return strcmp((*(struct history *const *)left)->asset,
                  (*(struct history *const *)right)->asset);
}

bool fleet_read(struct fleet *fleet, const struct arguments *arguments, double rated_power_kw,
                struct error *error)
{
    *fleet = (struct fleet){0};
    struct reader reader = {fleet, g_hash_table_new(g_str_hash, g_str_equal),
                            .percent_to_kw = isnan(rated_power_kw) ? 1 : rated_power_kw / 100};
    struct table_options options;
    bool sound = table_file_options(arguments, &options, error);
    for (size_t i = 0; sound && i < arguments->file_count; i++)
        sound = read_file(&reader, arguments->files[i], &options, error);
    g_hash_table_destroy(reader.by_asset);
    if (!sound || fleet->count == 0)
        return sound && error_fail(error, ERROR_FAILED, "there are no rows to learn from");
    qsort(fleet->histories, fleet->count, sizeof(struct history *), by_asset);
    for (size_t i = 0; i < fleet->count; i++) {
        size_t repeats = history_order(fleet->histories[i]);
        if (repeats)
            log_line("%s: repeated rows dropped: %zu", fleet->histories[i]->asset, repeats);
    }
    return true;
}

void fleet_clear(struct fleet *fleet)
{
    for (size_t i = 0; i < fleet->count; i++) {
        history_clear(fleet->histories[i]);
        free(fleet->histories[i]);
    }
    free(fleet->histories);
    *fleet = (struct fleet){0};
}
