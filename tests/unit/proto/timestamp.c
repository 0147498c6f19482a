#include <time.h>

#include "base/memory.h"
#include "models/numeric/random.h"
#include "proto/timestamp.h"
#include "tests/unit/unit.h"

TEST(every_day_is_written_as_the_c_library_writes_it_and_reads_back)
{
    struct random random = {1};
    for (time_t day = -2208988800; day < 7258118400; day += SECONDS_IN_DAY) {
        time_t instant = day + (time_t)random_below(&random, SECONDS_IN_DAY);
        char ours[TIMESTAMP_TEXT_SIZE + 1], theirs[32];
        struct tm parts;
        ck_assert(
            strftime(theirs, sizeof theirs, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&instant, &parts)));
        *timestamp_write(ours, (double)instant) = '\0';
        double back;
        REQUIRE(strcmp(ours, theirs) == 0, "%s is not %s", ours, theirs);
        REQUIRE(timestamp_parse(span_of(ours), &back) && back == (double)instant, "%s", ours);
    }
}

TEST(offsets_and_fractions_are_applied)
{
    double time;
    char text[TIMESTAMP_TEXT_SIZE + 1];
    ck_assert(timestamp_parse(span_of("2024-03-01T00:20:00.25+05:30"), &time));
    *timestamp_write(text, time) = '\0';
    ck_assert_str_eq(text, "2024-02-29T18:50:00.250Z");
}

TEST(a_time_needs_a_real_date_and_an_offset)
{
    static const char *const bad[] = {
        "2024-03-01T10:20:00",       "2023-02-29T10:20:00Z", "1900-02-29T10:20:00Z",
        "2024-13-01T10:20:00Z",      "2024-03-01T24:20:00Z", "2024-03-01T10:20:00.Z",
        "2024-03-01T10:20:00+25:00", "20x4-03-01T10:20:00Z", "2024-03-01T10:20:00.5",
    };
    double time;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        ck_assert_msg(!timestamp_parse(span_of(bad[i]), &time), "took %s", bad[i]);
}
