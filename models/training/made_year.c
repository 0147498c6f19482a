#include "models/training/made_year.h"

#include <time.h>

#include "base/memory.h"

enum {
    FIRST_YEAR = 1899, /* a period may start just before the first time allowed */
    YEARS = 302
};

/* A month with under this share of its fullest year's rows has a mean of only part of it. */
static const double LEAST_FULL = 0.5;

struct month {
    double sum[YEARS], rows[YEARS];
};

/* False for a row with no time. */
static bool date_of(const struct training_set *set, size_t row, struct tm *date)
{
    return !isnan(set->times[row]) && gmtime_r(&(time_t){(time_t)floor(set->times[row])}, date);
}

/* The mean of all is weighted by rows, so that two years are not equally far from it. */
static int choose_year(const struct month *month, bool typical)
{
    double fullest = 1, sum = 0, rows = 0;
    for (int year = 0; year < YEARS; year++)
        fullest = fmax(fullest, month->rows[year]);
    int candidates[YEARS], count = 0;
    for (int year = 0; year < YEARS; year++) {
        if (month->rows[year] >= LEAST_FULL * fullest) {
            candidates[count++] = year;
            sum += month->sum[year];
            rows += month->rows[year];
        }
    }
    int nearest = 0, farthest = 0;
    double least = INFINITY, most = 0;
    for (const int *year = candidates; year < candidates + count; year++) {
        double distance = fabs(month->sum[*year] / month->rows[*year] - sum / rows);
        nearest = distance < least ? *year : nearest;
        farthest = distance >= most ? *year : farthest;
        least = fmin(least, distance);
        most = fmax(most, distance);
    }
    return count < 2 ? 0 : FIRST_YEAR + (typical ? nearest : farthest);
}

bool made_year_choose(const struct training_set *set, bool typical, struct made_year *chosen,
                      bool *is_chosen, struct error *error)
{
    struct month *months = memory_array(MONTHS, sizeof *months);
    struct tm date;
    for (size_t row = 0; row < set->inputs.rows; row++) {
        if (!date_of(set, row, &date))
            continue;
        int year = date.tm_year + 1900 - FIRST_YEAR;
        months[date.tm_mon].sum[year] += set->target[row] * training_set_scale(set, row);
        months[date.tm_mon].rows[year]++;
    }
    for (size_t month = 0; month < MONTHS; month++)
        chosen->year[month] = choose_year(&months[month], typical);
    free(months);
    bool any = false;
    for (size_t row = 0; row < set->inputs.rows; row++)
        any |= is_chosen[row] =
            date_of(set, row, &date) && chosen->year[date.tm_mon] == date.tm_year + 1900;
    return any ||
           error_fail(error, ERROR_FAILED,
                      "a typical or atypical year needs the same month from two years or more");
}
