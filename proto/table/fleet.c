#include "proto/table/fleet.h"

#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"

/* A history, and its place in the order that the tables first name them. */
struct member {
    struct history history;
    uint32_t place;
};

enum {
    SLICES_IN_WAVE = 3,
    BATCHES_IN_SLICE = 11, /* usually */
};

struct wave {
    size_t count;
    struct parsed {
        struct cursor rows;
        size_t count, room;
        struct readings *batches;
    } parsed[SLICES_IN_WAVE];
};

/* One wave's slices are parsed side by side, while those of the wave before are taken in order. */
struct intake {
    struct fleet *fleet;
    const struct table *table;
    double percent_to_kw;
    struct skips *skips;
    struct wave *parsing, *taking;
};

static uint32_t place_of(struct fleet *fleet, const struct label *label)
{
    if (fleet->latest && span_is(label_span(label), fleet->latest->history.asset))
        return fleet->latest->place;
    char asset[MAX_LABEL_BYTES + 1] = "";
    memcpy(asset, label->text, label->length);
    struct member *member = fleet->latest = g_hash_table_lookup(fleet->by_asset, asset);
    if (member)
        return member->place;
    member = memory_array(1, sizeof *member);
    memcpy(member->history.asset, label->text, label->length);
    member->place = (uint32_t)fleet->count;
    g_hash_table_insert(fleet->by_asset, member->history.asset, member);
    fleet->histories = memory_grow(fleet->histories, fleet->count, sizeof(struct history *));
    fleet->histories[fleet->count++] = &member->history;
    return member->place;
}

static void take_batch(struct fleet *fleet, struct readings *readings, double percent_to_kw,
                       struct skips *skips)
{
    fleet->has_percent |= readings->power_in_percent;
    for (size_t row = 0; row < readings->count; row++) {
        struct fleet_row taken = {FLEET_NO_ASSET, .line = readings->line[row]};
        if (!readings_has(readings, row, FIELD_ASSET))
            readings_reject(readings, row, "line %u names no asset; pass --asset", taken.line);
        skips_add_row(skips, readings, row);
        if (readings->rejected[row]) {
            fleet->skipped++;
        } else {
            taken.asset = place_of(fleet, &readings->asset[row]);
            taken.row = (uint32_t)fleet->histories[taken.asset]->count;
            history_add_reading(fleet->histories[taken.asset], readings, row,
                                readings->power_in_percent ? percent_to_kw : 1);
        }
        fleet->rows = memory_grow(fleet->rows, fleet->row_count, sizeof taken);
        fleet->rows[fleet->row_count++] = taken;
    }
}

static void parse_slice(const struct table *table, struct parsed *parsed)
{
    parsed->count = 0;
    for (struct cursor rows = parsed->rows; rows.at != rows.end;) {
        if (parsed->count == parsed->room)
            parsed->batches = memory_resize(parsed->batches, parsed->room += BATCHES_IN_SLICE,
                                            sizeof *parsed->batches);
        table_read(table, &rows, &parsed->batches[parsed->count++]);
    }
}

static void take_or_parse(void *context, size_t step)
{
    struct intake *intake = context;
    if (step) {
        parse_slice(intake->table, &intake->parsing->parsed[step - 1]);
        return;
    }
    const struct wave *wave = intake->taking;
    for (const struct parsed *parsed = wave->parsed; parsed < wave->parsed + wave->count; parsed++)
        for (size_t i = 0; i < parsed->count; i++)
            take_batch(intake->fleet, &parsed->batches[i], intake->percent_to_kw, intake->skips);
}

bool fleet_add_table(struct fleet *fleet, struct table *table, double rated_power_kw,
                     struct skips *skips, struct progress *progress, struct error *error)
{
    if (fleet->row_count + table->row_count > MAX_HELD_ROWS)
        return error_fail(error, ERROR_TOO_LARGE,
                          "%zu rows are over the limit of %d for one command; take fewer assets at "
                          "a time",
                          fleet->row_count + table->row_count, MAX_HELD_ROWS);
    if (!fleet->by_asset)
        fleet->by_asset = g_hash_table_new(g_str_hash, g_str_equal);
    if (!*fleet->timezone && table->timeline.zone)
        memcpy(fleet->timezone, table->timeline.zone_name, sizeof fleet->timezone);
    struct sheet *sheet = &table->sheet;
    struct wave waves[2] = {0};
    struct intake intake = {fleet, table,     isnan(rated_power_kw) ? 1 : rated_power_kw / 100,
                            skips, &waves[0], &waves[1]};
    size_t before = fleet->row_count;
    for (struct cursor rows = sheet_rewind(sheet);
         sheet_refill(sheet, &rows) || intake.taking->count;) {
        struct wave *wave = intake.parsing;
        for (wave->count = 0; wave->count < SLICES_IN_WAVE && rows.at < rows.end; wave->count++)
            wave->parsed[wave->count].rows = sheet_take_slice(sheet, &rows);
        parallel_for(1 + wave->count, take_or_parse, &intake);
        intake.parsing = intake.taking;
        intake.taking = wave;
        progress_set(progress,
                     (double)(fleet->row_count - before) / (double)MAX(table->row_count, 1));
    }
    for (size_t i = 0; i < SLICES_IN_WAVE; i++) {
        free(waves[0].parsed[i].batches);
        free(waves[1].parsed[i].batches);
    }
    return sheet_check(sheet, error);
}

static int by_asset(const void *left, const void *right)
{
    return strcmp((*(struct history *const *)left)->asset,
                  (*(struct history *const *)right)->asset);
}

bool fleet_finish(struct fleet *fleet, struct error *error)
{
    if (!fleet->count)
        return error_fail(error, ERROR_FAILED, "there are no usable rows");
    struct move {
        uint32_t asset;
        size_t *rows;
    } *moves = memory_array(fleet->count, sizeof *moves); /* by the place before */
    fleet->repeats = memory_array(fleet->count, sizeof *fleet->repeats);
    qsort(fleet->histories, fleet->count, sizeof(struct history *), by_asset);
    for (uint32_t asset = 0; asset < fleet->count; asset++) {
        struct history *history = fleet->histories[asset];
        struct move *move = &moves[((struct member *)history)->place];
        *move = (struct move){asset, memory_array(history->count, sizeof(size_t))};
        fleet->repeats[asset] = history_order(history, move->rows);
    }
    for (struct fleet_row *row = fleet->rows; row < fleet->rows + fleet->row_count; row++)
        if (row->asset != FLEET_NO_ASSET)
            *row = (struct fleet_row){moves[row->asset].asset,
                                      (uint32_t)moves[row->asset].rows[row->row], row->line};
    for (size_t i = 0; i < fleet->count; i++)
        free(moves[i].rows);
    free(moves);
    return true;
}

void fleet_clear(struct fleet *fleet)
{
    for (size_t i = 0; i < fleet->count; i++) {
        history_clear(fleet->histories[i]);
        free(fleet->histories[i]);
    }
    if (fleet->by_asset)
        g_hash_table_destroy(fleet->by_asset);
    free(fleet->histories);
    free(fleet->repeats);
    free(fleet->rows);
    *fleet = (struct fleet){0};
}
