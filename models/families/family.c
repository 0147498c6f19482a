#include "models/families/family.h"

#include <string.h>

const struct family *const families[] = {
    &family_bins, &family_polynomial, &family_tsk, &family_mlp, &family_piecewise, NULL,
};

const struct family *family_find(const char *name)
{
    for (size_t i = 0; families[i]; i++)
        if (strcmp(families[i]->name, name) == 0)
            return families[i];
    return NULL;
}

bool family_check_rows(const struct samples *samples, size_t parameters, struct error *error)
{
    if (samples->inputs.rows >= 2 * parameters)
        return true;
    return error_fail(error, ERROR_FAILED,
                      "%zu rows are too few for %zu parameters; give more history or ask for a "
                      "smaller model",
                      samples->inputs.rows, parameters);
}
