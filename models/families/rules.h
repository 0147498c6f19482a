/* What TSK and ANFIS share: fuzzy rules whose consequents are linear in every column. */
#pragma once

#include "models/families/digest.h"
#include "models/numeric/least_squares.h"

enum {
    MAX_RULES = 24,
    RULE_TILE = 64
};

typedef double rule_tile[MAX_RULES][RULE_TILE];

/* A predictor begins with this. */
struct rules {
    size_t count;
    /* How strongly each rule fires on up to a tile of rows, from `first`. Some rule always does. */
    void (*fire)(const struct rules *rules, const struct matrix *inputs, size_t first, size_t rows,
                 rule_tile firing);
    const double *consequents; /* for each rule: a constant, then a slope for each column */
};

/* Each rule's share of those rows. */
void rules_share(const struct rules *rules, const struct matrix *inputs, size_t first, size_t rows,
                 rule_tile shares);

void rules_predict(const void *predictor, const struct matrix *inputs, double *out);

/* With the sets fixed, the output is linear in the consequents. These return the squared error. */
double rules_fit(const struct rules *rules, const struct samples *samples, enum loss loss,
                 double *consequents);
double rules_fit_digest(const struct rules *rules, const struct digest *digest,
                        double *consequents);
