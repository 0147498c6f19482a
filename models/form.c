#include "models/form.h"

#include <stdlib.h>

#include "models/numeric/kernels.h"
#include "models/numeric/statistics.h"
#include "models/readings.h"

size_t form_columns(const struct input_list *list)
{
    size_t columns = list->count;
    for (size_t i = 0; i < list->count; i++)
        columns += inputs[list->item[i]].is_angle;
    return columns;
}

bool form_load(struct form *form, struct error *error)
{
    size_t columns = form_columns(&form->inputs);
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
    struct matrix matrix = {.rows = count};
    for (size_t i = 0; i < form->inputs.count; i++) {
        enum input input = form->inputs.item[i];
        const double *source = columns->column[input];
        double *column = space + matrix.columns * count;
        double low = form->low[i], high = form->high[i];
        for (size_t r = 0; r < count; r++)
            column[r] = clamp(source[rows[r]], low, high);
        matrix.column[matrix.columns++] = column;
        if (inputs[input].is_angle) {
            kernels()->sincos(column, count, column, column + count);
            matrix.column[matrix.columns++] = column + count;
        }
    }
    return matrix;
}

void form_predict(const struct form *form, const struct input_columns *columns,
                  const uint32_t *rows, size_t count, double *out)
{
    double space[MAX_COLUMNS * BATCH_ROWS], predicted[BATCH_ROWS];
    for (size_t first = 0; first < count; first += BATCH_ROWS) {
        size_t part = count - first < BATCH_ROWS ? count - first : BATCH_ROWS;
        struct matrix matrix = form_encode(form, columns, rows + first, part, space);
        form->family->predict(form->predictor, &matrix, predicted);
        for (size_t r = 0; r < part; r++)
            out[rows[first + r]] = predicted[r];
    }
}

void form_clear(struct form *form)
{
    free(form->predictor);
    form->predictor = NULL;
    parameters_free(&form->parameters);
    band_free(&form->band);
}
