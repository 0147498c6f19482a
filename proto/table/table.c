/* Opening a table. Its rows are read in table_rows.c. */
#include "proto/table/table.h"

#include <string.h>

#include "base/memory.h"
#include "proto/table/numbers.h"
#include "proto/table/survey.h"

static void take_stated_site(struct table *table)
{
    struct site stated = table->preamble.site, *site = &table->options.site;
    if (stated.latitude == 0 && stated.longitude == 0) {
        if (isnan(site->latitude) && table->header.column[FIELD_GHI].found)
            buffer_append_line(&table->notes, "took the position 0, 0 for a placeholder");
        return;
    }
    site->latitude = isnan(site->latitude) ? stated.latitude : site->latitude;
    site->longitude = isnan(site->longitude) ? stated.longitude : site->longitude;
}

static void take_stated_facts(struct table *table)
{
    struct table_options *options = &table->options;
    const struct preamble *preamble = &table->preamble;
    const struct column *column = table->header.column;
    const char *asset =
        *preamble->asset || column[FIELD_POWER].found ? preamble->asset : preamble->place;
    if (*asset)
        memcpy(options->fallback_asset, asset, sizeof options->fallback_asset);
    if (*options->asset || !column[FIELD_ASSET].found)
        table->sole_asset = span_of(*options->asset ? options->asset : options->fallback_asset);
    take_stated_site(table);
    char words[2 * TITLE_KEY_SIZE];
    title_words(span_of(column[FIELD_TIME].title), words);
    if (isnan(options->stamp_to_end))
        options->stamp_to_end = preamble_stamp_in(words);
    if (isnan(options->stamp_to_end))
        options->stamp_to_end = preamble->stamp_to_end;
}

/* A total is divided by the period, so there even a few odd gaps matter. */
static void doubt_period(struct table *table)
{
    const size_t fewest_gaps = 10;
    double least_share = 0.6;
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        if (table->header.column[field].unit && table->header.column[field].unit->is_total)
            least_share = 0.9;
    const struct gap_tally *gaps = &table->census.gaps;
    for (const struct gap_count *gap = gaps->common; gap < gaps->common + CENSUS_GAPS_KEPT; gap++)
        if (gap->seconds == table->period && gaps->total >= fewest_gaps &&
            (double)gap->count < least_share * (double)gaps->total && !table->census.is_mixed)
            buffer_append_line(&table->notes,
                               "warning: only %zu of %zu gaps between rows are %g s, the period "
                               "taken; if that is wrong, pass --period, or --column asset=HEADER "
                               "for several assets",
                               gap->count, gaps->total, table->period);
}

/* A vendor's "Period" of 10, in rows that are ten minutes apart, is hardly in seconds. */
static bool check_period_column(struct table *table, struct error *error)
{
    const struct column *column = &table->header.column[FIELD_PERIOD];
    if (!column->found || *column->note || column->is_unit_stated || column->is_unit_from_row ||
        strcmp(column->title, "period") == 0)
        return true;
    struct cursor rows = sheet_rewind(&table->sheet);
    struct record record;
    double period;
    return !header_next_row(&table->header, &rows, &record) ||
           !numbers_parse(header_cell(&table->header, &record, FIELD_PERIOD), '.', &period) ||
           60 * period != table->census.spacing ||
           error_fail(error, ERROR_BAD_TABLE,
                      "line %zu: \"%s\" could be in minutes; pass --unit period=min or period=s",
                      record.line, column->title);
}

/* A date alone stands for its whole day. */
static bool settle_period(struct table *table, struct error *error)
{
    struct table_options *options = &table->options;
    const struct column *column = table->header.column;
    bool is_daily = table->census.rows && !table->timeline.has_clock;
    if (isnan(options->stamp_to_end))
        options->stamp_to_end = is_daily;
    table->period = !isnan(options->period) ? options->period
                    : is_daily              ? SECONDS_IN_DAY
                                            : table->census.spacing;
    if (isnan(options->period) && !is_daily && !column[FIELD_PERIOD].found)
        doubt_period(table);
    table->has_own_periods = isnan(options->period) && !is_daily && table->census.is_mixed;
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        if (column[field].unit && column[field].unit->is_total && !(table->period > 0) &&
            !column[FIELD_PERIOD].found && table->row_count)
            return error_fail(error, ERROR_BAD_TABLE,
                              "line %zu: \"%s\" is a total over each row's period, which the times "
                              "do not show; pass --period SECONDS",
                              table->header.line, column[field].title);
    return true;
}

static bool check_mentioned_units(const struct table *table, struct error *error)
{
    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        const struct column *column = &table->header.column[field];
        const struct unit *unit = table->preamble.unit[field];
        if (unit && column->found && !*column->note && !column->is_unit_stated &&
            !column->is_unit_from_row)
            return error_fail(error, ERROR_BAD_TABLE,
                              "line %zu: \"%s\" has no unit, but the lines above mention %s; pass "
                              "--unit %s=%s or =%s",
                              table->header.line, column->title, unit->name,
                              fields[field].name.data, unit->name, fields[field].unit);
    }
    return true;
}

static bool read_top(struct table *table, struct error *error)
{
    struct sheet_top top;
    if (!header_find(&table->header, &table->sheet, &top, &table->options, &table->notes, error))
        return false;
    sheet_mark_rows(&table->sheet, top.rows);
    preamble_read(&table->preamble, top.preamble, table->sheet.delimiter);
    take_stated_facts(table);
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        table->numbers |= table->header.column[field].unit ? FIELD_BIT(field) : 0;
    return check_mentioned_units(table, error);
}

struct table *table_open(struct source *source, const struct table_options *options,
                         size_t max_row_bytes, struct error *error)
{
    struct table *table = memory_array(1, sizeof *table);
    table->sheet.source = source;
    table->options = *options;
    table->max_row_bytes = max_row_bytes;
    if (read_top(table, error) &&
        timeline_start(&table->timeline, &table->header, &table->preamble, options, error) &&
        survey_take(table, error) && settle_period(table, error) &&
        check_period_column(table, error))
        return table;
    table->sheet.source = NULL;
    table_close(table);
    return NULL;
}

void table_close(struct table *table)
{
    if (!table)
        return;
    source_close(table->sheet.source);
    timeline_clear(&table->timeline);
    census_clear(&table->census);
    buffer_free(&table->notes);
    free(table);
}
