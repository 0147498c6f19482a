#include "proto/table/skips.h"

#include <string.h>

#include "base/log.h"

static uint64_t shape_of(const char *reason)
{
    const char *open = strchr(reason, '"'), *close = strrchr(reason, '"');
    uint64_t shape = 0;
    for (const char *at = reason; *at; at++) {
        at = at == open ? close : at;
        shape = *at >= 'a' && *at <= 'z' ? shape * 31 + (unsigned char)*at : shape;
    }
    return shape;
}

/* Reasons that differ only in their numbers and quotations are of one kind. */
static void add_reason(struct skips *skips, const char *reason)
{
    uint64_t shape = shape_of(reason);
    size_t place = 0;
    while (place < skips->kind_count && place + 1 < SKIP_KINDS && skips->kind[place].shape != shape)
        place++;
    struct skip_kind *kind = &skips->kind[place];
    if (place == skips->kind_count) {
        skips->kind_count++;
        kind->shape = shape;
        text_format(kind->first, sizeof kind->first, "%s", reason);
    }
    kind->count++;
    skips->total++;
}

void skips_add_row(struct skips *skips, const struct readings *readings, size_t row)
{
    if (readings->rejected[row])
        add_reason(skips, readings->rejection[row]);
    for (uint32_t left = readings->rejected[row] ? 0 : readings->impossible[row]; left;
         left &= left - 1)
        skips->impossible[__builtin_ctz(left)]++;
}

void skips_add_batch(struct skips *skips, const struct readings *readings)
{
    for (size_t row = 0; row < readings->count; row++)
        skips_add_row(skips, readings, row);
}

void skips_log(const struct skips *skips, const char *source, size_t rows)
{
    log_line("%s: rows read: %zu; rows skipped: %zu", source, rows - skips->total, skips->total);
    for (const struct skip_kind *kind = skips->kind; kind < skips->kind + skips->kind_count; kind++)
        log_line("%s: skipped %zu%s because %s", source, kind->count,
                 kind->count > 1 ? ", the first" : "", kind->first);
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        if (2 * skips->impossible[field] > rows)
            log_line("%s: warning: %s is impossible in most rows; check its unit, and see --unit",
                     source, fields[field].name.data);
}
