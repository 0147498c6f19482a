#pragma once

#include "models/wind/survey.h"

/* The wind in which the turbine shuts down, or NaN unless the history plainly shows it. */
double cut_out_find(const struct wind_rows *rows, double no_power);
