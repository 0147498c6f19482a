/* Any text as a time: in JSON, in a flag, and split at a "|" into a date and a time of day. */
#include <string.h>

#include "proto/table/timeline.h"
#include "proto/timestamp.h"
#include "tests/fuzz/fuzz.h"

static void check_round_trip(double time)
{
    char text[TIMESTAMP_TEXT_SIZE];
    double again;
    PROMISE(
        timestamp_parse((struct span){text, (size_t)(timestamp_write(text, time) - text)}, &again));
    PROMISE(fabs(again - time) <= TIME_TICK);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct table_options options = {.timezone = "America/Sao_Paulo"};
    struct span text = {(const char *)data, size};
    double time = timestamp_read(text), strict;
    if (field_is_possible(FIELD_TIME, time))
        check_round_trip(time);

    /* The tables' parser is wider than JSON's, and must agree with it where both succeed. */
    struct written_time written;
    if (timestamp_parse(text, &strict) && field_is_possible(FIELD_TIME, strict) &&
        written_time_parse(span_of(""), text, &written))
        PROMISE(fabs(written_time_local(&written, DATE_ORDER_YMD) - written.offset - strict) <=
                TIME_TICK);

    struct error error;
    options.date_order = (enum date_order)(size % (DATE_ORDER_YMD + 1));
    if (timeline_read_one(text, &options, &time, &error))
        check_round_trip(time);
    else
        fuzz_check_error(&error);

    const char *bar = memchr(data, '|', size);
    size_t before = bar ? (size_t)(bar - text.data) : 0;
    if (bar && written_time_parse((struct span){text.data, before},
                                  (struct span){bar + 1, size - before - 1}, &written))
        PROMISE(!isinf(written_time_local(&written, options.date_order)));
    return 0;
}
