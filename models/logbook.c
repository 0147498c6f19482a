#include "models/logbook.h"

#include <string.h>

#include "base/memory.h"

void logbook_add(struct logbook *logbook, const struct log_entry *entry)
{
    logbook->entries = memory_grow(logbook->entries, logbook->count, sizeof *entry);
    logbook->entries[logbook->count++] = *entry;
}

static int by_start(const void *left, const void *right)
{
    const struct log_entry *a = left, *b = right;
    if (a->when.start != b->when.start)
        return a->when.start < b->when.start ? -1 : 1;
    return strcmp(b->code, a->code);
}

void logbook_seal(struct logbook *logbook)
{
    if (!logbook->count)
        return;
    qsort(logbook->entries, logbook->count, sizeof *logbook->entries, by_start);
    logbook->reach = memory_array(logbook->count, sizeof *logbook->reach);
    for (size_t i = 0; i < logbook->count; i++)
        logbook->reach[i] =
            fmax(logbook->entries[i].when.end, i ? logbook->reach[i - 1] : -INFINITY);
}

size_t logbook_find(const struct logbook *logbook, struct interval span,
                    const struct log_entry **found, size_t most)
{
    size_t begun = 0, count = 0;
    for (size_t past = logbook->count; begun < past;) {
        size_t middle = (begun + past) / 2;
        if (logbook->entries[middle].when.start <= span.end)
            begun = middle + 1;
        else
            past = middle;
    }
    for (int is_abnormal = 1; is_abnormal >= 0; is_abnormal--) {
        for (size_t i = begun; count < most && i-- > 0 && logbook->reach[i] > span.start;) {
            const struct log_entry *entry = &logbook->entries[i];
            if (entry->is_abnormal == is_abnormal && entry->when.end > span.start)
                found[count++] = entry;
        }
    }
    return count;
}

const char *logbook_code(const struct logbook *logbook, const struct readings *readings, size_t row)
{
    if (!logbook->count || readings->rejected[row] || !readings_has(readings, row, FIELD_TIME))
        return NULL;
    double time = readings->value[FIELD_TIME][row];
    /* An instant is covered by an entry that ends at it. */
    double period = fmax(readings_value_or(readings, row, FIELD_PERIOD, 0), TIME_TICK);
    const struct log_entry *entry;
    return logbook_find(logbook, (struct interval){time - period, time}, &entry, 1) ? entry->code
                                                                                    : NULL;
}

void logbook_clear(struct logbook *logbook)
{
    free(logbook->entries);
    free(logbook->reach);
    *logbook = (struct logbook){0};
}
