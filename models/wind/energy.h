/* What a power curve yields in a year of a given wind, at full availability (IEC 61400-12-1). */
#pragma once

#include "models/model.h"
#include "models/wind/weibull.h"

struct annual_energy {
    double measured_mwh;     /* with no power above the fastest wind that the model has seen */
    double extrapolated_mwh; /* with the power held from there to the cut-out */
    double capacity_factor;  /* of the second; NaN if the rating is unknown */
};

/* What a wind model expects from the speed alone, in kW. */
double energy_power_at(const struct model *model, double speed);

/* By that curve. The distribution holds for the time that is not calm. */
struct annual_energy energy_in_year(const struct model *model, struct weibull wind,
                                    double calm_share);
