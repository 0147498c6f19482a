/* Any bytes as a table of readings and as an event log. The first byte chooses the flags. */
#include "base/memory.h"
#include "proto/table/event_log.h"
#include "proto/table/table_report.h"
#include "tests/fuzz/fuzz.h"

enum {
    MOST_BYTES = 256 * 1024
};

static struct table_options choose_options(uint8_t bits)
{
    static const char *const flags[][2] = {
        {"timezone", "Europe/Lisbon"}, {"stamp", "start"}, {"date-order", "mdy"},
        {"column", "power=P"},         {"period", "600"},  {"model", "erbs"},
        {"column", "time=T"},          {"asset", "A"}};
    struct table_options options;
    table_options_start(&options);
    *options.fallback_asset = 'F';
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        PROMISE(!(bits >> i & 1) ||
                table_options_set(&options, flags[i][0], flags[i][1], &(struct error){0}));
    return options;
}

/* The survey, a skim and a reading in slices must all see the same rows. */
static void read_rows(struct table *table)
{
    size_t read = 0, skimmed = 0;
    struct readings readings;
    for (struct cursor rows = sheet_rewind(&table->sheet); rows.at < rows.end;) {
        for (struct cursor slice = sheet_take_slice(&table->sheet, &rows); slice.at < slice.end;) {
            table_read(table, &slice, &readings);
            fuzz_judge_by_stock(&readings);
            read += readings.count;
        }
    }
    double time;
    for (struct cursor rows = sheet_rewind(&table->sheet); table_skim_time(table, &rows, &time);)
        skimmed++;
    PROMISE(read == table->row_count && skimmed == read);
    char report[TABLE_REPORT_SIZE];
    table_report_columns(table, report);
    table_report_settings(table, report);
    PROMISE(text_is_printable(span_of(report)));
}

static void read_log(struct source *source, const struct table_options *options)
{
    struct event_log log = {0};
    struct error error;
    if (!event_log_read(&log, source, options, &error))
        fuzz_check_error(&error);
    else
        for (size_t i = 0; i < log.count; i++)
            PROMISE(log.entries[i].when.start <= log.entries[i].when.end);
    event_log_clear(&log);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct table_options options = choose_options(data[0]);
    struct buffer bytes = {0};
    struct error error;
    buffer_append(&bytes, data + 1, size - 1);
    struct source *source = source_of_bytes(&bytes, MOST_BYTES, &error);
    struct table *table = source ? table_open(source, &options, 1024, &error) : NULL;
    if (table) {
        read_rows(table);
        table_close(table);
        return 0;
    }
    fuzz_check_error(&error);
    if (source)
        read_log(source, &options);
    source_close(source);
    return 0;
}
