#include "models/families/rules.h"

#include <string.h>

#include "base/memory.h"

void rules_share(const struct rules *rules, const struct matrix *inputs, size_t first, size_t rows,
                 rule_tile shares)
{
    double total[RULE_TILE] = {0};
    rules->fire(rules, inputs, first, rows, shares);
    for (size_t rule = 0; rule < rules->count; rule++)
        for (size_t i = 0; i < rows; i++)
            total[i] += shares[rule][i];
    for (size_t rule = 0; rule < rules->count; rule++)
        for (size_t i = 0; i < rows; i++)
            shares[rule][i] /= total[i];
}

void rules_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct rules *rules = predictor;
    rule_tile shares;
    memset(out, 0, inputs->rows * sizeof *out);
    for (size_t first = 0; first < inputs->rows; first += RULE_TILE) {
        size_t count = inputs->rows - first < RULE_TILE ? inputs->rows - first : RULE_TILE;
        rules_share(rules, inputs, first, count, shares);
        const double *coefficient = rules->consequents;
        for (size_t rule = 0; rule < rules->count; rule++) {
            double constant = *coefficient++;
            for (size_t i = 0; i < count; i++)
                out[first + i] += shares[rule][i] * constant;
            for (size_t j = 0; j < inputs->columns; j++) {
                double slope = *coefficient++;
                for (size_t i = 0; i < count; i++)
                    out[first + i] += shares[rule][i] * slope * inputs->column[j][first + i];
            }
        }
    }
}

static double *make_design(const struct rules *rules, const struct matrix *inputs, size_t *terms)
{
    size_t rows = inputs->rows, width = inputs->columns + 1;
    *terms = rules->count * width;
    double *design = memory_array(rows * *terms, sizeof *design);
    rule_tile shares;
    for (size_t first = 0; first < rows; first += RULE_TILE) {
        size_t count = rows - first < RULE_TILE ? rows - first : RULE_TILE;
        rules_share(rules, inputs, first, count, shares);
        for (size_t term = 0; term < *terms; term++) {
            const double *input = term % width ? inputs->column[term % width - 1] + first : NULL;
            for (size_t i = 0; i < count; i++)
                design[term * rows + first + i] = shares[term / width][i] * (input ? input[i] : 1);
        }
    }
    return design;
}

double rules_fit(const struct rules *rules, const struct samples *samples, enum loss loss,
                 double *consequents)
{
    size_t terms;
    double *design = make_design(rules, &samples->inputs, &terms);
    double sse =
        least_squares_fit(design, samples->target, samples->inputs.rows, terms, loss, consequents);
    free(design);
    return sse;
}

double rules_fit_digest(const struct rules *rules, const struct digest *digest, double *consequents)
{
    size_t terms;
    double *design = make_design(rules, &digest->inputs, &terms);
    double sse = digest_solve(digest, design, terms, consequents);
    free(design);
    return sse;
}
