#include "cli/compare_report.h"

#include <string.h>

#include "base/log.h"
#include "cli/results.h"
#include "proto/json/document.h"

static void add_accuracy(json_t *line, const char *prefix, const struct accuracy *accuracy)
{
    const struct {
        const char *name;
        double value;
    } measures[] = {
        {"mbe", accuracy->mbe},
        {"relative_mbe", accuracy->relative_mbe},
        {"relative_rmse", accuracy->relative_rmse},
        {"correlation", accuracy->correlation},
    };
    for (size_t i = 0; i < sizeof measures / sizeof *measures; i++) {
        char key[32];
        text_format(key, sizeof key, "%s%s", prefix, measures[i].name);
        json_object_set_new(line, key, document_number(measures[i].value));
    }
}

json_t *compare_describe(const char *asset, const struct comparison *comparison,
                         const struct entrant *entrant, const char *reference)
{
    const struct training_record *t = &entrant->record;
    json_t *line = json_pack(
        "{ss ss sb so sI sI sI sf}", "asset", asset, "family", entrant_name(entrant), "stock",
        entrant->finished != NULL, "inputs", results_inputs(&entrant->inputs), "rows_used",
        (json_int_t)t->rows_used, "parameters", (json_int_t)entrant->parameters, "holdout_rows",
        (json_int_t)comparison->held_out_rows, "holdout_rmse", t->holdout_rmse);
    if (entrant->input_set)
        json_object_set_new(line, "input_set", json_integer((json_int_t)entrant->input_set));
    add_accuracy(line, "", &entrant->output);
    if (comparison->kind == KIND_SOLAR) {
        json_object_set_new(line, "fraction_rmse", json_real(entrant->fraction.rmse));
        add_accuracy(line, "fraction_", &entrant->fraction);
    }
    json_object_update_new(line, json_pack("{sf sf sf sf sf ss so so}", "sse", t->sse, "rmse",
                                           t->rmse, "r2", t->r2, "bic", t->bic, "seconds",
                                           t->seconds, "ks_against", reference, "ks_statistic",
                                           document_number(entrant->ks_statistic), "ks_p",
                                           document_number(entrant->ks_p)));
    return line;
}

static void print_head(const char *asset, enum kind kind, const char *reference)
{
    if (kind == KIND_WIND)
        printf("%s: best first; KS tests each family's residuals against those of %s\n"
               "  family     held-out RMSE         SSE      R²         BIC     KS      p  seconds  "
               "inputs\n",
               asset, reference);
    else
        printf("%s: best first, on held-out rows\n"
               "                  diffuse irradiance, W/m²         diffuse fraction\n"
               "  family             RMSE      %%     MBE      r    RMSE %%   MBE %%      r  "
               "seconds  inputs\n",
               asset);
}

static void print_row(enum kind kind, const struct entrant *entrant)
{
    const struct training_record *t = &entrant->record;
    const struct accuracy *output = &entrant->output, *fraction = &entrant->fraction;
    char names[RESULTS_INPUTS_SIZE];
    results_name_inputs(&entrant->inputs, names, sizeof names);
    if (kind == KIND_WIND)
        printf("  %-10s %13.5g %11.5g %7.4f %11.1f %6.4f %6.3f %8.3f  ", entrant_name(entrant),
               t->holdout_rmse, t->sse, t->r2, t->bic, entrant->ks_statistic, entrant->ks_p,
               t->seconds);
    else
        printf("  %-15s %7.2f %6.1f %7.2f %6.3f %9.1f %7.1f %6.3f %8.3f  ", entrant_name(entrant),
               output->rmse, output->relative_rmse, output->mbe, output->correlation,
               fraction->relative_rmse, fraction->relative_mbe, fraction->correlation, t->seconds);
    if (entrant->input_set)
        printf("set %zu: ", entrant->input_set);
    puts(entrant->finished ? "(stock)" : names);
}

static void log_year(const char *asset, const struct comparison *comparison)
{
    char months[ERROR_MESSAGE_SIZE] = "";
    for (int month = 0; month < MONTHS; month++)
        if (comparison->year.year[month])
            text_list_add(months, sizeof months, "%d-%02d", comparison->year.year[month],
                          month + 1);
    log_line("%s: the %s year, held out, is %s", asset,
             comparison->holdout == HOLDOUT_TYPICAL ? "typical" : "atypical", months);
}

void compare_report(const char *asset, const struct comparison *comparison, const char *reference,
                    bool as_json)
{
    results_log_labels(asset, comparison->notes.counts);
    results_log_doubts(asset, &comparison->notes);
    if (comparison->holdout != HOLDOUT_BLOCKS)
        log_year(asset, comparison);
    if (!as_json)
        print_head(asset, comparison->kind, reference);
    bool has_cloudiness = false;
    for (size_t i = 0; i < comparison->count; i++) {
        const struct entrant *entrant = &comparison->entrants[i];
        has_cloudiness |= input_list_has(&entrant->inputs, INPUT_CLOUDINESS);
        if (!entrant->is_ranked)
            log_line("%s: %s is left out: %s", asset, entrant_name(entrant),
                     entrant->error.message);
        else if (as_json)
            results_write_json(stdout, compare_describe(asset, comparison, entrant, reference));
        else
            print_row(comparison->kind, entrant);
    }
    if (has_cloudiness)
        results_log_cloudiness(asset);
}
