#include "models/families/formula.h"

#include "base/memory.h"

void *formula_load(const struct parameters *parameters, size_t count, size_t columns, size_t least,
                   struct error *error)
{
    if (columns < least) {
        error_set(error, ERROR_FAILED, "this formula needs %zu inputs", least);
        return NULL;
    }
    const double *coefficients = parameters_values(parameters, "coefficients", count, error);
    return coefficients ? memory_copy(coefficients, count * sizeof *coefficients) : NULL;
}
