#include "proto/table/table.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "proto/table/encoding.h"
#include "proto/table/numbers.h"

/* A TMY3 file opens with: id, name, state, hours east of UTC, latitude, longitude, elevation. */
static void read_site_line(struct table *table, struct span text)
{
    struct cursor cursor = {text.data, table->header.rows.at, 1};
    struct record line;
    double hours, latitude, longitude;
    if (!csv_next(&cursor, ',', &line) || line.filled != 7 || !number_parse(line.cell[3], &hours) ||
        !number_parse(line.cell[4], &latitude) || !number_parse(line.cell[5], &longitude) ||
        !table->header.column[COLUMN_DATE].found || fabs(hours) > 14 ||
        !field_is_possible(FIELD_LATITUDE, latitude) ||
        !field_is_possible(FIELD_LONGITUDE, longitude))
        return;
    struct site *site = &table->options.site;
    site->latitude = isnan(site->latitude) ? latitude : site->latitude;
    site->longitude = isnan(site->longitude) ? longitude : site->longitude;
    int minutes = (int)lround(fabs(hours) * 60);
    if (!*table->options.timezone)
        text_format(table->options.timezone, sizeof table->options.timezone, "%c%02d:%02d",
                    hours < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

static bool settle(struct table *table, struct buffer *text, struct error *error)
{
    const struct table_options *options = &table->options;
    if (!encoding_to_utf8(text, &table->encoding, error))
        return false;
    struct span whole = span_without_mark(buffer_span(text));
    if (!header_find(&table->header, whole, options, error))
        return false;
    read_site_line(table, whole);
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        table->numbers |= table->header.column[field].unit ? FIELD_BIT(field) : 0;
    if (!numbers_find_mark(&table->header, &table->decimal_mark, error) ||
        !timeline_settle(&table->timeline, &table->header, options->timezone, options->date_order,
                         error))
        return false;
    table->period = isnan(options->period) ? table->timeline.spacing : options->period;
    return true;
}

struct table *table_open(struct buffer *text, const struct table_options *options,
                         size_t max_row_bytes, struct error *error)
{
    struct table *table = memory_array(1, sizeof *table);
    table->options = *options;
    table->max_row_bytes = max_row_bytes;
    if (settle(table, text, error))
        return table;
    table_close(table);
    return NULL;
}

static void read_label(const struct table *table, const struct record *record, enum field field,
                       struct readings *readings, size_t row)
{
    const struct table_options *options = &table->options;
    char space[MAX_LABEL_BYTES + 1];
    struct span text = span_of(field == FIELD_ASSET ? options->asset : options->model);
    if (!text.length)
        text = csv_text(header_cell(&table->header, record, field), space, sizeof space);
    if (!text.length && field == FIELD_ASSET && !table->header.column[field].found)
        text = span_of(options->fallback_asset);
    if (text.length)
        readings_set_text(readings, row, field, text);
}

static void read_numbers(const struct table *table, const struct record *record,
                         struct readings *readings, size_t row)
{
    for (uint32_t left = table->numbers; left; left &= left - 1) {
        enum field field = (enum field)__builtin_ctz(left);
        const struct unit *unit = table->header.column[field].unit;
        struct span cell = header_cell(&table->header, record, field);
        double value;
        if (!numbers_read(cell, table->header.rows.end, table->decimal_mark, &value))
            readings_reject(readings, row, "line %zu: %s must be a number, but is \"%.*s\"",
                            record->line, fields[field].name.data, SPAN_QUOTED(cell));
        else if (!isnan(value))
            readings_set(readings, row, field, value * unit->scale + unit->offset);
    }
}

static void fill_in(struct readings *readings, size_t row, enum field field, double value)
{
    if (!isnan(value) && !readings_has(readings, row, field))
        readings_set(readings, row, field, value);
}

static void read_time(const struct table *table, const struct record *record,
                      struct readings *readings, size_t row)
{
    double time;
    struct error error;
    if (!timeline_read(&table->timeline, &table->header, record, &time, &error)) {
        readings_reject(readings, row, "line %zu: %s", record->line, error.message);
        return;
    }
    double to_end = table->options.stamp_to_end;
    if (to_end > 0 && !isnan(time) && !readings_has(readings, row, FIELD_PERIOD))
        readings_reject(readings, row,
                        "line %zu: time is not the period's end, and the period is unknown; pass "
                        "--period",
                        record->line);
    else
        fill_in(readings, row, FIELD_TIME,
                time + to_end * readings_value_or(readings, row, FIELD_PERIOD, 0));
}

static void read_row(const struct table *table, const struct record *record,
                     struct readings *readings)
{
    size_t row = readings_add(readings), width = table->header.width;
    readings->line[row] = (uint32_t)record->line;
    if (record->bytes > table->max_row_bytes) {
        readings_reject(readings, row, "line %zu is over the limit of %zu bytes for a reading",
                        record->line, table->max_row_bytes);
        return;
    }
    if (record->count < width || record->filled > width) {
        readings_reject(readings, row, "line %zu has %zu cells, but the header has %zu",
                        record->line, record->count, width);
        return;
    }
    read_label(table, record, FIELD_ASSET, readings, row);
    read_label(table, record, FIELD_MODEL, readings, row);
    read_numbers(table, record, readings, row);
    readings->period_is_spacing[row] =
        isnan(table->options.period) && !readings_has(readings, row, FIELD_PERIOD);
    fill_in(readings, row, FIELD_PERIOD, table->period);
    fill_in(readings, row, FIELD_LATITUDE, table->options.site.latitude);
    fill_in(readings, row, FIELD_LONGITUDE, table->options.site.longitude);
    if (table->header.column[FIELD_TIME].found)
        read_time(table, record, readings, row);
}

static bool gives_percent(const struct table *table)
{
    const struct unit *power = table->header.column[FIELD_POWER].unit;
    return power && power->is_percent_of_rated;
}

void table_start_batch(const struct table *table, struct readings *readings)
{
    readings_clear(readings);
    readings->power_in_percent = gives_percent(table);
}

bool table_add_row(const struct table *table, struct cursor *cursor, struct readings *readings)
{
    struct record record;
    if (readings->count == BATCH_ROWS || readings->power_in_percent != gives_percent(table) ||
        !header_next_row(&table->header, cursor, &record))
        return false;
    read_row(table, &record, readings);
    return true;
}

void table_read(const struct table *table, struct cursor *cursor, struct readings *readings)
{
    table_start_batch(table, readings);
    while (table_add_row(table, cursor, readings))
        continue;
}

bool table_skim_time(const struct table *table, struct cursor *cursor, double *time)
{
    struct record record;
    struct error unread;
    if (!header_skim_row(&table->header, cursor, &record))
        return false;
    if (!timeline_read(&table->timeline, &table->header, &record, time, &unread))
        *time = NAN;
    return true;
}

void table_describe(const struct table *table, char *out, size_t size)
{
    out[0] = '\0';
    for (size_t role = 0; role < COLUMN_ROLES; role++) {
        const struct column *column = &table->header.column[role];
        if (!column->found)
            continue;
        const char *name = role == COLUMN_DATE ? "date" : fields[role].name.data;
        if (role == FIELD_ASSET && *table->options.asset)
            text_list_add(out, size, "asset %s for every row, whatever \"%.*s\" says",
                          table->options.asset, SPAN_QUOTED(column->title));
        else
            text_list_add(out, size, "%s%s%s from \"%.*s\"", name, column->unit ? " in " : "",
                          column->unit ? column->unit->name : "", SPAN_QUOTED(column->title));
    }
    if (!isnan(table->period))
        text_list_add(out, size, "a period of %g s", table->period);
    if (*table->options.timezone)
        text_list_add(out, size, "time zone %s", table->options.timezone);
    if (table->decimal_mark == ',')
        text_list_add(out, size, "decimal commas");
    if (table->encoding)
        text_list_add(out, size, "text in %s", table->encoding);
}

void table_close(struct table *table)
{
    if (table)
        timeline_clear(&table->timeline);
    free(table);
}
