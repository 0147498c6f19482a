/*
 * Times a model's first regression alone, on one thread:
 *     kernel MODEL_FILE fastest|portable ROWS SECONDS < COLUMNS > OUTPUTS
 * COLUMNS holds the doubles that the family sees, a column after another. OUTPUTS gets the rows
 * predicted a second, and then each row's result.
 */
#include <glib.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/kernels.h"
#include "proto/model/model_json.h"

static _Noreturn void fail(const char *why)
{
    g_printerr("kernel: %s\n", why);
    exit(1);
}

static struct model *load(const char *path)
{
    char *text;
    size_t length;
    struct error error;
    if (!g_file_get_contents(path, &text, &length, NULL))
        fail("cannot read the model");
    struct model *model = model_parse((struct span){text, length}, "timed", 1, &error);
    if (!model)
        fail(error.message);
    g_free(text);
    return model;
}

/* In batches, as the daemon predicts. */
static void predict(const struct form *form, const struct matrix *all, double *out)
{
    double places[BATCH_ROWS];
    struct matrix batch = {.columns = all->columns};
    for (size_t first = 0; first < all->rows; first += BATCH_ROWS) {
        batch.rows = MIN(all->rows - first, BATCH_ROWS);
        for (size_t j = 0; j < all->columns; j++)
            batch.column[j] = all->column[j] + first;
        family_predict(form->family, form->predictor, &batch, out + first, places);
    }
}

int main(int count, char **arguments)
{
    if (count != 5)
        fail("usage: kernel MODEL_FILE fastest|portable ROWS SECONDS");
    if (strcmp(arguments[2], "portable") != 0)
        kernels_start();
    struct model *model = load(arguments[1]);
    const struct form *form = model->forms;
    struct matrix all = {strtoul(arguments[3], NULL, 10),
                         form_columns(form->family, &form->inputs)};
    double *values = memory_array(all.rows * all.columns, sizeof *values);
    double *out = memory_array(all.rows + 1, sizeof *out);
    if (fread(values, sizeof *values * all.rows, all.columns, stdin) != all.columns)
        fail("too few values");
    for (size_t j = 0; j < all.columns; j++)
        all.column[j] = values + j * all.rows;

    double seconds = 0, rows = 0, limit = strtod(arguments[4], NULL);
    for (gint64 start = g_get_monotonic_time(); seconds < limit;) {
        predict(form, &all, out + 1);
        rows += (double)all.rows;
        seconds = (double)(g_get_monotonic_time() - start) / 1e6;
    }
    out[0] = rows / seconds;
    bool is_written = fwrite(out, sizeof *out, all.rows + 1, stdout) == all.rows + 1;
    free(out);
    free(values);
    model_unref(model);
    return !is_written;
}
