/* A site's wind as JSON, for the API and the report. */
#pragma once

#include <jansson.h>

#include "models/wind/energy.h"

/* One method's fit, and with a model, which may be NULL, the energy of a year. */
json_t *wind_describe_fit(const struct wind_sample *sample, const struct weibull_method *method,
                          const struct model *model);

/* The same with the counts, the histogram and the rose; or, with too few speeds, a note. */
json_t *wind_describe(const struct history *history, const struct weibull_method *method,
                      const struct model *model);
