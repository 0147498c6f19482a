#include "proto/table/census.h"

#include <string.h>

#include "base/memory.h"
#include "base/word.h"

enum {
    /* Rows are sorted in blocks of this many. Even shuffled, a block shows the spacing. */
    ROWS_IN_BLOCK = 128 * 1024,
    CLEAR_GAPS = 3,
};

static const double SHUFFLED_SHARE = 0.2; /* of steps that go the other way */

struct stamp {
    double time;
    size_t print; /* later, a gap and how often it came in a row */
};

static int by_time(const void *left, const void *right)
{
    const struct stamp *a = left, *b = right;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time)
                              : (a->print > b->print) - (a->print < b->print);
}

static void count_gap(struct gap_tally *tally, double seconds, size_t count)
{
    struct gap_count *place = tally->common;
    for (struct gap_count *gap = tally->common; gap < tally->common + CENSUS_GAPS_KEPT; gap++) {
        if (gap->seconds == seconds) {
            place = gap;
            break;
        }
        place = gap->count < place->count ? gap : place;
    }
    if (place->seconds == seconds)
        place->count += count;
    else if (place->count < count)
        *place = (struct gap_count){seconds, count};
    tally->total += count;
}

/* Replaces the stamps by runs of equal gaps, and returns how many. */
static size_t find_runs(struct census *census, struct stamp *stamps, size_t count)
{
    size_t runs = 0;
    struct stamp before = stamps[0];
    for (size_t i = 1; i < count; i++) {
        /* A logger's stamps jitter by fractions of a second. */
        double gap = stamps[i].time - before.time;
        if (!runs || gap != stamps[runs - 1].time)
            gap = gap >= 1 ? round(gap) : round(gap * 1000) / 1000;
        census->repeats += gap == 0;
        census->clashes += gap == 0 && stamps[i].print != before.print;
        before = stamps[i];
        if (runs && stamps[runs - 1].time == gap)
            stamps[runs - 1].print++;
        else if (gap > 0)
            stamps[runs++] = (struct stamp){gap, 1};
    }
    return runs;
}

static void count_block(struct census *census, struct census_asset *asset)
{
    struct stamp *stamps = asset->stamps;
    bool is_sorted = true;
    for (size_t i = 1; i < asset->waiting; i++)
        is_sorted &= stamps[i].time >= stamps[i - 1].time;
    if (!is_sorted)
        qsort(stamps, asset->waiting, sizeof *stamps, by_time);
    size_t runs = find_runs(census, stamps, asset->waiting);
    qsort(stamps, runs, sizeof *stamps, by_time);
    for (size_t i = 0, count = 0; i < runs; i++) {
        count += stamps[i].print;
        if (i + 1 < runs && stamps[i + 1].time == stamps[i].time)
            continue;
        count_gap(&asset->gaps, stamps[i].time, count);
        count_gap(&census->gaps, stamps[i].time, count);
        count = 0;
    }
}

static void count_blocks(struct census *census)
{
    for (size_t i = 0; i < census->count; i++) {
        struct census_asset *asset = census->assets[i];
        if (asset->waiting > 1)
            count_block(census, asset);
        free(asset->stamps);
        asset->stamps = NULL;
        asset->waiting = 0;
    }
    census->waiting = 0;
}

const struct census_asset *census_find(const struct census *census, struct span name)
{
    char key[MAX_ASSET_BYTES + 1] = "";
    memcpy(key, name.data, MIN(name.length, MAX_ASSET_BYTES));
    return census->by_name ? g_hash_table_lookup(census->by_name, key) : NULL;
}

static struct census_asset *find_or_add(struct census *census, struct span name, double time)
{
    struct census_asset *asset = census->current;
    if (asset && name.length <= MAX_ASSET_BYTES && !asset->name[name.length] &&
        words_equal(asset->name, name.data, name.length))
        return asset;
    asset = (struct census_asset *)census_find(census, name);
    census->has_more |= !asset && census->count == CENSUS_MOST_ASSETS;
    if (asset || census->count == CENSUS_MOST_ASSETS)
        return asset;
    asset = memory_array(1, sizeof *asset);
    memcpy(asset->name, name.data, MIN(name.length, MAX_ASSET_BYTES));
    asset->earliest = asset->latest = asset->last = time;
    if (!census->by_name)
        census->by_name = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_insert(census->by_name, asset->name, asset);
    census->assets = memory_grow(census->assets, census->count, sizeof(struct census_asset *));
    return census->assets[census->count++] = asset;
}

void census_add(struct census *census, struct span name, double time, uint64_t print)
{
    if (!census->rows++)
        census->earliest = census->latest = census->last = time;
    census->goes_back |= time < census->last;
    census->earliest = MIN(census->earliest, time);
    census->latest = MAX(census->latest, time);
    census->last = time;
    struct census_asset *asset = census->current = find_or_add(census, name, time);
    if (!asset)
        return;
    asset->rows++;
    census->rises += time > asset->last;
    census->falls += time < asset->last;
    asset->earliest = MIN(asset->earliest, time);
    asset->latest = MAX(asset->latest, time);
    asset->last = time;
    asset->stamps = memory_grow(asset->stamps, asset->waiting, sizeof *asset->stamps);
    asset->stamps[asset->waiting++] = (struct stamp){time, print};
    if (++census->waiting >= ROWS_IN_BLOCK + CLEAR_GAPS * census->count)
        count_blocks(census);
}

/* Of gaps that are as common as each other, the shortest. */
static struct gap_count commonest(const struct gap_tally *tally)
{
    struct gap_count best = {NAN, 0};
    for (const struct gap_count *gap = tally->common; gap < tally->common + CENSUS_GAPS_KEPT; gap++)
        if (gap->count > best.count || (gap->count == best.count && gap->seconds < best.seconds))
            best = *gap;
    best.seconds = field_is_possible(FIELD_PERIOD, best.seconds) ? best.seconds : NAN;
    return best;
}

void census_finish(struct census *census)
{
    count_blocks(census);
    census->spacing = commonest(&census->gaps).seconds;
    for (size_t i = 0; i < census->count; i++) {
        struct census_asset *asset = census->assets[i];
        struct gap_count own = commonest(&asset->gaps);
        bool is_clear =
            own.count >= CLEAR_GAPS && 2 * own.count > asset->gaps.total && !isnan(own.seconds);
        asset->spacing = is_clear ? own.seconds : census->spacing;
        census->is_mixed |= is_clear && own.seconds != census->spacing;
    }
}

enum row_order census_order(const struct census *census)
{
    double steps = (double)(census->rises + census->falls);
    if ((double)MIN(census->rises, census->falls) > 2 + SHUFFLED_SHARE * steps)
        return ROWS_SHUFFLED;
    return census->falls > census->rises ? ROWS_NEWEST_FIRST : ROWS_OLDEST_FIRST;
}

bool census_is_in_order(const struct census *census)
{
    return census->has_more ? !census->goes_back : !census->falls;
}

void census_clear(struct census *census)
{
    for (size_t i = 0; i < census->count; i++) {
        free(census->assets[i]->stamps);
        free(census->assets[i]);
    }
    free(census->assets);
    if (census->by_name)
        g_hash_table_destroy(census->by_name);
    *census = (struct census){0};
}
