#include "cli/fleet.h"

#include <glib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "cli/fleet_events.h"
#include "cli/meter.h"
#include "cli/table_file.h"

/* A history, and its place in the order that the files first name them. */
struct member {
    struct history history;
    uint32_t place;
};

enum {
    SLICES_IN_WAVE = 4,
    BATCHES_IN_SLICE = 11, /* usually */
};

/* Slices that are parsed side by side, and then taken in order. */
struct wave {
    const struct body *body;
    size_t first;
    struct parsed {
        size_t count, room;
        struct readings *batches;
    } parsed[SLICES_IN_WAVE];
};

struct reader {
    struct fleet *fleet;
    GHashTable *by_asset;
    struct member *latest;
    double percent_to_kw;
    size_t skipped; /* in the current file */
    char first_reason[REJECTION_SIZE];
};

static uint32_t place_of(struct reader *reader, const struct label *label)
{
    if (reader->latest && span_is(label_span(label), reader->latest->history.asset))
        return reader->latest->place;
    char asset[MAX_LABEL_BYTES + 1] = "";
    memcpy(asset, label->text, label->length);
    struct member *member = reader->latest = g_hash_table_lookup(reader->by_asset, asset);
    if (member)
        return member->place;
    struct fleet *fleet = reader->fleet;
    member = memory_array(1, sizeof *member);
    memcpy(member->history.asset, label->text, label->length);
    member->place = (uint32_t)fleet->count;
    g_hash_table_insert(reader->by_asset, member->history.asset, member);
    fleet->histories = memory_grow(fleet->histories, fleet->count, sizeof(struct history *));
    fleet->histories[fleet->count++] = &member->history;
    return member->place;
}

static void take_batch(struct reader *reader, struct readings *readings)
{
    struct fleet *fleet = reader->fleet;
    fleet->has_percent |= readings->power_in_percent;
    for (size_t row = 0; row < readings->count; row++) {
        struct fleet_row taken = {FLEET_NO_ASSET, .line = readings->line[row]};
        if (!readings_has(readings, row, FIELD_ASSET))
            readings_reject(readings, row, "it names no asset; pass --asset");
        if (!readings->rejected[row]) {
            taken.asset = place_of(reader, &readings->asset[row]);
            taken.row = (uint32_t)fleet->histories[taken.asset]->count;
            history_add_reading(fleet->histories[taken.asset], readings, row,
                                readings->power_in_percent ? reader->percent_to_kw : 1);
        } else if (reader->skipped++ == 0) {
            memcpy(reader->first_reason, readings->rejection[row], REJECTION_SIZE);
        }
        fleet->rows = memory_grow(fleet->rows, fleet->row_count, sizeof taken);
        fleet->rows[fleet->row_count++] = taken;
    }
}

static void parse_slice(void *context, size_t index)
{
    struct wave *wave = context;
    struct parsed *parsed = &wave->parsed[index];
    parsed->count = 0;
    for (struct cursor rows = wave->body->slices[wave->first + index]; rows.at != rows.end;) {
        if (parsed->count == parsed->room)
            parsed->batches = memory_resize(parsed->batches, parsed->room += BATCHES_IN_SLICE,
                                            sizeof *parsed->batches);
        table_read(wave->body->table, &rows, &parsed->batches[parsed->count++]);
    }
}

static void take_slices(struct reader *reader, const struct body *body, struct progress *progress)
{
    struct wave wave = {body};
    while (wave.first < body->slice_count) {
        size_t count = MIN(body->slice_count - wave.first, SLICES_IN_WAVE);
        parallel_for(count, parse_slice, &wave);
        for (struct parsed *parsed = wave.parsed; parsed < wave.parsed + count; parsed++)
            for (size_t i = 0; i < parsed->count; i++)
                take_batch(reader, &parsed->batches[i]);
        wave.first += count;
        progress_set(progress, (double)wave.first / (double)body->slice_count);
    }
    for (size_t i = 0; i < SLICES_IN_WAVE; i++)
        free(wave.parsed[i].batches);
}

