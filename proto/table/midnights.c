#include "proto/table/midnights.h"

#include <math.h>
#include <string.h>

#include "models/field.h"

bool midnights_is_one(double local)
{
    return floor(local / SECONDS_IN_DAY) * SECONDS_IN_DAY == local;
}

static bool is_within_day(double time, double midnight)
{
    return time > midnight && time < midnight + SECONDS_IN_DAY;
}

/* Two rows of its date step evenly up to the next midnight, and the row beyond is of another. */
static bool closes(double far, double near, double midnight, double beyond)
{
    return is_within_day(far, midnight) && near - far == midnight + SECONDS_IN_DAY - near &&
           !is_within_day(beyond, midnight);
}

void midnights_see(struct midnights *midnights, double local)
{
    double *time = midnights->recent;
    for (size_t i = 0; !midnights->seen && i < MIDNIGHT_WINDOW; i++)
        time[i] = NAN;
    if (local == time[MIDNIGHT_WINDOW - 1])
        return;
    midnights->seen++;
    memmove(time, time + 1, (MIDNIGHT_WINDOW - 1) * sizeof *time);
    time[MIDNIGHT_WINDOW - 1] = local;
    if (!midnights_is_one(time[2]))
        return;
    if (closes(time[0], time[1], time[2], time[3]) || closes(time[4], time[3], time[2], time[1]))
        midnights->closing++;
    else
        midnights->others++;
}

bool midnights_close_days(struct midnights *midnights)
{
    for (size_t i = 0; i < MIDNIGHT_WINDOW / 2; i++)
        midnights_see(midnights, NAN);
    return midnights->closing > midnights->others;
}
