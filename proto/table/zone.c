#include "proto/table/zone.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "proto/timestamp.h"

/*
 * A row in a repeated hour. The table's second pass through it starts where an asset's clock stalls
 * or turns back, which depends on whether the table runs oldest or newest first.
 */
struct repeat {
    size_t line;
    double local;
    bool second_if_rising, second_if_falling;
};

struct zone {
    GTimeZone *rules;
    double last_local;
    long lead_of_rising; /* steps forward in time, less steps back */
    GHashTable *last_repeat_of_asset;
    size_t repeat_count;
    struct repeat *repeats;
};

static GTimeZone *find_rules(const char *name)
{
    /* "UTC+3" is east of Greenwich to everyone but POSIX. In a query, "+" arrives as a space. */
    bool has_prefix = strlen(name) > 3 && span_among((struct span){name, 3}, "utc|gmt");
    const char *rest = name + (has_prefix ? 3 : 0);
    if (strchr("+- ", *rest)) {
        char offset[16];
        text_format(offset, sizeof offset, "%c%s%s", *rest == '-' ? '-' : '+',
                    strcspn(rest + 1, ":") == 1 ? "0" : "", rest + 1);
        return g_time_zone_new_identifier(offset);
    }
    /* GLib would open any path, and reads "EST+5" as a POSIX rule. */
    bool is_name =
        g_ascii_isalpha(*name) && !strchr(name, '.') && (strchr(name, '/') || !strpbrk(name, "+-"));
    return is_name ? g_time_zone_new_identifier(name) : NULL;
}

bool zone_open(struct zone **zone, const char *name, struct error *error)
{
    if (!*name || span_among(span_of(name), "utc|z|gmt"))
        return true;
    struct zone opened = {.rules = find_rules(name), .last_local = NAN};
    if (!opened.rules)
        return error_fail(error, ERROR_USAGE,
                          "unknown time zone \"%s\"; give a name such as Europe/Istanbul, or an "
                          "offset such as +03:00",
                          name);
    opened.last_repeat_of_asset = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free);
    *zone = memory_copy(&opened, sizeof opened);
    return true;
}

static int offset_at(const struct zone *zone, double instant)
{
    return g_time_zone_get_offset(
        zone->rules,
        g_time_zone_find_interval(zone->rules, G_TIME_TYPE_UNIVERSAL, (gint64)floor(instant)));
}

/* The instants, earlier first, when the zone's clocks showed `local`: none, one or two. */
static int find_instants(const struct zone *zone, double local, double instants[2])
{
    int count = 0;
    for (int side = -1; side <= 1; side += 2) {
        int offset = offset_at(zone, local + side * SECONDS_IN_DAY);
        if (offset_at(zone, local - offset) == offset && (!count || instants[0] != local - offset))
            instants[count++] = local - offset;
    }
    return count;
}

void zone_see_row(struct zone *zone, struct span asset, size_t line, double local)
{
    double instants[2];
    if (isnan(local))
        return;
    zone->lead_of_rising += (local > zone->last_local) - (local < zone->last_local);
    zone->last_local = local;
    if (find_instants(zone, local, instants) < 2)
        return;
    char *key = g_strndup(asset.data, asset.length);
    const struct repeat *before = g_hash_table_lookup(zone->last_repeat_of_asset, key);
    struct repeat repeat = {line, local};
    if (before && fabs(local - before->local) < SECONDS_IN_DAY) {
        repeat.second_if_rising = before->second_if_rising || local <= before->local;
        repeat.second_if_falling = before->second_if_falling || local >= before->local;
    }
    g_hash_table_replace(zone->last_repeat_of_asset, key, memory_copy(&repeat, sizeof repeat));
    zone->repeats = memory_grow(zone->repeats, zone->repeat_count, sizeof repeat);
    zone->repeats[zone->repeat_count++] = repeat;
}

static int match_line(const void *line, const void *repeat)
{
    size_t a = *(const size_t *)line, b = ((const struct repeat *)repeat)->line;
    return (a > b) - (a < b);
}

double zone_instant(const struct zone *zone, size_t line, double local)
{
    double instants[2];
    int count = find_instants(zone, local, instants);
    const struct repeat *repeat =
        count == 2 && zone->repeats
            ? bsearch(&line, zone->repeats, zone->repeat_count, sizeof *repeat, match_line)
            : NULL;
    if (!repeat)
        return count ? instants[0] : NAN;
    return instants[zone->lead_of_rising >= 0 ? repeat->second_if_rising
                                              : !repeat->second_if_falling];
}

int64_t zone_day(const struct zone *zone, double time)
{
    double last_second = ceil(time) - 1;
    return (int64_t)floor((last_second + (zone ? offset_at(zone, last_second) : 0)) /
                          SECONDS_IN_DAY);
}

double zone_day_end(const struct zone *zone, int64_t day)
{
    double midnight = (double)(day + 1) * SECONDS_IN_DAY, instants[2];
    if (!zone)
        return midnight;
    /* Where the clocks skip midnight, the day ends as they jump. */
    return find_instants(zone, midnight, instants)
               ? instants[0]
               : midnight - offset_at(zone, midnight - SECONDS_IN_DAY);
}

void zone_close(struct zone *zone)
{
    if (!zone)
        return;
    g_time_zone_unref(zone->rules);
    g_hash_table_destroy(zone->last_repeat_of_asset);
    free(zone->repeats);
    free(zone);
}
