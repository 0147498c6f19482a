#include "tests/fuzz/fuzz.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "models/judge/judge.h"
#include "models/numeric/kernels.h"
#include "proto/model/stock.h"
#include "proto/verdict_write.h"

void fuzz_fail(const char *condition, const char *file, int line)
{
    (void)fprintf(stderr, "%s:%d: broken promise: %s\n", file, line, condition);
    abort();
}

__attribute__((constructor)) static void start(void)
{
    kernels_start();
}

struct catalog *fuzz_catalog(struct model *model)
{
    struct catalog *catalog = catalog_create();
    catalog_add_version(catalog_add(catalog, model->name), 1, model);
    catalog_seal(catalog);
    model_unref(model);
    return catalog;
}

static void check_row(const struct readings *readings, size_t row)
{
    if (readings->rejected[row]) {
        PROMISE(*readings->rejection[row] && text_is_printable(span_of(readings->rejection[row])));
        return;
    }
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        PROMISE(!readings_has(readings, row, field) ||
                field_is_possible(field, readings->value[field][row]));
    PROMISE(!readings_has(readings, row, FIELD_ASSET) ||
            !asset_name_fault(label_span(&readings->asset[row])));
}

void fuzz_judge(const struct catalog *catalog, struct readings *readings)
{
    struct verdict verdicts[BATCH_ROWS];
    judge_readings(catalog, readings, verdicts);
    struct buffer out = {0};
    verdicts_write(&out, VERDICTS_AS_LINES, readings, verdicts);
    struct span rest = buffer_span(&out);
    for (size_t row = 0; row < readings->count; row++) {
        check_row(readings, row);
        struct span line = span_take_line(&rest);
        json_t *verdict = json_loadb(line.data, line.length, 0, NULL);
        PROMISE(verdict);
        json_decref(verdict);
    }
    PROMISE(rest.length == 0);
    verdicts_write(&out, VERDICTS_AS_CSV, readings, verdicts);
    buffer_free(&out);
}

void fuzz_judge_by_stock(struct readings *readings)
{
    static struct catalog *catalog;
    if (!catalog)
        catalog = fuzz_catalog(stock_load(span_of("erbs")));
    fuzz_judge(catalog, readings);
}

void fuzz_check_error(const struct error *error)
{
    PROMISE(*error->message && text_is_printable(span_of(error->message)));
}
