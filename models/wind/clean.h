/*
 * Tells the rows of normal operation from the rest (Abrantes 2022), with an event log or
 * without.
 */
#pragma once

#include "models/training/history.h"
#include "models/training/row_label.h"
#include "models/wind/survey.h"

/* Zeroed, it is the default. */
struct cleaning {
    bool as_paper;     /* the paper's stages and settings, and no others */
    bool drops_idle;   /* negative power, and power below cut-in */
    double eps;        /* DBSCAN's radius in raw m/s and kW; 0 to suit the turbine */
    size_t neighbours; /* 0 to suit the number of rows */
};

struct cleaned {
    struct turbine turbine;
    enum row_label *labels; /* by row of the history */
    bool *is_ordinary;      /* normal, or trimmed from the tails of normal operation */
};

/*
 * Settles the turbine's facts and labels each row. With no `cleaning`, only unusable rows are
 * labelled. It fails as survey_make() does, and then the labels hold what the event log says.
 * Clear the result afterwards, even on failure.
 */
bool wind_clean(const struct history *history, const struct nameplate *nameplate,
                const struct cleaning *cleaning, struct cleaned *cleaned, struct error *error);

void cleaned_clear(struct cleaned *cleaned);