static bool read_file(struct reader *reader, const char *path, const struct table_options *options,
                      struct progress *progress, struct error *error)
{
    struct body body;
    bool opened = table_file_open(&body, path, options, error);
    reader->skipped = 0;
    if (opened)
        take_slices(reader, &body, progress);
    if (reader->skipped)
        log_line("%s: rows skipped: %zu; the first because %s", table_file_name(path),
                 reader->skipped, reader->first_reason);
    reader->fleet->skipped += reader->skipped;
    body_close(&body);
    return opened;
}

static int by_asset(const void *left, const void *right)
{
    return strcmp((*(struct history *const *)left)->asset,
                  (*(struct history *const *)right)->asset);
}

/* A table has one period, which may not suit every asset in it. */
static void doubt_period(const struct history *history)
{
    size_t timed = history_row_after(history, INFINITY), close = 0;
    const double *times = history->column[FIELD_TIME];
    double period = history_period(history, NAN);
    for (size_t row = 1; row < timed; row++)
        close += fabs(times[row] - times[row - 1] - period) < period / 2;
    if (period > 0 && 2 * close + 1 < timed)
        log_line(
            "%s: most rows are not %g s apart, which is the period taken; if that is wrong, give "
            "this asset a file of its own, or a period column",
            history->asset, period);
}

static void put_in_order(struct fleet *fleet)
{
    struct move {
        uint32_t asset;
        size_t *rows;
    } *moves = memory_array(fleet->count, sizeof *moves); /* by the place before */
    qsort(fleet->histories, fleet->count, sizeof(struct history *), by_asset);
    for (uint32_t asset = 0; asset < fleet->count; asset++) {
        struct history *history = fleet->histories[asset];
        struct move *move = &moves[((struct member *)history)->place];
        *move = (struct move){asset, memory_array(history->count, sizeof(size_t))};
        size_t repeats = history_order(history, move->rows);
        if (repeats)
            log_line("%s: repeated rows dropped: %zu", history->asset, repeats);
        if (fleet->count > 1)
            doubt_period(history);
    }
    for (struct fleet_row *row = fleet->rows; row < fleet->rows + fleet->row_count; row++)
        if (row->asset != FLEET_NO_ASSET)
            *row = (struct fleet_row){moves[row->asset].asset,
                                      (uint32_t)moves[row->asset].rows[row->row], row->line};
    for (size_t i = 0; i < fleet->count; i++)
        free(moves[i].rows);
    free(moves);
}

bool fleet_read(struct fleet *fleet, const struct arguments *arguments, double rated_power_kw,
                struct error *error)
{
    *fleet = (struct fleet){0};
    struct reader reader = {fleet, g_hash_table_new(g_str_hash, g_str_equal),
                            .percent_to_kw = isnan(rated_power_kw) ? 1 : rated_power_kw / 100};
    struct table_options options;
    struct meter *meter = meter_start("reading", arguments->file_count);
    bool sound = table_file_options(arguments, &options, error);
    for (size_t i = 0; sound && i < arguments->file_count; i++)
        sound = read_file(&reader, arguments->files[i], &options, meter_part(meter, i), error);
    g_hash_table_destroy(reader.by_asset);
    sound = sound && (fleet->count || error_fail(error, ERROR_FAILED, "there are no usable rows"));
    if (sound)
        put_in_order(fleet);
    meter_stop(meter);
    return sound && fleet_events_read(fleet, arguments, &options, error);
}

void fleet_clear(struct fleet *fleet)
{
    for (size_t i = 0; i < fleet->count; i++) {
        history_clear(fleet->histories[i]);
        free(fleet->histories[i]);
    }
    free(fleet->histories);
    free(fleet->rows);
    *fleet = (struct fleet){0};
}
