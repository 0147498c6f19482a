#include "proto/table/survey.h"

#include <string.h>

#include "base/word.h"
#include "proto/table/numbers.h"

enum {
    CELLS_STUDIED = 16 * CSV_MAX_COLUMNS,
    FEWEST_CLASHES = 5,
};

/* The share of rows that share a time with another, past which they are no mere corrections. */
static const double CLASHING_SHARE = 0.3;

struct surveyor {
    struct table *table;
    size_t cells_studied;
    const char *after_good_row; /* in this window */
    size_t good_line;
};

/* Enough to tell most rows apart, at no cost. */
static uint32_t print_of(struct span row)
{
    uint64_t print = row.length;
    if (row.length >= 16)
        print += word_load(row.data + row.length - 8) * 31 + word_load(row.data + row.length - 16);
    for (size_t i = 0; row.length < 16 && i < row.length; i++)
        print = print * 31 + (unsigned char)row.data[i];
    return (uint32_t)(print ^ print >> 32);
}

static bool is_other_header(struct surveyor *surveyor, const struct record *line)
{
    for (size_t i = 0; i < line->filled && i < CSV_MAX_COLUMNS; i++)
        if (line->cell[i].length && text_is_digit(line->cell[i].data[0]))
            return false;
    /* A comment is a header only where it is about as wide as one. */
    struct span text = span_without_mark(line->text);
    bool is_comment = text.length && text.data[0] == '#';
    if (line->filled < (is_comment ? MAX(surveyor->table->header.width / 2, 3) : 2))
        return false;
    surveyor->cells_studied += line->filled;
    return surveyor->cells_studied < CELLS_STUDIED &&
           header_is_one(line, &surveyor->table->options);
}

/* Files joined with `cat` are one table only if their headers and first lines agree. */
static bool check_join(struct surveyor *surveyor, const struct record *good, struct error *error)
{
    const struct table *table = surveyor->table;
    const struct header *header = &table->header;
    struct cursor between = {surveyor->after_good_row, good->text.data, surveyor->good_line};
    struct record line;
    while (csv_next(&between, header->delimiter, &line)) {
        if (!header_is_repeated(header, &line)) {
            if (is_other_header(surveyor, &line))
                return error_fail(error, ERROR_BAD_TABLE,
                                  "line %zu is another header, unlike that on line %zu; give the "
                                  "tables as separate files",
                                  line.line, header->line);
            continue;
        }
        struct preamble later;
        preamble_read(&later,
                      (struct span){surveyor->after_good_row,
                                    (size_t)(line.text.data - surveyor->after_good_row)},
                      header->delimiter);
        const char *conflict = preamble_conflict(&table->preamble, &later);
        if (conflict)
            return error_fail(error, ERROR_BAD_TABLE,
                              "line %zu starts a table with another %s; give the tables as "
                              "separate files",
                              line.line, conflict);
        surveyor->after_good_row = between.at;
    }
    return true;
}

static bool is_good(const struct header *header, const struct record *record, double time)
{
    struct span probe = header_cell(header, record, header->probe);
    return !isnan(time) || (probe.length && (text_is_digit(probe.data[0]) || probe.data[0] == '-'));
}

static enum sighting see_rows(struct surveyor *surveyor, struct cursor *rows, struct error *error)
{
    struct table *table = surveyor->table;
    const struct header *header = &table->header;
    size_t longest = MAX(table->max_row_bytes, MAX_LINE_BYTES);
    struct record record;
    surveyor->after_good_row = rows->at;
    surveyor->good_line = rows->line;
    while (header_skim_row(header, rows, &record)) {
        if (record.text.length > longest) {
            (void)sheet_refuse_line(record.line, error);
            return SIGHTING_FAILED;
        }
        table->row_count++;
        double time = NAN;
        enum sighting sighting = table_has_times(header)
                                     ? timeline_see(&table->timeline, header, &record, &time, error)
                                     : SIGHTING_TAKEN;
        if (sighting != SIGHTING_TAKEN)
            return sighting;
        char space[MAX_LABEL_BYTES + 1];
        if (field_is_possible(FIELD_TIME, time))
            census_add(&table->census, table_asset(table, &record, space), time,
                       print_of(record.text));
        if (!is_good(header, &record, time))
            continue;
        if (record.line > surveyor->good_line && !header->is_json &&
            !check_join(surveyor, &record, error))
            return SIGHTING_FAILED;
        surveyor->after_good_row = rows->at;
        surveyor->good_line = rows->line;
    }
    struct record end = {.text = {rows->end}};
    return header->is_json || check_join(surveyor, &end, error) ? SIGHTING_TAKEN : SIGHTING_FAILED;
}

static enum sighting see_all(struct table *table, struct error *error)
{
    struct surveyor surveyor = {table};
    census_clear(&table->census);
    table->row_count = 0;
    for (struct cursor rows = sheet_rewind(&table->sheet); sheet_refill(&table->sheet, &rows);) {
        enum sighting sighting = see_rows(&surveyor, &rows, error);
        if (sighting != SIGHTING_TAKEN)
            return sighting;
    }
    if (!sheet_check(&table->sheet, error))
        return SIGHTING_FAILED;
    return timeline_conclude(&table->timeline, census_order(&table->census), error);
}

/* Many different rows at each time mean that a column has been missed. */
static bool check_clashes(const struct table *table, struct error *error)
{
    const struct census *census = &table->census;
    const struct table_options *options = &table->options;
    if (census->clashes < FEWEST_CLASHES ||
        (double)census->clashes < CLASHING_SHARE * (double)census->rows)
        return true;
    if (!table->timeline.has_clock && !(options->named & FIELD_BIT(FIELD_TIME)) &&
        (table->header.column[FIELD_ASSET].found || *options->asset))
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu: many rows share each date, and no column gives the time of "
                          "day; name it with --column time=HEADER",
                          table->header.line);
    if (table->header.column[FIELD_ASSET].found || *options->asset || !*options->fallback_asset)
        return true;
    return error_fail(
        error, ERROR_BAD_TABLE,
        "line %zu: %zu of the %zu rows have another row's time, but other values. If "
        "there are several assets, pass --column asset=HEADER%s; if these are all "
        "one asset's, --asset ID",
        table->header.line, census->clashes, census->rows,
        table->timeline.has_clock ? "" : "; if a column has the time of day, --column time=HEADER");
}

static void remark(struct table *table)
{
    if (table->census.clashes)
        buffer_append_line(&table->notes,
                           "rows with another row's asset and time, but other values: %zu",
                           table->census.clashes);
    if (table_has_times(&table->header) && table->row_count && !table->census.rows)
        buffer_append_line(&table->notes,
                           "no row has a date and time; if the date stands apart, pass --column "
                           "date=HEADER, or to go by the rows' order, --column time=");
}

bool survey_take(struct table *table, struct error *error)
{
    enum sighting sighting = SIGHTING_START_AGAIN;
    while (sighting == SIGHTING_START_AGAIN)
        sighting = see_all(table, error);
    census_finish(&table->census);
    remark(table);
    return sighting == SIGHTING_TAKEN && check_clashes(table, error);
}
