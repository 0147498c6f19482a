#include "models/families/family.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define FAMILY(name) &family_##name,
const struct family *const families[] = {
#include "models/families/table.def"
    NULL,
};

const struct family *family_find(const char *name)
{
    for (size_t i = 0; families[i]; i++)
        if (strcmp(families[i]->name, name) == 0)
            return families[i];
    return NULL;
}

void family_predict(const struct family *family, const void *predictor, const struct matrix *inputs,
                    double *out, double *place)
{
    if (family->adjust) {
        family->adjust(predictor, inputs, place);
        family->predict(predictor, &(struct matrix){inputs->rows, 1, {place}}, out);
    } else {
        memcpy(place, inputs->column[0], inputs->rows * sizeof *place);
        family->predict(predictor, inputs, out);
    }
}

double family_bic(double sse, double rows, double free_parameters)
{
    /* A perfect fit would make it infinite. */
    return rows * log(fmax(sse, DBL_MIN)) + (free_parameters + 1) * log(rows);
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
