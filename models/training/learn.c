#include "models/training/learn.h"

#include <glib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "models/numeric/statistics.h"
#include "models/training/selection.h"

struct workshop {
    const struct training_set *set;
    struct trials trials;
    struct made {
        struct form form;
        bool is_sound;
        double seconds;
        struct error error;
    } made[MAX_FORMS]; /* in the model's order, which is the reverse of the trials' */
};

static void make_form(void *context, size_t index)
{
    struct workshop *shop = context;
    struct made *made = &shop->made[index];
    made->is_sound = trial_make_form(&shop->trials.item[shop->trials.count - 1 - index], shop->set,
                                     &made->form, &made->seconds, &made->error);
}

struct misses misses_make(const struct training_set *set)
{
    return (struct misses){memory_array(set->inputs.rows, sizeof(double)),
                           memory_array(set->inputs.rows, sizeof(double))};
}

void misses_free(struct misses *misses)
{
    free(misses->fitted);
    free(misses->held_out);
}

/* The first trial has every row, and each later one overwrites those that it would serve. */
static void gather_misses(const struct model *model, const struct workshop *shop,
                          struct misses *misses)
{
    const struct training_set *set = shop->set;
    double *places = memory_array(set->inputs.rows, sizeof *places);
    for (size_t i = 0; i < shop->trials.count; i++) {
        const struct trial *trial = &shop->trials.item[i];
        form_predict(&model->forms[model->form_count - 1 - i], &set->inputs, trial->rows,
                     trial->count, misses->fitted, places);
        for (const uint32_t *row = trial->rows; row < trial->rows + trial->count; row++) {
            misses->fitted[*row] = set->target[*row] - misses->fitted[*row];
            misses->held_out[*row] = trial->residuals[*row];
        }
    }
    free(places);
}

void learn_try_model(const struct model *model, const struct training_set *set,
                     struct misses *misses)
{
    for (size_t first = 0; first < set->inputs.rows; first += BATCH_ROWS) {
        struct input_columns batch = {MIN(set->inputs.rows - first, BATCH_ROWS)};
        for (enum input input = 0; input < INPUT_COUNT; input++)
            batch.column[input] =
                set->inputs.column[input] ? set->inputs.column[input] + first : NULL;
        struct estimates estimates;
        model_estimate(model, &batch, &estimates);
        const double *main_input = batch.column[input_main(model->kind)];
        for (size_t i = 0, row = first; i < batch.rows; i++, row++) {
            misses->fitted[row] = set->target[row] - estimates.value[i];
            misses->held_out[row] =
                set->target[row] - set->limit(set->model, main_input[i], estimates.value[i]);
        }
    }
}

void learn_record(struct training_record *record, const struct training_set *set,
                  const struct misses *misses, size_t free_parameters)
{
    size_t rows = set->inputs.rows, used = 0;
    double *targets = memory_array(rows, sizeof *targets), sse = 0, held_out = 0;
    for (size_t row = 0; row < rows; row++) {
        held_out += pow(misses->held_out[row] * training_set_scale(set, row), 2);
        if (set->is_trimmed[row])
            continue;
        sse += misses->fitted[row] * misses->fitted[row];
        targets[used++] = set->target[row];
    }
    double deviation = statistics_deviation(targets, used);
    record->rows_used = used;
    record->sse = sse;
    record->rmse = sqrt(sse / (double)used);
    record->r2 = deviation > 0 ? 1 - pow(record->rmse / deviation, 2) : 0;
    record->bic = family_bic(sse, (double)used, (double)free_parameters);
    record->holdout_rmse = sqrt(held_out / (double)rows);
    free(targets);
}

bool learn_forms(struct model *model, const struct training_set *set,
                 const struct fit_request *request, struct misses *misses, struct error *error)
{
    gint64 start = g_get_monotonic_time();
    struct workshop *shop = memory_array(1, sizeof *shop);
    shop->set = set;
    bool sound = selection_run(&shop->trials, set, request, error);
    size_t count = sound ? shop->trials.count : 0;
    parallel_for(count, make_form, shop);
    for (const struct made *made = shop->made; made < shop->made + count; made++) {
        model_add_form(model, &made->form);
        if (!made->is_sound)
            *error = made->error;
        sound &= made->is_sound;
    }
    if (sound) {
        gather_misses(model, shop, misses);
        learn_record(&model->training, set, misses, model->forms->free_parameters);
    }
    model->training.seconds = request->family
                                  ? shop->made[0].seconds
                                  : (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    for (size_t i = 0; i < shop->trials.count; i++)
        trial_clear(&shop->trials.item[i]);
    free(shop);
    return sound;
}
