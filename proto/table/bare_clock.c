#include "proto/table/bare_clock.h"

#include <math.h>

#include "base/number.h"
#include "models/field.h"

static unsigned signs_of_fraction(struct span fraction)
{
    int minutes =
        fraction.length == 3 && *fraction.data == '.' ? text_two_digits(fraction.data + 1) : -1;
    if (minutes < 0 || minutes >= 60)
        return CLOCK_FRACTION | CLOCK_UNLIKE_MINUTES;
    return CLOCK_FRACTION | (minutes % 5 == 0 && minutes % 25 ? CLOCK_LIKE_MINUTES : 0);
}

bool bare_clock_read(struct span cell, double *number, unsigned *signs)
{
    cell = span_without_point_zero(cell);
    size_t whole = span_count_digits(cell);
    if (!whole || whole > (whole == cell.length ? 4U : 2U) || !number_parse_either(cell, number))
        return false;
    *signs = (*number > 1 ? CLOCK_OVER_ONE : 0) | (whole > 2 ? CLOCK_HHMM : 0);
    if (whole < cell.length)
        *signs |= signs_of_fraction((struct span){cell.data + whole, cell.length - whole});
    return true;
}

enum clock_count bare_clock_count(unsigned signs)
{
    if (signs & CLOCK_HHMM)
        return CLOCK_COUNTS_HHMM;
    if ((signs & CLOCK_LIKE_MINUTES) && !(signs & CLOCK_UNLIKE_MINUTES))
        return CLOCK_COUNTS_DOTTED;
    return (signs & CLOCK_FRACTION) && !(signs & CLOCK_OVER_ONE) ? CLOCK_COUNTS_DAYS
                                                                 : CLOCK_COUNTS_HOURS;
}

double bare_clock_seconds(double number, enum clock_count count)
{
    double seconds;
    if (count == CLOCK_COUNTS_HOURS || count == CLOCK_COUNTS_DAYS) {
        /* 10.17 hours stands for 10:10. */
        seconds = number * (count == CLOCK_COUNTS_DAYS ? SECONDS_IN_DAY : 3600);
        bool is_coarse =
            count == CLOCK_COUNTS_HOURS && fabs(100 * number - round(100 * number)) < 1e-9;
        seconds = is_coarse ? 60 * round(seconds / 60) : round(seconds);
    } else {
        double digits = count == CLOCK_COUNTS_DOTTED ? round(100 * number) : number;
        double minutes = fmod(digits, 100);
        seconds = minutes < 60 ? floor(digits / 100) * 3600 + minutes * 60 : NAN;
    }
    return seconds <= SECONDS_IN_DAY ? seconds : NAN;
}
