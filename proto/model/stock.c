#include "proto/model/stock.h"

#include <string.h>

#include "proto/model/model_json.h"

struct model *stock_load(struct span name)
{
    struct error error;
    for (const struct embedded_file *file = stock_models; file->name; file++)
        if (span_is(name, file->name))
            return model_parse(file->text, file->name, 1, &error);
    return NULL;
}
