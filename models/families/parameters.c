#include "models/families/parameters.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

double *parameters_add(struct parameters *parameters, const char *name, size_t count)
{
    parameters->items = memory_grow(parameters->items, parameters->count, sizeof(struct parameter));
    struct parameter *added = &parameters->items[parameters->count++];
    *added = (struct parameter){memory_copy_text(name), count, memory_array(count, sizeof(double))};
    return added->values;
}

const struct parameter *parameters_find(const struct parameters *parameters, const char *name,
                                        size_t least, size_t most, struct error *error)
{
    for (size_t i = 0; i < parameters->count; i++) {
        const struct parameter *parameter = &parameters->items[i];
        if (strcmp(parameter->name, name) != 0)
            continue;
        if (parameter->count >= least && parameter->count <= most)
            return parameter;
        error_set(error, ERROR_FAILED, "parameter \"%s\" has %zu values, but needs %s %zu", name,
                  parameter->count, parameter->count < least ? "at least" : "at most",
                  parameter->count < least ? least : most);
        return NULL;
    }
    error_set(error, ERROR_FAILED, "parameter \"%s\" is missing", name);
    return NULL;
}

const double *parameters_values(const struct parameters *parameters, const char *name, size_t count,
                                struct error *error)
{
    const struct parameter *parameter = parameters_find(parameters, name, count, count, error);
    return parameter ? parameter->values : NULL;
}

const double *parameters_positive(const struct parameters *parameters, const char *name,
                                  size_t count, struct error *error)
{
    const double *values = parameters_values(parameters, name, count, error);
    for (size_t i = 0; values && i < count; i++) {
        if (values[i] <= 0) {
            error_set(error, ERROR_FAILED, "parameter \"%s\" must be positive", name);
            return NULL;
        }
    }
    return values;
}

bool parameters_check_rising(const struct parameter *parameter, struct error *error)
{
    for (size_t i = 1; i < parameter->count; i++)
        if (parameter->values[i] <= parameter->values[i - 1])
            return error_fail(error, ERROR_FAILED, "parameter \"%s\" must rise", parameter->name);
    return true;
}

bool parameters_are_finite(const struct parameters *parameters)
{
    for (size_t i = 0; i < parameters->count; i++)
        for (size_t j = 0; j < parameters->items[i].count; j++)
            if (!isfinite(parameters->items[i].values[j]))
                return false;
    return true;
}

void parameters_free(struct parameters *parameters)
{
    for (size_t i = 0; i < parameters->count; i++) {
        free(parameters->items[i].name);
        free(parameters->items[i].values);
    }
    free(parameters->items);
    *parameters = (struct parameters){0};
}
