#include "models/wind/energy.h"

static const double HOURS_IN_YEAR = 8760;

enum {
    STEPS = 500
};

double energy_power_at(const struct model *model, double speed)
{
    struct input_columns columns = {1, {[INPUT_WIND_SPEED] = &speed}};
    struct estimates estimates;
    model_estimate(model, &columns, &estimates);
    return turbine_expected(&model->turbine, speed, estimates.value[0]);
}

struct annual_energy energy_in_year(const struct model *model, struct weibull wind,
                                    double calm_share)
{
    const struct turbine *turbine = &model->turbine;
    double cut_out = isnan(turbine->cut_out_speed) ? fmax(TURBINE_USUAL_CUT_OUT, turbine->max_speed)
                                                   : turbine->cut_out_speed;
    double width = (cut_out - turbine->cut_in_speed) / STEPS, seen_kw = 0, all_kw = 0;
    for (int step = 0; step < STEPS; step++) {
        double low = turbine->cut_in_speed + step * width, middle = low + width / 2;
        double kw = weibull_share(wind, low, low + width) * energy_power_at(model, middle) *
                    (1 - calm_share);
        all_kw += kw;
        seen_kw += middle <= turbine->max_speed ? kw : 0;
    }
    return (struct annual_energy){seen_kw * HOURS_IN_YEAR / 1000, all_kw * HOURS_IN_YEAR / 1000,
                                  turbine->rated_is_known ? all_kw / turbine->rated_power_kw : NAN};
}
