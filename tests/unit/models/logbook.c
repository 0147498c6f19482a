#include "models/logbook.h"
#include "models/numeric/random.h"
#include "tests/unit/unit.h"

enum {
    ENTRIES = 200
};

TEST(a_logbook_finds_the_entries_that_a_scan_does)
{
    struct random dice = {1};
    struct logbook logbook = {0};
    for (int i = 0; i < ENTRIES; i++) {
        double start = (double)random_below(&dice, 1000);
        double length = i ? (double)random_below(&dice, i % 20 ? 10 : 300) : INFINITY;
        logbook_add(&logbook,
                    &(struct log_entry){.when = {start, start + length}, .is_abnormal = i % 3});
    }
    logbook_seal(&logbook);
    for (int time = -10; time < 1400; time++) {
        const struct log_entry *found[ENTRIES];
        size_t count = logbook_find(&logbook, (struct interval){time, time + 5}, found, ENTRIES);
        size_t scanned = 0;
        for (int i = 0; i < ENTRIES; i++)
            scanned +=
                logbook.entries[i].when.start <= time + 5 && logbook.entries[i].when.end > time;
        REQUIRE(count == scanned, "%zu, not %zu, at %d", count, scanned, time);
        for (size_t i = 1; i < count; i++)
            REQUIRE(found[i - 1]->is_abnormal == found[i]->is_abnormal
                        ? found[i - 1]->when.start >= found[i]->when.start
                        : found[i - 1]->is_abnormal,
                    "out of order at %d", time);
    }
    logbook_clear(&logbook);
}

TEST(a_reading_takes_the_code_of_an_entry_within_its_period)
{
    static const double DAY = 1700000400;
    struct logbook logbook = {0};
    logbook_add(&logbook, &(struct log_entry){.when = {DAY + 700, DAY + 800}, .code = "note"});
    logbook_add(&logbook, &(struct log_entry){
                              .when = {DAY + 100, DAY + 650}, .is_abnormal = true, .code = "trip"});
    logbook_seal(&logbook);
    static struct readings readings;
    const double periods[] = {600, 500, 0};
    for (size_t row = 0; row < 3; row++) {
        readings_set(&readings, readings_add(&readings), FIELD_TIME, DAY + 1200);
        readings_set(&readings, row, FIELD_PERIOD, periods[row]);
    }
    ck_assert_str_eq(logbook_code(&logbook, &readings, 0), "trip");
    ck_assert_str_eq(logbook_code(&logbook, &readings, 1), "note");
    ck_assert_ptr_null(logbook_code(&logbook, &readings, 2));
    logbook_clear(&logbook);
}
