#include "models/training/recipe.h"

#include "base/memory.h"

struct recipe recipe_of(const struct family *family, struct input_list list, uint64_t seed)
{
    return (struct recipe){family, options_initial(family->options), list, seed};
}

void recipe_set(struct recipe *recipe, const char *format, ...)
{
    char assignment[64];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(assignment, sizeof assignment, format, arguments);
    va_end(arguments);
    struct error error;
    if (!options_set(&recipe->options, recipe->family->options, assignment, &error))
        abort();
}

static void subtract_base(const struct recipe *recipe, const struct training_set *set,
                          const uint32_t *rows, size_t count, double *target)
{
    double *predicted = memory_array(2 * set->inputs.rows, sizeof *predicted);
    form_predict(recipe->base, &set->inputs, rows, count, predicted, predicted + set->inputs.rows);
    for (size_t i = 0; i < count; i++)
        target[i] = (1 - recipe->caution) * (target[i] - predicted[rows[i]]);
    free(predicted);
}

static bool fit_kept(const struct recipe *recipe, const struct training_set *set,
                     const uint32_t *rows, size_t count, struct form *form, struct error *error)
{
    form_measure(form, &set->inputs, rows, count);
    double *target =
        memory_array(count * (2 + form_columns(form->family, &form->inputs)), sizeof *target);
    double *scale = target + count;
    for (size_t i = 0; i < count; i++) {
        target[i] = set->target[rows[i]];
        scale[i] = training_set_scale(set, rows[i]);
    }
    if (form->base)
        subtract_base(recipe, set, rows, count, target);
    struct samples samples = {
        .inputs = form_encode(form, &set->inputs, rows, count, scale + count),
        .target = target,
        .scale = set->scale ? scale : NULL,
        .resolution = set->resolution,
        .usual_degree = set->usual_degree,
        .rises = set->rises,
        .seed = recipe->seed,
    };
    form_effects(form, samples.effect);
    bool fitted = form->family->fit(&samples, &recipe->options, &form->parameters,
                                    &form->free_parameters, error) &&
                  form_load(form, error);
    free(target);
    return fitted;
}

bool recipe_fit(const struct recipe *recipe, const struct training_set *set, const uint32_t *rows,
                size_t count, struct form *form, struct error *error)
{
    *form = (struct form){.family = recipe->family, .inputs = recipe->inputs};
    form->base = recipe->base ? form_copy_as_base(recipe->base) : NULL;
    uint32_t *kept = memory_array(count, sizeof *kept);
    size_t kept_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!set->is_trimmed[rows[i]])
            kept[kept_count++] = rows[i];
    if (recipe->most_rows && kept_count > recipe->most_rows) {
        for (size_t i = 0; i < recipe->most_rows; i++)
            kept[i] = kept[i * kept_count / recipe->most_rows];
        kept_count = recipe->most_rows;
    }
    bool fitted = kept_count ? fit_kept(recipe, set, kept, kept_count, form, error)
                             : error_fail(error, ERROR_FAILED, "no sound row has the inputs");
    free(kept);
    return fitted;
}
