#include "cli/clean_write.h"

#include <stdio.h>
#include <string.h>

#include "base/buffer.h"
#include "base/number.h"
#include "base/parallel.h"
#include "proto/json/json_text.h"
#include "proto/table/csv.h"
#include "proto/timestamp.h"

enum {
    PARTS = 4, /* are formatted side by side */
    ROWS_IN_PART = 2048,
    ROW_BYTES = 4096, /* more than any row takes */
    DECIMALS = 6,
};

struct writer {
    const struct fleet *fleet;
    enum row_label *const *labels;
    bool as_json;
    uint32_t wanted;
    size_t first; /* row of the first part */
    struct buffer part[PARTS];
};

/* The period is known again from the times, where there are any. */
static uint32_t fields_to_write(const struct fleet *fleet)
{
    uint32_t present = 0;
    for (size_t asset = 0; asset < fleet->count; asset++)
        for (enum field field = 0; field < NUMBER_FIELDS; field++)
            present |= fleet->histories[asset]->column[field] ? FIELD_BIT(field) : 0;
    return present & ~FIELD_BIT(FIELD_PERIOD);
}

static double value_of(const struct history *history, size_t row, enum field field)
{
    return history && history->column[field] ? history->column[field][row] : NAN;
}

static char *put_value(char *at, enum field field, double value)
{
    return field == FIELD_TIME ? timestamp_write(at, value)
                               : number_write_fixed(at, value, DECIMALS);
}

/* `history` is NULL for a row that could not be read. */
static char *put_csv(char *at, const struct history *history, const struct fleet_row *row,
                     uint32_t wanted, enum row_label label)
{
    at = number_write_whole(at, row->line);
    *at++ = ',';
    if (history)
        at = csv_write_text(at, span_of(history->asset));
    for (; wanted; wanted &= wanted - 1) {
        enum field field = (enum field)__builtin_ctz(wanted);
        double value = value_of(history, row->row, field);
        *at++ = ',';
        if (isfinite(value))
            at = put_value(at, field, value);
    }
    *at++ = ',';
    return stpcpy(at, row_label_names[label]);
}

static char *put_json(char *at, const struct history *history, const struct fleet_row *row,
                      uint32_t wanted, enum row_label label)
{
    at = number_write_whole(stpcpy(at, "{\"line\":"), row->line);
    if (history)
        at = stpcpy(json_text_write(stpcpy(at, ",\"asset\":\""), span_of(history->asset)), "\"");
    for (; wanted; wanted &= wanted - 1) {
        enum field field = (enum field)__builtin_ctz(wanted);
        double value = value_of(history, row->row, field);
        const char *quote = field == FIELD_TIME ? "\"" : "";
        if (!isfinite(value))
            continue;
        at = stpcpy(stpcpy(stpcpy(at, ",\""), fields[field].name.data), "\":");
        at = stpcpy(put_value(stpcpy(at, quote), field, value), quote);
    }
    return stpcpy(stpcpy(stpcpy(at, ",\"label\":\""), row_label_names[label]), "\"}");
}

static void write_part(void *context, size_t index)
{
    struct writer *writer = context;
    const struct fleet *fleet = writer->fleet;
    struct buffer out = writer->part[index];
    out.length = 0;
    size_t first = writer->first + index * ROWS_IN_PART;
    for (size_t i = first; i < first + ROWS_IN_PART && i < fleet->row_count; i++) {
        const struct fleet_row *row = &fleet->rows[i];
        const struct history *history =
            row->asset == FLEET_NO_ASSET ? NULL : fleet->histories[row->asset];
        if (history && !writer->labels[row->asset])
            continue;
        char *end = (writer->as_json ? put_json : put_csv)(
            buffer_reserve(&out, ROW_BYTES), history, row, writer->wanted,
            history ? writer->labels[row->asset][row->row] : LABEL_MISSING);
        *end++ = '\n';
        out.length = (size_t)(end - out.data);
    }
    writer->part[index] = out;
}

void clean_write(const struct fleet *fleet, enum row_label *const *labels, bool as_json)
{
    uint32_t wanted = fields_to_write(fleet);
    if (!as_json) {
        printf("line,asset");
        for (enum field field = 0; field < NUMBER_FIELDS; field++)
            if (wanted & FIELD_BIT(field))
                printf(",%s", fields[field].name.data);
        puts(",label");
    }
    struct writer writer = {fleet, labels, as_json, wanted};
    for (; writer.first < fleet->row_count; writer.first += (size_t)PARTS * ROWS_IN_PART) {
        parallel_for(PARTS, write_part, &writer);
        for (struct buffer *part = writer.part; part < writer.part + PARTS; part++)
            (void)fwrite(buffer_span(part).data, 1, part->length, stdout);
    }
    for (size_t i = 0; i < PARTS; i++)
        buffer_free(&writer.part[i]);
}
