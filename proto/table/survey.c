#include "proto/table/survey.h"

#include <string.h>

#include "base/parallel.h"
#include "proto/table/decimal_mark.h"
#include "proto/table/joins.h"
#include "proto/table/midnights.h"

enum {
    FEWEST_CLASHES = 5
};

/* The share of rows that share a time with another, past which they are no mere corrections. */
static const double CLASHING_SHARE = 0.3;

struct surveyor {
    struct table *table;
    struct joins joins;
    struct ballot ballot;
    struct midnights midnights;   /* of the first asset */
    struct cursor after_good_row; /* in this window */
    size_t swallowing_line;       /* the first whose quotes hold what look like rows, or 0 */
};

/* A stray quote and another, rows later, make one sound cell of all between. */
static bool swallows_rows(const struct header *header, struct span text)
{
    size_t full_lines = 0;
    while (text.length) {
        struct span line = span_take_line(&text);
        size_t cells = 1;
        for (size_t i = 0; i < line.length; i++)
            cells += line.data[i] == header->delimiter;
        full_lines += cells >= header->width && cells > 1;
    }
    return full_lines > 1;
}

/* `rows` is just past the record, which has only been skimmed. */
static bool see_row(struct surveyor *surveyor, struct record *record, struct cursor rows,
                    double time, struct error *error)
{
    struct table *table = surveyor->table;
    const struct header *header = &table->header;
    char space[MAX_LABEL_BYTES + 1];
    if (field_is_possible(FIELD_TIME, time)) {
        struct census *census = &table->census;
        census_add(census, table_asset(table, record, space), time, span_hash(record->text, 0));
        if (!isnan(table->timeline.last_local) && census->current == census->assets[0])
            midnights_see(&surveyor->midnights, table->timeline.last_local);
    }
    if (rows.line > record->line + 1 && !surveyor->swallowing_line &&
        swallows_rows(header, record->text))
        surveyor->swallowing_line = record->line;
    struct span probe = header_cell(header, record, header->probe);
    if (!isnan(time) || (probe.length && (text_is_digit(probe.data[0]) || probe.data[0] == '-'))) {
        struct cursor between = surveyor->after_good_row;
        between.end = record->text.data;
        surveyor->after_good_row = rows;
        if (between.at < between.end && !joins_check(&surveyor->joins, between, error))
            return false;
    }
    if (!table->options.decimal_mark && ballot_wants_row(&surveyor->ballot) &&
        csv_next(&(struct cursor){record->text.data, rows.end, record->line}, header->delimiter,
                 record))
        ballot_add(&surveyor->ballot, header, record);
    return true;
}

static enum sighting see_rows(struct surveyor *surveyor, struct cursor *rows, struct error *error)
{
    struct table *table = surveyor->table;
    const struct header *header = &table->header;
    size_t longest = MAX(table->max_row_bytes, MAX_LINE_BYTES);
    struct record record;
    for (surveyor->after_good_row = *rows; header_skim_row(header, rows, &record);) {
        if (record.text.length > longest) {
            (void)sheet_refuse_line(record.line, error);
            return SIGHTING_FAILED;
        }
        if (++table->row_count % BATCH_ROWS == 0)
            parallel_give_way();
        double time = NAN;
        enum sighting sighting = table_has_times(header)
                                     ? timeline_see(&table->timeline, header, &record, &time, error)
                                     : SIGHTING_TAKEN;
        if (sighting != SIGHTING_TAKEN)
            return sighting;
        if (!see_row(surveyor, &record, *rows, time, error))
            return SIGHTING_FAILED;
    }
    return joins_check(&surveyor->joins, surveyor->after_good_row, error) ? SIGHTING_TAKEN
                                                                          : SIGHTING_FAILED;
}

static enum sighting see_all(struct surveyor *surveyor, struct error *error)
{
    struct table *table = surveyor->table;
    *surveyor = (struct surveyor){
        table, {&table->header, &table->preamble, header_count_fields, &table->options}};
    census_clear(&table->census);
    table->row_count = 0;
    for (struct cursor rows = sheet_rewind(&table->sheet); sheet_refill(&table->sheet, &rows);) {
        enum sighting sighting = see_rows(surveyor, &rows, error);
        if (sighting != SIGHTING_TAKEN)
            return sighting;
    }
    if (!sheet_check(&table->sheet, error))
        return SIGHTING_FAILED;
    if (!table->timeline.midnight_closes_day && midnights_close_days(&surveyor->midnights)) {
        table->timeline.midnight_closes_day = true;
        repeated_hours_clear(&table->timeline.repeats);
        table->timeline.are_repeats_settled = false;
        return SIGHTING_START_AGAIN;
    }
    return timeline_conclude(&table->timeline, census_order(&table->census),
                             table->census.rows ? table->census.earliest : NAN, error);
}

/* What to do about many different rows at each time, or NULL if the user has had their say. */
static const char *advise_on_clashes(const struct table *table)
{
    const struct table_options *options = &table->options;
    const struct column *asset = &table->header.column[FIELD_ASSET];
    bool is_chosen = options->named & FIELD_BIT(FIELD_ASSET);
    if (asset->found && *options->asset)
        return "Leave out --asset to keep the assets apart; to merge them, add --column asset=";
    if (!table->timeline.has_clock && !(options->named & FIELD_BIT(FIELD_TIME)) && !is_chosen)
        return "If a column has the time of day, pass --column time=HEADER; if one names the "
               "asset, "
               "--column asset=HEADER; if neither, --column asset=";
    if (is_chosen || (asset->found && !match_names_station(span_of(asset->title))))
        return NULL;
    return "If there are several assets, name their column with --column asset=HEADER; if there is "
           "just one, pass --column asset=";
}

/* They mean that a column has been missed, unless all are trials of one moment. */
static bool check_clashes(const struct table *table, struct error *error)
{
    const struct census *census = &table->census;
    const char *advice = advise_on_clashes(table);
    return !advice || table->options.is_judged_alone || census->clashes < FEWEST_CLASHES ||
           (double)census->clashes < CLASHING_SHARE * (double)census->rows ||
           (census->earliest == census->latest && table->timeline.has_clock) ||
           error_fail(error, ERROR_BAD_TABLE,
                      "line %zu: %zu of the %zu rows have another row's time, but other values. %s",
                      table->header.line, census->clashes, census->rows, advice);
}

static void remark(const struct surveyor *surveyor)
{
    struct table *table = surveyor->table;
    if (table->census.clashes)
        buffer_append_line(&table->notes,
                           "rows with another row's asset and time, but other values: %zu",
                           table->census.clashes);
    if (table_has_times(&table->header) && table->row_count && !table->census.rows)
        buffer_append_line(&table->notes,
                           "no row has a date and time; if the date stands apart, pass --column "
                           "date=HEADER, or to go by the rows' order, --column time=");
    if (surveyor->swallowing_line)
        buffer_append_line(&table->notes,
                           "warning: a quote on line %zu makes one cell of lines that look like "
                           "rows; if they are, remove it",
                           surveyor->swallowing_line);
}

bool survey_take(struct table *table, struct error *error)
{
    struct surveyor surveyor = {table};
    enum sighting sighting = SIGHTING_START_AGAIN;
    while (sighting == SIGHTING_START_AGAIN)
        sighting = see_all(&surveyor, error);
    census_finish(&table->census);
    remark(&surveyor);
    char *mark = &table->options.decimal_mark;
    return sighting == SIGHTING_TAKEN && (*mark || ballot_count(&surveyor.ballot, mark, error)) &&
           check_clashes(table, error);
}
