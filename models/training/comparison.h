/* Ranks families on the same cleaned rows and the same held-out blocks. */
#pragma once

#include "models/training/fit.h"

struct entrant {
    const struct family *family; /* NULL for `auto` */
    struct options options;
    struct model *model; /* NULL if it could not be trained, for this reason: */
    struct error error;
    double ks_statistic, ks_p; /* of its residuals against the reference's; NaN if that failed */
};

const char *entrant_name(const struct entrant *entrant);

/*
 * Trains each entrant as the request says, and sorts them by held-out error, failures last. One
 * that cannot take the request's inputs gets the main input alone. `reference` is a place in the
 * first order. Fails if the history cannot be prepared. Release the models afterwards.
 */
bool comparison_run(const struct history *history, const struct fit_request *request,
                    struct entrant *entrants, size_t count, size_t reference,
                    size_t counts[LABEL_COUNT], struct error *error);
