/* From a turbine's history to its facts and the rows to learn from. */
#include "models/training/prepare.h"
#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/wind/clean.h"

/* The extremes that set a turbine's limits leave out this share of its rows, and at least two. */
static const double EXTREME_SHARE = 0.0005;
static const double LEAST_EXTREME_ROWS = 2;

enum {
    USUAL_DEGREE = 8
};

static void robust_range(const double *values, size_t count, double share, double *low,
                         double *high)
{
    double *copy = memory_copy(values, count * sizeof *values);
    share = fmax(share, LEAST_EXTREME_ROWS / (double)count);
    *low = statistics_quantile(copy, count, share);
    *high = statistics_quantile(copy, count, 1 - share);
    free(copy);
}

static double limit_power(const struct model *model, double speed, double predicted)
{
    return turbine_expected(&model->turbine, speed, predicted);
}

/* Labels the complete rows, which come in as normal. */
static bool survey_and_clean(const struct history *history, const struct fit_request *request,
                             struct turbine *turbine, enum row_label *labels, struct error *error)
{
    double *speed = memory_array(2 * history->count, sizeof *speed),
           *power = speed + history->count;
    struct wind_rows rows = {0, speed, power};
    for (size_t i = 0; i < history->count; i++) {
        if (labels[i] != LABEL_NORMAL)
            continue;
        speed[rows.count] = history->column[FIELD_WIND_SPEED][i];
        power[rows.count++] = history->column[FIELD_POWER][i];
    }
    enum row_label *found = memory_array(rows.count, sizeof *found);
    bool surveyed = prepare_check_rows(rows.count, "have both wind_speed and power", error) &&
                    wind_clean(&rows, &request->nameplate, turbine, found, error);
    for (size_t i = 0, next = 0; surveyed && request->clean && i < history->count; i++)
        labels[i] = labels[i] == LABEL_NORMAL ? found[next++] : labels[i];
    free(found);
    free(speed);
    return surveyed;
}

bool prepare_wind(const struct history *history, const struct fit_request *request,
                  struct model *model, struct training_set *set, enum row_label *labels,
                  struct error *error)
{
    for (size_t i = 0; i < history->count; i++)
        labels[i] = prepare_label(history, i, FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_POWER));
    struct turbine *turbine = &model->turbine;
    if (!survey_and_clean(history, request, turbine, labels, error))
        return false;
    for (size_t i = 0; i < history->count; i++)
        if (labels[i] == LABEL_NORMAL)
            training_set_add(set, history, i, history->column[FIELD_POWER][i]);
    size_t count = set->inputs.rows;
    if (!prepare_check_rows(count, "are left after cleaning", error))
        return false;

    robust_range(set->inputs.column[INPUT_WIND_SPEED], count, 0, &turbine->min_speed,
                 &turbine->max_speed);
    robust_range(set->target, count, EXTREME_SHARE, &turbine->min_power_kw, &turbine->max_power_kw);
    turbine->min_power_kw = fmin(turbine->min_power_kw, 0);
    if (!turbine->rated_is_known)
        turbine->rated_power_kw = turbine->max_power_kw;
    set->resolution = WIND_BIN_WIDTH;
    set->usual_degree = USUAL_DEGREE;
    set->least_band = turbine_no_power(turbine);
    set->limit = limit_power;
    return true;
}
