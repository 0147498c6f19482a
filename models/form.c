#include "models/form.h"

#include <string.h>

#include "base/memory.h"
#include "models/numeric/kernels.h"
#include "models/numeric/statistics.h"
#include "models/readings.h"
#include "models/wind/air.h"

/* A family of one column can still take the air's density, by the standard's normalisation. */
static bool is_normalised(const struct family *family, const struct input_list *list)
{
    return family->max_columns == 1 && list->count == 2 && input_list_has(list, INPUT_AIR_DENSITY);
}

static bool is_split(const struct family *family, enum input input)
{
    return inputs[input].effect == EFFECT_ANGLE && !family->takes_angles;
}

size_t form_columns(const struct family *family, const struct input_list *list)
{
    size_t columns = list->count - is_normalised(family, list);
    for (size_t i = 0; i < list->count; i++)
        columns += is_split(family, list->item[i]);
    return columns;
}

void form_effects(const struct form *form, enum effect effects[MAX_COLUMNS])
{
    for (size_t i = 0, column = 0; i < form->inputs.count; i++) {
        bool split = is_split(form->family, form->inputs.item[i]);
        effects[column++] = split ? EFFECT_ANY : inputs[form->inputs.item[i]].effect;
        if (split)
            effects[column++] = EFFECT_ANY;
    }
}

static double normalised_speed(const struct input_columns *columns, size_t row)
{
    return air_normalise_speed(columns->column[INPUT_WIND_SPEED][row],
                               columns->column[INPUT_AIR_DENSITY][row]);
}

void form_measure(struct form *form, const struct input_columns *columns, const uint32_t *rows,
                  size_t count)
{
    bool normalised = is_normalised(form->family, &form->inputs);
    for (size_t i = 0; i < form->inputs.count; i++) {
        const struct input_row *input = &inputs[form->inputs.item[i]];
        const double *source = columns->column[form->inputs.item[i]];
        double low = INFINITY, high = -INFINITY;
        for (size_t r = 0; r < count; r++) {
            double value =
                normalised && i == 0 ? normalised_speed(columns, rows[r]) : source[rows[r]];
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        bool is_held = input->effect != EFFECT_ANGLE && !(normalised && i > 0);
        form->low[i] = is_held ? low : fields[input->field].low;
        form->high[i] = is_held ? high : fields[input->field].high;
    }
}

bool form_load(struct form *form, struct error *error)
{
    size_t columns = form_columns(form->family, &form->inputs);
    if (columns > form->family->max_columns)
        return error_fail(error, ERROR_FAILED, "the %s family cannot take %zu inputs",
                          form->family->name, form->inputs.count);
    if (!parameters_are_finite(&form->parameters))
        return error_fail(error, ERROR_FAILED, "a parameter is not finite");
    form->predictor = form->family->load(&form->parameters, columns, error);
    return form->predictor != NULL;
}

struct matrix form_encode(const struct form *form, const struct input_columns *columns,
                          const uint32_t *rows, size_t count, double *space)
{
    if (is_normalised(form->family, &form->inputs)) {
        for (size_t r = 0; r < count; r++)
            space[r] = clamp(normalised_speed(columns, rows[r]), form->low[0], form->high[0]);
        return (struct matrix){count, 1, {space}};
    }
    struct matrix matrix = {.rows = count};
    for (size_t i = 0; i < form->inputs.count; i++) {
        enum input input = form->inputs.item[i];
        const double *source = columns->column[input];
        double *column = space + matrix.columns * count;
        double low = form->low[i], high = form->high[i];
        for (size_t r = 0; r < count; r++)
            column[r] = clamp(source[rows[r]], low, high);
        matrix.column[matrix.columns++] = column;
        if (is_split(form->family, input)) {
            kernels()->sincos(column, count, column, column + count);
            matrix.column[matrix.columns++] = column + count;
        }
    }
    return matrix;
}

/* Up to a batch of rows, in the order listed, and without the form's base. */
static void predict_own(const struct form *form, const struct input_columns *columns,
                        const uint32_t *rows, size_t count, double *out, double *places)
{
    double space[MAX_COLUMNS * BATCH_ROWS];
    struct matrix matrix = form_encode(form, columns, rows, count, space);
    family_predict(form->family, form->predictor, &matrix, out, places);
}

void form_predict(const struct form *form, const struct input_columns *columns,
                  const uint32_t *rows, size_t count, double *out, double *places)
{
    double predicted[BATCH_ROWS], added[BATCH_ROWS], placed[BATCH_ROWS];
    for (size_t first = 0; first < count; first += BATCH_ROWS) {
        size_t part = count - first < BATCH_ROWS ? count - first : BATCH_ROWS;
        const struct form *base = form->base;
        if (base)
            predict_own(base, columns, rows + first, part, added, placed);
        predict_own(form, columns, rows + first, part, predicted, placed);
        for (size_t r = 0; base && r < part; r++)
            predicted[r] += added[r];
        for (size_t r = 0; r < part; r++) {
            out[rows[first + r]] = predicted[r];
            places[rows[first + r]] = placed[r];
        }
    }
}

struct form *form_copy_as_base(const struct form *form)
{
    struct form *copy = memory_copy(form, sizeof *form);
    copy->band = (struct band){0};
    copy->parameters = (struct parameters){0};
    for (size_t i = 0; i < form->parameters.count; i++) {
        const struct parameter *item = &form->parameters.items[i];
        memcpy(parameters_add(&copy->parameters, item->name, item->count), item->values,
               item->count * sizeof(double));
    }
    struct error error;
    if (!form_load(copy, &error))
        abort(); /* the same parameters have loaded before */
    return copy;
}

static void release(struct form *form)
{
    free(form->predictor);
    parameters_free(&form->parameters);
    band_free(&form->band);
}

void form_clear(struct form *form)
{
    release(form);
    if (form->base)
        release(form->base);
    free(form->base);
    form->predictor = form->base = NULL;
}
