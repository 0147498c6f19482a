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

static double root_mean_square(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i] * values[i];
    return sqrt(sum / (double)count);
}

/* The first trial has every row, and each later one overwrites those that it would serve. */
static void record_errors(struct model *model, const struct workshop *shop, double *residuals)
{
    const struct training_set *set = shop->set;
    size_t rows = set->inputs.rows, used = 0;
    double *held_out = memory_array(2 * rows, sizeof *held_out), *spare = held_out + rows;
    for (size_t i = 0; i < shop->trials.count; i++) {
        const struct trial *trial = &shop->trials.item[i];
        form_predict(&model->forms[model->form_count - 1 - i], &set->inputs, trial->rows,
                     trial->count, residuals, spare);
        for (const uint32_t *row = trial->rows; row < trial->rows + trial->count; row++)
            held_out[*row] = trial->residuals[*row];
    }
    for (size_t row = 0; row < rows; row++) {
        spare[used] = set->target[row];
        residuals[used] = set->target[row] - residuals[row];
        used += !set->is_trimmed[row];
    }
    struct training_record *record = &model->training;
    double deviation = statistics_deviation(spare, used);
    record->rows_used = used;
    record->rmse = root_mean_square(residuals, used);
    record->sse = record->rmse * record->rmse * (double)used;
    record->r2 = deviation > 0 ? 1 - pow(record->rmse / deviation, 2) : 0;
    record->bic = family_bic(record->sse, (double)used, (double)model->forms->free_parameters);
    record->holdout_rmse = root_mean_square(held_out, rows);
    free(held_out);
}

bool learn_forms(struct model *model, const struct training_set *set,
                 const struct fit_request *request, double *residuals, struct error *error)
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
    if (sound)
        record_errors(model, shop, residuals);
    model->training.seconds = request->family
                                  ? shop->made[0].seconds
                                  : (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    for (size_t i = 0; i < shop->trials.count; i++)
        trial_clear(&shop->trials.item[i]);
    free(shop);
    return sound;
}
