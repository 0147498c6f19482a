/* Trains a model from one asset's history: clean, fit, calibrate. */
#pragma once

#include "base/progress.h"
#include "models/training/training_set.h"
#include "models/wind/clean.h"

struct fit_request {
    const struct family *family; /* NULL for `auto` */
    struct options options;      /* that family's */
    struct input_list inputs;    /* empty for the main input alone, or whatever helps `auto` */
    bool skips_absent;           /* of those inputs, rather than failing */
    double average;              /* seconds to average the rows to first, or 0 */
    bool clean;
    struct cleaning cleaning;
    uint64_t seed;
    struct nameplate nameplate;
    struct ring ring;
    const struct model *prior; /* borrowed, or NULL: a solar model for `auto` to build on */
    struct progress *progress; /* may be NULL */
};

/* What the user should hear of a history. Start it zeroed. */
struct fit_notes {
    size_t counts[LABEL_COUNT]; /* of the rows */
    struct input_list unusable; /* in the history, but not in most of its rows */
    bool distrusts_dni;
    bool doubts_clock; /* for this reason: */
    struct error clock;
};

/* `auto` with cleaning, and nothing known of the plant. */
struct fit_request fit_request_initial(void);

/* Wind or solar, by the columns that the history has. */
bool fit_find_kind(const struct history *history, enum kind *kind, struct error *error);

/* The history is in time order. Returns a model with no name or version, or NULL. Any thread. */
struct model *fit_model(const struct history *history, const struct fit_request *request,
                        struct fit_notes *notes, struct error *error);

/* The first half of that: a model with its facts and no forms, and a set to clear. Or NULL. */
struct model *fit_prepare(const struct history *history, const struct fit_request *request,
                          struct training_set *set, struct fit_notes *notes, struct error *error);

/*
 * One solar model from several stations, each with its own notes. It has no position, and serves
 * the asset `name`.
 */
struct model *fit_pool(struct history *const *histories, size_t count, const char *name,
                       const struct fit_request *request, struct fit_notes *notes,
                       struct error *error);
