#include "models/wind/wakes.h"

#include "base/memory.h"

enum {
    SECTORS = 72,
    SPELLS = 24, /* equal parts of the history, each of which votes on each sector */
    LEAST_VOTES = 3,
};

/*
 * A spell votes for a wake if this share of its rows on the slope are far off, and the wake needs
 * this many votes for each one against. Few faults raise the power, so that side asks less.
 */
static const struct rule {
    double share, odds;
} rules[] = {{0.5, 3}, {0.1, 1}}; /* below the curve, and above it */

struct ballots {
    double rows[SECTORS][SPELLS], far[2][SECTORS][SPELLS]; /* by rule */
};

static size_t sector_of(double direction)
{
    return (size_t)((direction + 360) * SECTORS / 360) % SECTORS;
}

static bool is_waked(const struct ballots *ballots, size_t rule, size_t sector)
{
    double ayes = 0, noes = 0;
    for (size_t spell = 0; spell < SPELLS; spell++) {
        double rows = ballots->rows[sector][spell];
        bool is_aye = ballots->far[rule][sector][spell] > rules[rule].share * rows;
        ayes += is_aye;
        noes += !is_aye && rows > 0;
    }
    return ayes >= LEAST_VOTES && ayes >= rules[rule].odds * noes;
}

void wakes_trim_far_rows(struct training_set *set, const struct survey *survey)
{
    const double *speed = set->inputs.column[INPUT_WIND_SPEED];
    const double *direction = set->inputs.column[INPUT_WIND_DIRECTION];
    struct ballots *ballots = memory_array(1, sizeof *ballots);
    int *sides = memory_array(set->inputs.rows, sizeof *sides);
    for (size_t row = 0; row < set->inputs.rows; row++) {
        sides[row] = survey_side(survey, speed[row], set->target[row]);
        if (!direction || isnan(direction[row]) || set->is_trimmed[row] ||
            !survey_is_on_slope(survey, speed[row]))
            continue;
        size_t sector = sector_of(direction[row]), spell = row * SPELLS / set->inputs.rows;
        ballots->rows[sector][spell]++;
        ballots->far[sides[row] > 0][sector][spell] += sides[row] != 0;
    }
    for (size_t row = 0; row < set->inputs.rows; row++)
        if (sides[row])
            set->is_trimmed[row] |= !direction || isnan(direction[row]) ||
                                    !is_waked(ballots, sides[row] > 0, sector_of(direction[row]));
    free(sides);
    free(ballots);
}
