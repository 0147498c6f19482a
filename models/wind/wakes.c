#include "models/wind/wakes.h"

enum {
    SECTORS = 72,
    SPELLS = 24, /* equal parts of the history, each of which votes on each sector */
    LEAST_VOTES = 3,
    VOTES_TO_ONE = 3,
};

static size_t sector_of(double direction)
{
    return (size_t)((direction + 360) * SECTORS / 360) % SECTORS;
}

static void find_wakes(const struct training_set *set, const struct survey *survey,
                       bool is_waked[SECTORS])
{
    const double *speed = set->inputs.column[INPUT_WIND_SPEED];
    const double *direction = set->inputs.column[INPUT_WIND_DIRECTION];
    long lead[SECTORS][SPELLS] = {0}; /* of the rows that fall short over those that do not */
    for (size_t row = 0; row < set->inputs.rows; row++)
        if (!isnan(direction[row]) && survey_is_on_slope(survey, speed[row]))
            lead[sector_of(direction[row])][row * SPELLS / set->inputs.rows] +=
                survey_side(survey, speed[row], set->target[row]) < 0 ? 1 : -1;
    for (size_t sector = 0; sector < SECTORS; sector++) {
        int ayes = 0, noes = 0;
        for (size_t spell = 0; spell < SPELLS; spell++) {
            ayes += lead[sector][spell] > 0;
            noes += lead[sector][spell] < 0;
        }
        is_waked[sector] = ayes >= LEAST_VOTES && ayes >= VOTES_TO_ONE * noes;
    }
}

void wakes_trim_shortfalls(struct training_set *set, const struct survey *survey)
{
    const double *speed = set->inputs.column[INPUT_WIND_SPEED];
    const double *direction = set->inputs.column[INPUT_WIND_DIRECTION];
    bool is_waked[SECTORS] = {0};
    if (direction)
        find_wakes(set, survey, is_waked);
    for (size_t row = 0; row < set->inputs.rows; row++)
        if (survey_side(survey, speed[row], set->target[row]) < 0)
            set->is_trimmed[row] |=
                !direction || isnan(direction[row]) || !is_waked[sector_of(direction[row])];
}
