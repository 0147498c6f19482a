#include "models/training/trial.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "models/training/prepare.h"

struct folds {
    struct trial *trial;
    const struct training_set *set;
    bool fitted[TRIAL_BLOCKS];
    struct error errors[TRIAL_BLOCKS];
};

static double *gather(const double *column, const uint32_t *rows, size_t count)
{
    double *values = memory_array(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = column[rows[i]];
    return values;
}

static void hold_out(void *context, size_t block)
{
    struct folds *folds = context;
    struct trial *trial = folds->trial;
    const struct training_set *set = folds->set;
    size_t first = block * trial->count / TRIAL_BLOCKS;
    size_t end = (block + 1) * trial->count / TRIAL_BLOCKS;
    uint32_t *others = memory_copy(trial->rows, trial->count * sizeof *others);
    memmove(others + first, others + end, (trial->count - end) * sizeof *others);
    struct form form;
    folds->fitted[block] = recipe_fit(&trial->recipe, set, others, trial->count - (end - first),
                                      &form, &folds->errors[block]);
    if (folds->fitted[block]) {
        form_predict(&form, &set->inputs, trial->rows + first, end - first, trial->residuals,
                     trial->places);
        const double *main_input = set->inputs.column[form.inputs.item[0]];
        for (const uint32_t *row = trial->rows + first; row < trial->rows + end; row++)
            trial->residuals[*row] = set->target[*row] - set->limit(set->model, main_input[*row],
                                                                    trial->residuals[*row]);
    }
    form_clear(&form);
    free(others);
}

bool trial_run(struct trial *trial, const struct training_set *set, const struct recipe *recipe,
               struct error *error)
{
    *trial = (struct trial){
        .recipe = *recipe,
        .residuals = memory_array(set->inputs.rows, sizeof(double)),
        .places = memory_array(set->inputs.rows, sizeof(double)),
    };
    trial->rows = training_set_rows(set, &recipe->inputs, &trial->count);
    if (!prepare_check_rows(trial->count, "have all of the inputs", error))
        return false;
    struct folds folds = {trial, set};
    parallel_for(TRIAL_BLOCKS, hold_out, &folds);
    for (size_t block = 0; block < TRIAL_BLOCKS; block++) {
        if (!folds.fitted[block]) {
            *error = folds.errors[block];
            return false;
        }
    }
    return true;
}

double trial_gain(const struct trial *trial, const struct trial *rival,
                  const struct training_set *set)
{
    double own = 0, other = 0;
    for (const uint32_t *row = trial->rows; row < trial->rows + trial->count; row++) {
        own += pow(trial->residuals[*row] * training_set_scale(set, *row), 2);
        other += pow(rival->residuals[*row] * training_set_scale(set, *row), 2);
    }
    return other > 0 ? 1 - sqrt(own / other) : 0;
}

bool trial_make_form(const struct trial *trial, const struct training_set *set, struct form *form,
                     double *seconds, struct error *error)
{
    gint64 start = g_get_monotonic_time();
    if (!recipe_fit(&trial->recipe, set, trial->rows, trial->count, form, error))
        return false;
    *seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    double *at = gather(trial->places, trial->rows, trial->count);
    double *residuals = gather(trial->residuals, trial->rows, trial->count);
    for (size_t i = 0; i < trial->count; i++)
        residuals[i] *= 1 + trial->widening;
    band_calibrate(&form->band, at, residuals, trial->count, set->resolution, set->least_band);
    free(residuals);
    free(at);
    return true;
}

void trial_clear(struct trial *trial)
{
    free(trial->rows);
    free(trial->residuals);
    free(trial->places);
    *trial = (struct trial){0};
}
