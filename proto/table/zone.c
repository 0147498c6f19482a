#include "proto/table/zone.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "proto/timestamp.h"

struct zone {
    GTimeZone *rules;
};

static GTimeZone *find_rules(const char *name)
{
    /* "UTC+3" is east of Greenwich to everyone but POSIX. In a query, "+" arrives as a space. */
    bool has_prefix = strlen(name) > 3 && span_among((struct span){name, 3}, "utc|gmt");
    const char *rest = name + (has_prefix ? 3 : 0);
    rest += *rest == ' ' && rest[1] && strchr("+-", rest[1]);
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
    struct zone opened = {find_rules(name)};
    if (!opened.rules)
        return error_fail(error, ERROR_USAGE,
                          "unknown time zone \"%s\"; give a name such as Europe/Istanbul, or an "
                          "offset such as +03:00",
                          name);
    *zone = memory_copy(&opened, sizeof opened);
    return true;
}

static int offset_at(const struct zone *zone, double instant)
{
    return g_time_zone_get_offset(
        zone->rules,
        g_time_zone_find_interval(zone->rules, G_TIME_TYPE_UNIVERSAL, (gint64)floor(instant)));
}

int zone_instants(const struct zone *zone, double local, double instants[2])
{
    int count = 0;
    for (int side = -1; side <= 1; side += 2) {
        int offset = offset_at(zone, local + side * SECONDS_IN_DAY);
        if (offset_at(zone, local - offset) == offset && (!count || instants[0] != local - offset))
            instants[count++] = local - offset;
    }
    return count;
}

double zone_later_twin(const struct zone *zone, double instant)
{
    double instants[2];
    return zone_instants(zone, instant + offset_at(zone, instant), instants) == 2 ? instants[1]
                                                                                  : instant;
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
    return zone_instants(zone, midnight, instants)
               ? instants[0]
               : midnight - offset_at(zone, midnight - SECONDS_IN_DAY);
}

void zone_close(struct zone *zone)
{
    if (!zone)
        return;
    g_time_zone_unref(zone->rules);
    free(zone);
}
