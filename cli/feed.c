#include "cli/feed.h"

#include "base/log.h"
#include "base/memory.h"
#include "cli/table_file.h"

static const size_t MOST_BYTES_SORTED = (size_t)2 * 1024 * 1024 * 1024;

bool feed_open(struct feed *feed, const struct arguments *arguments,
               const struct table_options *options, struct error *error)
{
    *feed = (struct feed){.files = memory_array(arguments->file_count, sizeof *feed->files)};
    for (; feed->count < arguments->file_count; feed->count++) {
        const char *path = arguments->files[feed->count];
        struct table *table = table_file_open(path, options, error);
        if (!table)
            return false;
        feed->files[feed->count] = (struct feed_file){table_file_name(path), table};
        feed->row_count += table->row_count;
        if (arguments->file_count > 1)
            source_rest(table->sheet.source);
    }
    return true;
}

bool feed_is_in_order(const struct feed *feed)
{
    double latest = -INFINITY;
    for (size_t i = 0; i < feed->count; i++) {
        const struct table *table = feed->files[i].table;
        const struct census *census = &table->census;
        double shift = table_shift_of(table, span_of(""));
        if (census->rows && (census->goes_back || census->earliest + shift < latest))
            return false;
        latest = census->rows ? census->latest + shift : latest;
    }
    return true;
}

/* `latest` holds each asset's last time in the files before. */
static bool follows(const struct table *table, GHashTable *latest)
{
    const struct census *census = &table->census;
    bool is_in_order = !census->has_more && !census->falls;
    for (size_t i = 0; is_in_order && i < census->count; i++) {
        struct census_asset *asset = census->assets[i];
        double shift = table_shift_of(table, span_of(asset->name)), end = asset->latest + shift;
        const double *before = g_hash_table_lookup(latest, asset->name);
        is_in_order = !before || *before <= asset->earliest + shift;
        g_hash_table_insert(latest, asset->name, memory_copy(&end, sizeof end));
    }
    return is_in_order;
}

bool feed_is_in_order_by_asset(const struct feed *feed)
{
    GHashTable *latest = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free);
    bool is_in_order = true;
    for (size_t i = 0; is_in_order && i < feed->count; i++)
        is_in_order = follows(feed->files[i].table, latest);
    g_hash_table_destroy(latest);
    return is_in_order || feed_is_in_order(feed);
}

static int by_time(const void *left, const void *right)
{
    const struct timed_row *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static bool hold_all(struct feed *feed, struct error *error)
{
    size_t room = MOST_BYTES_SORTED;
    bool fits = feed->row_count <= MAX_HELD_ROWS;
    for (size_t i = 0; fits && i < feed->count; i++) {
        struct source *source = feed->files[i].table->sheet.source;
        fits = source_hold(source, room, error);
        if (!fits && error->code != ERROR_TOO_LARGE) {
            error_prefix(error, "%s: ", feed->files[i].name);
            return false;
        }
        room -= fits ? source_window(source).length : 0;
    }
    return fits || error_fail(error, ERROR_TOO_LARGE,
                              "the rows are out of time order, and over the limit of %d rows or "
                              "%zu bytes for sorting them; give the files oldest first",
                              MAX_HELD_ROWS, MOST_BYTES_SORTED);
}

bool feed_sort(struct feed *feed, struct error *error)
{
    if (!hold_all(feed, error))
        return false;
    feed->sorted = memory_array(feed->row_count, sizeof *feed->sorted);
    uint32_t number = 0;
    for (uint32_t file = 0; file < feed->count; file++) {
        struct table *table = feed->files[file].table;
        struct cursor cursor = sheet_rewind(&table->sheet), before = cursor;
        for (double time; number < feed->row_count && table_skim_time(table, &cursor, &time);
             before = cursor, number++)
            feed->sorted[number] = (struct timed_row){isnan(time) ? INFINITY : time, number, file,
                                                      before.at, before.line};
    }
    feed->row_count = number;
    qsort(feed->sorted, number, sizeof *feed->sorted, by_time);
    return true;
}

static bool read_sorted(struct feed *feed, struct readings *readings)
{
    if (feed->taken == feed->row_count)
        return false;
    table_start_batch(feed->files[feed->sorted[feed->taken].file].table, readings);
    for (; feed->taken < feed->row_count; feed->taken++) {
        const struct timed_row *row = &feed->sorted[feed->taken];
        struct feed_file *file = &feed->files[row->file];
        struct span text = source_window(file->table->sheet.source);
        if (!table_add_row(file->table,
                           &(struct cursor){row->at, text.data + text.length, row->line}, readings))
            break;
        skips_add_row(&file->skips, readings, readings->count - 1);
    }
    return true;
}

bool feed_read(struct feed *feed, struct readings *readings)
{
    if (feed->sorted)
        return read_sorted(feed, readings);
    for (; feed->current < feed->count; feed->current++) {
        struct feed_file *file = &feed->files[feed->current];
        struct sheet *sheet = &file->table->sheet;
        if (!feed->has_started)
            feed->rows = sheet_rewind(sheet);
        feed->has_started = sheet_refill(sheet, &feed->rows);
        if (feed->has_started) {
            table_read(file->table, &feed->rows, readings);
            skips_add_batch(&file->skips, readings);
            feed->taken += readings->count;
            return true;
        }
        if (sheet->has_failed)
            return false;
        source_rest(sheet->source);
    }
    return false;
}

bool feed_check(const struct feed *feed, struct error *error)
{
    if (feed->current == feed->count ||
        sheet_check(&feed->files[feed->current].table->sheet, error))
        return true;
    error_prefix(error, "%s: ", feed->files[feed->current].name);
    return false;
}

double feed_share(const struct feed *feed)
{
    return (double)feed->taken / (double)MAX(feed->row_count, 1);
}

void feed_log_skips(const struct feed *feed, size_t rejected)
{
    const char *model_column = NULL;
    for (const struct feed_file *file = feed->files; file < feed->files + feed->count; file++) {
        skips_log(&file->skips, file->name, file->table->row_count);
        rejected -= MIN(rejected, file->skips.total);
        if (file->table->header.column[FIELD_MODEL].found)
            model_column = file->table->header.column[FIELD_MODEL].title;
    }
    if (model_column && 2 * rejected > feed->row_count)
        log_line("most rows were rejected; if \"%s\" does not name Solvane's models, pass --column "
                 "model=",
                 model_column);
}

void feed_close(struct feed *feed)
{
    for (size_t i = 0; i < feed->count; i++)
        table_close(feed->files[i].table);
    free(feed->files);
    free(feed->sorted);
    *feed = (struct feed){0};
}
