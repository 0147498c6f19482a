/* From an open table's records to readings. */
#include <string.h>

#include "proto/table/numbers.h"
#include "proto/table/table.h"
#include "proto/text/json_rows.h"

static const char SUMMARY_WORDS[] = "total|totals|total:|grand total|subtotal|sum|average|mean|avg|"
                                    "totais|total geral|soma|média|media";

struct span table_asset(const struct table *table, const struct record *record,
                        char space[MAX_LABEL_BYTES + 1])
{
    if (table->sole_asset.data)
        return table->sole_asset;
    struct span cell = header_cell(&table->header, record, FIELD_ASSET);
    /* pandas writes numbered turbines as 1.0 and NaN once one is missing. */
    if (!table->header.is_json && cell.length >= 3)
        cell = span_is(cell, "NaN") || span_is(cell, "nan")
                   ? span_of("")
                   : span_without_point_zero(csv_without_guard(cell));
    return csv_text(cell, space, MAX_LABEL_BYTES + 1);
}

double table_period_of(const struct table *table, struct span asset)
{
    const struct census_asset *own =
        table->has_own_periods ? census_find(&table->census, asset) : NULL;
    return own ? own->spacing : table->period;
}

double table_shift_of(const struct table *table, struct span asset)
{
    double to_end = table->options.stamp_to_end;
    return to_end > 0 ? to_end * fmax(table_period_of(table, asset), 0) : 0;
}

static bool is_unfit(struct span cell)
{
    return cell.length && cell.data[0] == JSON_CELL_UNFIT[0];
}

static void read_label(enum field field, struct span text, struct readings *readings, size_t row)
{
    if (!text.length)
        return;
    if (is_unfit(text))
        readings_reject(readings, row, "%s must be text, but is %.*s", fields[field].name.data,
                        (int)text.length - 1, text.data + 1);
    else
        readings_set_text(readings, row, field, text);
}

static void refuse_number(enum field field, struct span cell, struct readings *readings, size_t row)
{
    const char *name = fields[field].name.data;
    if (is_unfit(cell))
        readings_reject(readings, row, "%s must be a number, but is %.*s", name,
                        (int)cell.length - 1, cell.data + 1);
    else
        readings_reject(readings, row, "%s must be a number, but is \"%.*s\"", name,
                        SPAN_QUOTED(cell));
}

static inline void read_number(const struct table *table, const struct record *record,
                               enum field field, struct readings *readings, size_t row)
{
    const struct unit *unit = table->header.column[field].unit;
    struct span cell = header_cell(&table->header, record, field);
    char mark = table->options.decimal_mark;
    if (table->header.is_json && !memchr(cell.data, ',', cell.length))
        mark = '.';
    double written;
    if (!numbers_read(cell, record->readable_end, mark, &written) &&
        !numbers_read_with_unit(cell, field, unit, mark, &written)) {
        refuse_number(field, cell, readings, row);
        return;
    }
    double value = written * unit->scale + unit->offset;
    if (unit->is_total && !isnan(value)) {
        double period = readings_value_or(readings, row, FIELD_PERIOD, 0);
        if (period == 0)
            readings_reject(readings, row, "%s is a total, but the row has no period",
                            fields[field].name.data);
        value = period > 0 ? value / period : NAN;
    }
    if (field_is_possible(field, value) || !(isnan(value) || numbers_may_be_sentinel(written)))
        readings_set(readings, row, field, value);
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
        readings_reject(readings, row, "%s", error.message);
        return;
    }
    double to_end = table->options.stamp_to_end;
    if (to_end > 0 && !isnan(time) && !readings_has(readings, row, FIELD_PERIOD))
        readings_reject(readings, row,
                        "time is not the period's end, and the period is unknown; pass --period");
    else
        fill_in(readings, row, FIELD_TIME,
                time + to_end * readings_value_or(readings, row, FIELD_PERIOD, 0));
}

static void read_cells(const struct table *table, const struct record *record,
                       struct readings *readings, size_t row)
{
    const struct table_options *options = &table->options;
    char asset_space[MAX_LABEL_BYTES + 1], model_space[MAX_LABEL_BYTES + 1];
    struct span asset = table_asset(table, record, asset_space);
    read_label(FIELD_ASSET, asset, readings, row);
    if (*options->model || table->header.column[FIELD_MODEL].found)
        read_label(FIELD_MODEL,
                   *options->model ? span_of(options->model)
                                   : csv_text(header_cell(&table->header, record, FIELD_MODEL),
                                              model_space, sizeof model_space),
                   readings, row);
    if (table->numbers & FIELD_BIT(FIELD_PERIOD))
        read_number(table, record, FIELD_PERIOD, readings, row);
    readings->period_is_spacing[row] =
        isnan(options->period) && !readings_has(readings, row, FIELD_PERIOD);
    fill_in(readings, row, FIELD_PERIOD, table_period_of(table, asset));
    for (uint32_t left = table->numbers & ~FIELD_BIT(FIELD_PERIOD); left; left &= left - 1)
        read_number(table, record, (enum field)__builtin_ctz(left), readings, row);
    fill_in(readings, row, FIELD_LATITUDE, options->site.latitude);
    fill_in(readings, row, FIELD_LONGITUDE, options->site.longitude);
    if (table_has_times(&table->header))
        read_time(table, record, readings, row);
}

/* It is asked only of a row that has no time. */
static bool is_summary(const struct record *record)
{
    size_t first = 0;
    while (first + 1 < record->filled && first + 1 < CSV_MAX_COLUMNS && !record->cell[first].length)
        first++;
    struct span cell = record->cell[first];
    return cell.length && !text_is_digit(cell.data[0]) && span_among(cell, SUMMARY_WORDS);
}

static void read_row(const struct table *table, const struct record *record,
                     struct readings *readings)
{
    size_t row = readings_add(readings), width = table->header.width, line = record->line;
    readings->line[row] = (uint32_t)line;
    if (record->text.length > table->max_row_bytes) {
        readings_reject(readings, row, "line %zu is over the limit of %zu bytes for a reading",
                        line, table->max_row_bytes);
    } else if (table->header.is_json && !span_is(record->cell[0], JSON_ROW_SOUND)) {
        readings_reject(readings, row, "line %zu: %.*s", line, (int)record->cell[0].length,
                        record->cell[0].data);
    } else if (record->count < width || record->filled > width) {
        readings_reject(readings, row, "line %zu has %zu cells, but the header has %zu", line,
                        record->count, width);
    } else {
        read_cells(table, record, readings, row);
        char why[REJECTION_SIZE] = "";
        if (!readings_has(readings, row, FIELD_TIME) && is_summary(record))
            text_format(why, sizeof why, "it is a row of totals, not a reading");
        else if (readings->rejected[row])
            memcpy(why, readings->rejection[row], sizeof why);
        else
            return;
        readings->rejected[row] = false;
        readings_reject(readings, row, "line %zu: %s", line, why);
    }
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
    char space[MAX_LABEL_BYTES + 1];
    if (!header_skim_row(&table->header, cursor, &record))
        return false;
    if (table_has_times(&table->header) &&
        timeline_read(&table->timeline, &table->header, &record, time, &unread))
        *time += table_shift_of(table, table_asset(table, &record, space));
    else
        *time = NAN;
    return true;
}
