/* Ranks families and finished models on the same cleaned rows and the same held-out ones. */
#pragma once

#include "models/training/fit.h"
#include "models/training/made_year.h"

/* Of estimates against measurements. The relative ones are in percent of the measured mean. */
struct accuracy {
    double mbe, rmse, relative_mbe, relative_rmse, correlation;
};

/* A family, or a finished model, or else `auto`. */
struct entrant {
    const struct family *family;
    struct options options;
    const struct model *finished; /* borrowed */
    bool is_optional;             /* a finished model that may be for the other kind of plant */
    size_t input_set;             /* the thesis's, or 0 for the request's inputs */

    bool is_ranked; /* or else it could not be, for this reason: */
    struct error error;
    struct training_record record;
    struct input_list inputs;
    size_t parameters;
    struct accuracy output, fraction; /* held out: in kW or W/m², and of a diffuse fraction */
    double ks_statistic, ks_p; /* of its residuals against the reference's; NaN if that failed */
};

enum holdout {
    HOLDOUT_BLOCKS,
    HOLDOUT_TYPICAL,
    HOLDOUT_ATYPICAL
};

struct comparison {
    enum holdout holdout;
    size_t count, reference; /* a place among the entrants */
    struct entrant *entrants;

    enum kind kind;
    size_t held_out_rows;
    struct made_year year; /* unless blocks were held out */
    struct fit_notes notes;
};

const char *entrant_name(const struct entrant *entrant);

/*
 * Trains each entrant as the request says, and sorts them by held-out error, failures last. One
 * that cannot take the request's inputs gets the main input alone, and optional ones that do not
 * apply are dropped. Fails if the history cannot be prepared.
 */
bool comparison_run(struct comparison *comparison, const struct history *history,
                    const struct fit_request *request, struct error *error);
