#include "cli/inspection.h"

#include <stdio.h>

#include "cli/results.h"
#include "proto/json/document.h"
#include "proto/table/table_report.h"
#include "proto/timestamp.h"

enum {
    ASSETS_SHOWN = 20
};

static size_t rows_read(const struct inspection *inspection)
{
    return inspection->table->row_count - inspection->skips.total;
}

static size_t missing(const struct inspection *inspection, size_t field)
{
    const struct field_count *count = &inspection->field[field];
    return rows_read(inspection) - count->values - count->impossible;
}

/* Pads by characters, not bytes. */
static void print_padded(const char *text, int width)
{
    printf("%s%*s  ", text, MAX(width - (int)g_utf8_strlen(text, -1), 0), "");
}

static void print_columns(const struct inspection *inspection)
{
    const struct header *header = &inspection->table->header;
    int width = 6;
    for (size_t role = 0; role < COLUMN_ROLES; role++)
        if (header->column[role].found)
            width = MAX(width, (int)g_utf8_strlen(header->column[role].title, -1));
    printf("\n  %-20s  %-*s  %-10s  %8s  %10s  %s\n", "field", width, "column", "unit", "missing",
           "impossible", "range, converted");
    size_t taken = 0;
    for (size_t role = 0; role < COLUMN_ROLES; role++) {
        const struct column *column = &header->column[role];
        if (!column->found || role == COLUMN_ZONE)
            continue;
        taken++;
        printf("  %-20s  ", match_role_name(role));
        if (!column->unit) {
            puts(column->title);
            continue;
        }
        const struct field_count *count = &inspection->field[role];
        print_padded(column->title, width);
        print_padded(column->unit->name, 10);
        printf("%8zu  %10zu", missing(inspection, role), count->impossible);
        if (count->values)
            printf("  %.6g to %.6g %s", count->least, count->most,
                   column->unit->is_percent_of_rated ? "%" : fields[role].unit);
        putchar('\n');
    }
    if (header->width - header->is_json > taken)
        printf("  other columns, not used: %zu\n", header->width - header->is_json - taken);
}

static void print_assets(const struct table *table)
{
    const struct census *census = &table->census;
    int width = 6;
    for (size_t i = 0; i < census->count && i < ASSETS_SHOWN; i++)
        width = MAX(width, (int)g_utf8_strlen(census->assets[i]->name, MAX_ASSET_BYTES));
    if (census->count)
        printf("\n  %-*s  %9s  %-20s  %-20s  %s\n", width, "asset", "rows", "first period ends",
               "last period ends", "period");
    for (size_t i = 0; i < census->count && i < ASSETS_SHOWN; i++) {
        const struct census_asset *asset = census->assets[i];
        char name[sizeof asset->name], first[TIMESTAMP_TEXT_SIZE + 1], last[sizeof first];
        double shift = table_shift_of(table, span_of(asset->name));
        double period = table_period_of(table, span_of(asset->name));
        text_format(name, sizeof name, "%s", *asset->name ? asset->name : "(none)");
        *timestamp_write(first, fmin(asset->earliest + shift, fields[FIELD_TIME].high)) = '\0';
        *timestamp_write(last, fmin(asset->latest + shift, fields[FIELD_TIME].high)) = '\0';
        printf("  ");
        print_padded(name, width);
        printf("%9zu  %-20s  %-20s  ", asset->rows, first, last);
        if (table->header.column[FIELD_PERIOD].found || isnan(period))
            puts(table->header.column[FIELD_PERIOD].found ? "by row" : "unknown");
        else
            printf("%g s\n", period);
    }
    if (census->count > ASSETS_SHOWN)
        printf("  and %s%zu more\n", census->has_more ? "over " : "", census->count - ASSETS_SHOWN);
}

