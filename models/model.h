/*
 * A trained or stock model. Once built it never changes, and threads share it by reference
 * count.
 */
#pragma once

#include <stdatomic.h>

#include "models/form.h"
#include "models/readings.h"
#include "models/solar/ring.h"
#include "models/wind/drift.h"
#include "models/wind/turbine.h"

enum {
    MAX_FORMS = 16,
    MAX_VERSION = 999999999
};

/*
 * How a model was trained. A solar model's errors are in diffuse fraction, but for the held-out
 * one, which is in W/m². A wind model's are in kW.
 */
struct training_record {
    size_t rows, rows_used; /* both 0 for a model that was not trained here */
    char data_hash[72];
    uint64_t seed;
    double sse, rmse, r2, bic, holdout_rmse;
    double seconds; /* to fit the first form, or for all of `auto`; not saved */
    bool simulated;
    bool automatic; /* by the daemon, unasked */
};

struct model {
    atomic_size_t references;
    char name[MAX_MODEL_NAME_BYTES + 1];
    unsigned version;
    enum kind kind;
    size_t asset_count;
    char **assets;
    double period; /* seconds that its readings are averaged over */
    struct turbine turbine;
    struct drift_limits drift;
    struct site site;
    struct ring ring; /* that shades the station's diffuse sensor */
    size_t form_count;
    struct form *forms;       /* the first whose inputs are all there serves */
    struct input_list inputs; /* of any of them */
    struct training_record training;
};

/* A model's output and its band's widths for a batch. NaN where no form has its inputs. */
struct estimates {
    double value[BATCH_ROWS], below[BATCH_ROWS], above[BATCH_ROWS];
    double place[BATCH_ROWS]; /* the main input, as the form has corrected it */
};

/* An empty model with one reference. */
struct model *model_create(enum kind kind);
void model_add_asset(struct model *model, const char *asset);

/* Adds a form after the others, and takes over what it owns. */
void model_add_form(struct model *model, const struct form *form);

/* Any thread. Releasing NULL does nothing. */
struct model *model_ref(struct model *model);
void model_unref(struct model *model);

/* For up to a batch of rows, before physical limits. Any thread. */
void model_estimate(const struct model *model, const struct input_columns *columns,
                    struct estimates *estimates);

/* Where a reading was taken: its own position, or else the model's. */
struct site model_site_of(const struct model *model, const struct readings *readings, size_t row);

/* Whether it has a use for earlier readings. */
bool model_uses_past(const struct model *model);

/* Whether it is of a turbine whose history did not reach rated wind. */
bool model_is_provisional(const struct model *model);

/* "wind" or "solar". */
const char *kind_name(enum kind kind);
