/* Trains a model from one asset's history: clean, fit, calibrate. */
#pragma once

#include "base/progress.h"
#include "models/training/training_set.h"
#include "models/wind/clean.h"

struct fit_request {
    const struct family *family; /* NULL for `auto` */
    struct options options;      /* that family's */
    struct input_list inputs;    /* empty for the main input alone, or whatever helps `auto` */
    bool clean;
    struct cleaning cleaning; /* of a turbine's rows */
    uint64_t seed;
    struct nameplate nameplate;
    struct progress *progress; /* may be NULL */
};

/* `auto` with cleaning, and nothing known of the plant. */
struct fit_request fit_request_initial(void);

/*
 * Wind or solar, by the columns that the history has; its rows are in time order. Counts the rows
 * under each label. Returns a model with no name or version, or NULL. Any thread.
 */
struct model *fit_model(const struct history *history, const struct fit_request *request,
                        size_t counts[LABEL_COUNT], struct error *error);

/* The first half of that: a model with its facts and no forms, and a set to clear. Or NULL. */
struct model *fit_prepare(const struct history *history, const struct fit_request *request,
                          struct training_set *set, size_t counts[LABEL_COUNT],
                          struct error *error);