void inspection_print(const struct inspection *inspection)
{
    const struct table *table = inspection->table;
    const struct skips *skips = &inspection->skips;
    char taken[TABLE_REPORT_SIZE] = "";
    if (!table->header.is_json)
        text_format(taken, sizeof taken, "the header on line %zu", table->header.line);
    table_report_form(&table->sheet, taken, sizeof taken);
    table_report_settings(table, taken);
    printf("%s: took %s\n", inspection->name, taken);
    for (struct span notes = buffer_span(&table->notes); notes.length;) {
        struct span note = span_take_line(&notes);
        printf("%s: %.*s\n", inspection->name, (int)note.length, note.data);
    }
    print_columns(inspection);
    print_assets(table);
    printf("\n  rows read: %zu; rows skipped: %zu\n", rows_read(inspection), skips->total);
    for (const struct skip_kind *kind = skips->kind; kind < skips->kind + skips->kind_count; kind++)
        printf("  skipped %zu%s because %s\n", kind->count, kind->count > 1 ? ", the first" : "",
               kind->first);
    if (table->census.repeats)
        printf("  rows at a time that their asset already has: %zu\n", table->census.repeats);
    if (!census_is_in_order(&table->census))
        puts("  the rows are not in time order, and will be sorted");
}

static json_t *list_columns(const struct inspection *inspection)
{
    json_t *columns = json_object();
    for (size_t role = 0; role < COLUMN_ROLES; role++) {
        const struct column *column = &inspection->table->header.column[role];
        if (!column->found || role == COLUMN_ZONE)
            continue;
        json_t *json = json_pack("{ss}", "header", column->title);
        const struct field_count *count = column->unit ? &inspection->field[role] : NULL;
        if (count)
            json_object_update_new(
                json, json_pack("{ss sI sI so so}", "unit", column->unit->name, "missing",
                                (json_int_t)missing(inspection, role), "impossible",
                                (json_int_t)count->impossible, "least",
                                document_number(count->values ? count->least : NAN), "most",
                                document_number(count->values ? count->most : NAN)));
        json_object_set_new(columns, match_role_name(role), json);
    }
    return columns;
}

static json_t *list_assets(const struct table *table)
{
    json_t *assets = json_array();
    for (size_t i = 0; i < table->census.count; i++) {
        const struct census_asset *asset = table->census.assets[i];
        double shift = table_shift_of(table, span_of(asset->name));
        char name[sizeof asset->name];
        text_format(name, sizeof name, "%s", asset->name);
        json_array_append_new(
            assets,
            json_pack("{ss? sI so so so}", "asset", *name ? name : NULL, "rows",
                      (json_int_t)asset->rows, "first",
                      document_time(fmin(asset->earliest + shift, fields[FIELD_TIME].high)), "last",
                      document_time(fmin(asset->latest + shift, fields[FIELD_TIME].high)), "period",
                      document_number(table_period_of(table, span_of(asset->name)))));
    }
    return assets;
}

void inspection_print_json(const struct inspection *inspection)
{
    const struct table *table = inspection->table;
    const struct skips *skips = &inspection->skips;
    json_t *reasons = json_array(), *notes = json_array();
    for (const struct skip_kind *kind = skips->kind; kind < skips->kind + skips->kind_count; kind++)
        json_array_append_new(
            reasons, json_pack("{sI ss}", "rows", (json_int_t)kind->count, "first", kind->first));
    for (struct span rest = buffer_span(&table->notes); rest.length;) {
        struct span note = span_take_line(&rest);
        json_array_append_new(notes, json_stringn(note.data, note.length));
    }
    char taken[TABLE_REPORT_SIZE] = "";
    table_report_form(&table->sheet, taken, sizeof taken);
    table_report_settings(table, taken);
    results_write_json(
        stdout,
        json_pack("{ss ss so so so so sI sI so sI sb ss so}", "file", inspection->name, "kind",
                  "readings", "columns", list_columns(inspection), "assets", list_assets(table),
                  "latitude", document_number(table->options.site.latitude), "longitude",
                  document_number(table->options.site.longitude), "rows",
                  (json_int_t)rows_read(inspection), "skipped", (json_int_t)skips->total,
                  "skipped_because", reasons, "repeated", (json_int_t)table->census.repeats,
                  "in_order", census_is_in_order(&table->census), "took", taken, "notes", notes));
}
