#include "models/training/trial.h"

#include <float.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/training/prepare.h"

enum {
    /* Neighbouring rows are alike, so only long blocks show how a model meets weather that is new.
     */
    BLOCKS = 5
};

static double *gather(const double *column, const uint32_t *rows, size_t count)
{
    double *values = memory_array(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = column[rows[i]];
    return values;
}

static void measure_ranges(struct form *form, const struct training_set *set, const uint32_t *rows,
                           size_t count)
{
    for (size_t i = 0; i < form->inputs.count; i++) {
        const struct input_row *input = &inputs[form->inputs.item[i]];
        double *values = gather(set->inputs.column[form->inputs.item[i]], rows, count);
        statistics_range(values, count, &form->low[i], &form->high[i]);
        free(values);
        if (input->is_angle) {
            form->low[i] = fields[input->field].low;
            form->high[i] = fields[input->field].high;
        }
    }
}

/* Clear the form afterwards, even on failure. */
static bool fit_rows(const struct recipe *recipe, const struct training_set *set,
                     const uint32_t *rows, size_t count, struct form *form, size_t *free_parameters,
                     struct error *error)
{
    *form = (struct form){.family = recipe->family, .inputs = recipe->inputs};
    measure_ranges(form, set, rows, count);
    double *space = memory_array(count * form_columns(&form->inputs), sizeof *space);
    double *target = gather(set->target, rows, count);
    struct samples samples = {
        .inputs = form_encode(form, &set->inputs, rows, count, space),
        .target = target,
        .resolution = set->resolution,
        .usual_degree = set->usual_degree,
        .seed = recipe->seed,
    };
    bool fitted =
        form->family->fit(&samples, &recipe->options, &form->parameters, free_parameters, error) &&
        form_load(form, error);
    free(target);
    free(space);
    return fitted;
}

static bool hold_out(struct trial *trial, const struct training_set *set, size_t first, size_t end,
                     struct error *error)
{
    uint32_t *others = memory_copy(trial->rows, trial->count * sizeof *others);
    memmove(others + first, others + end, (trial->count - end) * sizeof *others);
    struct form form;
    size_t free_parameters;
    bool fitted = fit_rows(&trial->recipe, set, others, trial->count - (end - first), &form,
                           &free_parameters, error);
    if (fitted) {
        form_predict(&form, &set->inputs, trial->rows + first, end - first, trial->residuals);
        const double *main_input = set->inputs.column[form.inputs.item[0]];
        for (const uint32_t *row = trial->rows + first; row < trial->rows + end; row++)
            trial->residuals[*row] = set->target[*row] - set->limit(set->model, main_input[*row],
                                                                    trial->residuals[*row]);
    }
    form_clear(&form);
    free(others);
    return fitted;
}

bool trial_run(struct trial *trial, const struct training_set *set, const struct recipe *recipe,
               struct error *error)
{
    *trial = (struct trial){
        .recipe = *recipe,
        .rows = memory_array(set->inputs.rows, sizeof *trial->rows),
        .residuals = memory_array(set->inputs.rows, sizeof *trial->residuals),
    };
    for (uint32_t row = 0; row < set->inputs.rows; row++)
        if (input_list_is_met(&recipe->inputs, &set->inputs, row))
            trial->rows[trial->count++] = row;
    if (!prepare_check_rows(trial->count, "have all of the inputs", error))
        return false;
    for (size_t block = 0; block < BLOCKS; block++)
        if (!hold_out(trial, set, block * trial->count / BLOCKS,
                      (block + 1) * trial->count / BLOCKS, error))
            return false;
    return true;
}

double trial_rmse(const struct trial *trial, const struct trial *on)
{
    double sum = 0;
    for (size_t i = 0; i < on->count; i++)
        sum += trial->residuals[on->rows[i]] * trial->residuals[on->rows[i]];
    return sqrt(sum / (double)on->count);
}

static void record_errors(const struct trial *trial, const struct training_set *set,
                          const struct form *form, size_t free_parameters,
                          struct training_record *record)
{
    double *predicted = memory_array(set->inputs.rows, sizeof *predicted);
    double *target = gather(set->target, trial->rows, trial->count);
    form_predict(form, &set->inputs, trial->rows, trial->count, predicted);
    double sse = 0, rows = (double)trial->count;
    for (size_t i = 0; i < trial->count; i++)
        sse += pow(target[i] - predicted[trial->rows[i]], 2);
    double total = rows * pow(statistics_deviation(target, trial->count), 2);
    record->rows_used = trial->count;
    record->sse = sse;
    record->rmse = sqrt(sse / rows);
    record->r2 = total > 0 ? 1 - sse / total : 0;
    /* As Maya and Barreto define it. A perfect fit would make it infinite. */
    record->bic = rows * log(fmax(sse, DBL_MIN)) + (double)(free_parameters + 1) * log(rows);
    record->holdout_rmse = trial_rmse(trial, trial);
    free(target);
    free(predicted);
}

bool trial_make_form(const struct trial *trial, const struct training_set *set, struct form *form,
                     struct training_record *record, struct error *error)
{
    size_t free_parameters;
    if (!fit_rows(&trial->recipe, set, trial->rows, trial->count, form, &free_parameters, error)) {
        form_clear(form);
        return false;
    }
    double *at = gather(set->inputs.column[form->inputs.item[0]], trial->rows, trial->count);
    double *residuals = gather(trial->residuals, trial->rows, trial->count);
    band_calibrate(&form->band, at, residuals, trial->count, set->resolution, set->least_band);
    free(residuals);
    free(at);
    record_errors(trial, set, form, free_parameters, record);
    return true;
}

void trial_clear(struct trial *trial)
{
    free(trial->rows);
    free(trial->residuals);
    *trial = (struct trial){0};
}
