#include "proto/table/table_report.h"

void table_report_columns(const struct table *table, char out[TABLE_REPORT_SIZE])
{
    out[0] = '\0';
    for (size_t role = 0; role < COLUMN_ROLES; role++) {
        const struct column *column = &table->header.column[role];
        if (column->found && role != COLUMN_ZONE && !(role == FIELD_ASSET && *table->options.asset))
            text_list_add(out, TABLE_REPORT_SIZE, "%s%s%s from \"%s\"", match_role_name(role),
                          column->unit ? " in " : "", column->unit ? column->unit->name : "",
                          column->title);
    }
}

void table_report_times(const struct timeline *timeline, char *out, size_t size)
{
    if (timeline->has_local_time && *timeline->zone_name)
        text_list_add(out, size, "time zone %s", timeline->zone_name);
    else if (timeline->has_local_time)
        text_list_add(out, size, "UTC for want of a time zone");
    if (timeline->midnight_closes_day)
        text_list_add(out, size, "00:00 as the end of its date");
    enum date_order order = timeline->dates.order;
    if (order == DATE_ORDER_DMY || order == DATE_ORDER_MDY)
        text_list_add(out, size, "the %s first", order == DATE_ORDER_DMY ? "day" : "month");
}

static void report_period(const struct table *table, char out[TABLE_REPORT_SIZE])
{
    double to_end = table->options.stamp_to_end;
    if (!table_has_times(&table->header))
        text_list_add(out, TABLE_REPORT_SIZE, "the rows in order as there is no time column");
    if (table->has_own_periods)
        text_list_add(out, TABLE_REPORT_SIZE, "each asset's own period (mostly %g s)",
                      table->period);
    else if (!isnan(table->period) && !table->header.column[FIELD_PERIOD].found)
        text_list_add(out, TABLE_REPORT_SIZE, "a period of %g s", table->period);
    if (to_end == 1 && table->census.rows && !table->timeline.has_clock)
        text_list_add(out, TABLE_REPORT_SIZE, "each date as its whole day");
    else if (to_end > 0)
        text_list_add(out, TABLE_REPORT_SIZE, "times at the %s of the period",
                      to_end == 1 ? "start" : "middle");
}

void table_report_settings(const struct table *table, char out[TABLE_REPORT_SIZE])
{
    const struct table_options *options = &table->options;
    const struct column *asset = &table->header.column[FIELD_ASSET];
    if (asset->found && *options->asset)
        text_list_add(out, TABLE_REPORT_SIZE, "asset %s for every row, whatever \"%s\" says",
                      options->asset, asset->title);
    else if (!asset->found && !*options->asset && *options->fallback_asset)
        text_list_add(out, TABLE_REPORT_SIZE, "the asset \"%s\"", options->fallback_asset);
    if (!isnan(options->site.latitude + options->site.longitude))
        text_list_add(out, TABLE_REPORT_SIZE, "the position %.10g, %.10g", options->site.latitude,
                      options->site.longitude);
    report_period(table, out);
    table_report_times(&table->timeline, out, TABLE_REPORT_SIZE);
    if (options->decimal_mark == ',')
        text_list_add(out, TABLE_REPORT_SIZE, "decimal commas");
}

void table_report_form(const struct sheet *sheet, char *out, size_t size)
{
    struct source_form form = source_form(sheet->source);
    if (form.is_json)
        text_list_add(out, size, "JSON");
    else if (sheet->delimiter == '\t')
        text_list_add(out, size, "tabs between cells");
    else if (sheet->delimiter != ',')
        text_list_add(out, size, "\"%c\" between cells", sheet->delimiter);
    if (form.encoding)
        text_list_add(out, size, "text in %s", form.encoding);
    if (form.is_gzip)
        text_list_add(out, size, "gzip");
}
