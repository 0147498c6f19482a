#include "cli/years.h"

#include <time.h>

#include "proto/timestamp.h"

bool years_next(const struct history *history, struct year *year)
{
    year->first = year->end;
    double end =
        year->first < history->count ? history_value(history, year->first, FIELD_TIME) : NAN;
    if (isnan(end))
        return false;
    time_t within = (time_t)ceil(end) - 1;
    struct tm date;
    year->number = gmtime_r(&within, &date)->tm_year + 1900;
    year->end = history_row_after(history, timestamp_of_date(year->number + 1, 1, 1));
    return true;
}
