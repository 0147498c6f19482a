/* From a turbine's history to its facts and the rows to learn from. */
#include "models/training/prepare.h"
#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/training/average.h"

/* The extremes that set a turbine's limits leave out this share of its rows, and at least two. */
static const double EXTREME_SHARE = 0.0005;
static const double LEAST_EXTREME_ROWS = 2;

/* No turbine is rated at more, so the power is most likely in W. */
static const double MOST_RATED_POWER_KW = 50000;

enum {
    USUAL_DEGREE = 8
};

static void robust_range(const struct training_set *set, const double *values, double share,
                         double *low, double *high)
{
    double *kept = memory_array(set->inputs.rows, sizeof *kept);
    size_t count = 0;
    for (size_t row = 0; row < set->inputs.rows; row++)
        if (!set->is_trimmed[row])
            kept[count++] = values[row];
    share = fmax(share, LEAST_EXTREME_ROWS / (double)count);
    *low = statistics_quantile(kept, count, share);
    *high = statistics_quantile(kept, count, 1 - share);
    free(kept);
}

static double limit_power(const struct model *model, double speed, double predicted)
{
    return turbine_expected(&model->turbine, speed, predicted);
}

void wind_start_set(struct training_set *set, const struct history *history)
{
    training_set_start(set, KIND_WIND, history);
    set->resolution = WIND_BIN_WIDTH;
    set->usual_degree = USUAL_DEGREE;
    set->rises = true;
    set->limit = limit_power;
}

/* A constant pressure or humidity is often a site's usual one, typed in, and so is left alone. */
void wind_blank_frozen_inputs(struct training_set *set, const struct history *history)
{
    double *densities =
        history->column[FIELD_AIR_DENSITY] ? NULL : set->inputs.column[INPUT_AIR_DENSITY];
    double in_day = SECONDS_IN_DAY / clamp(history_period(history, SCADA_PERIOD), 1, 3600);
    for (enum input input = 0; input < INPUT_COUNT; input++) {
        double *column = set->inputs.column[input];
        if (!column || input == INPUT_WIND_SPEED || !(inputs[input].automatic_for & KIND_WIND))
            continue;
        for (size_t first = 0, end; first < set->inputs.rows; first = end) {
            for (end = first + 1; end < set->inputs.rows && column[end] == column[first];)
                end++;
            for (size_t row = first; (double)(end - first) >= in_day && row < end; row++) {
                column[row] = NAN;
                if (input == INPUT_AIR_TEMPERATURE && densities)
                    densities[row] = NAN;
            }
        }
    }
}

bool wind_check_rating(double rated_power_kw, const struct nameplate *nameplate,
                       struct error *error)
{
    return !isnan(nameplate->rated_power_kw) || rated_power_kw <= MOST_RATED_POWER_KW ||
           error_fail(error, ERROR_FAILED,
                      "the curve tops out at %.0f kW, more than any turbine makes; check the unit "
                      "of power. If it is W, head the column \"power (W)\"; if this is a whole "
                      "farm, pass --rated-power",
                      rated_power_kw);
}

static bool prepare_rows(const struct history *history, const struct fit_request *request,
                         struct model *model, struct training_set *set, size_t counts[LABEL_COUNT],
                         struct error *error)
{
    model->period = history_period(history, SCADA_PERIOD);
    wind_start_set(set, history);
    struct cleaned cleaned;
    bool surveyed = wind_clean(history, &request->nameplate,
                               request->clean ? &request->cleaning : NULL, &cleaned, error);
    for (size_t i = 0; i < history->count; i++) {
        counts[cleaned.labels[i]]++;
        if (cleaned.is_ordinary[i])
            set->is_trimmed[training_set_add(set, history, i, history->column[FIELD_POWER][i])] =
                cleaned.labels[i] != LABEL_NORMAL;
    }
    wind_blank_frozen_inputs(set, history);
    struct turbine *turbine = &model->turbine;
    *turbine = cleaned.turbine;
    cleaned_clear(&cleaned);
    if (!surveyed || !prepare_check_rows(counts[LABEL_NORMAL], "are left after cleaning", error) ||
        !wind_check_rating(turbine->rated_power_kw, &request->nameplate, error))
        return false;

    robust_range(set, set->inputs.column[INPUT_WIND_SPEED], 0, &turbine->min_speed,
                 &turbine->max_speed);
    robust_range(set, set->target, EXTREME_SHARE, &turbine->min_power_kw, &turbine->max_power_kw);
    turbine->min_power_kw = fmin(turbine->min_power_kw, 0);
    if (!turbine->rated_is_known)
        turbine->rated_power_kw = turbine->gale_power_kw = turbine->max_power_kw;
    set->least_band = turbine_no_power(turbine);
    return true;
}

bool prepare_wind(const struct history *history, const struct fit_request *request,
                  struct model *model, struct training_set *set, struct fit_notes *notes,
                  struct error *error)
{
    if (request->average == 0)
        return prepare_rows(history, request, model, set, notes->counts, error);
    struct history averaged;
    bool prepared = average_history(history, request->average, (struct site){NAN, NAN}, NULL,
                                    &averaged, error) &&
                    prepare_rows(&averaged, request, model, set, notes->counts, error);
    history_clear(&averaged);
    return prepared;
}
