/* Training inside the daemon: what is asked, and doing it. */
#pragma once

#include <jansson.h>

#include "daemon/monitor/monitor.h"
#include "models/training/fit.h"
#include "proto/table/table.h"

/* What to train on and how. The rows are a table's, or else one asset's stored readings. */
struct job_order {
    struct table *table; /* or NULL */
    size_t bytes;        /* of its text */
    char asset[MAX_ASSET_BYTES + 1];
    struct interval span;
    struct site site; /* for stored readings that give none; NaN to take the model's */
    struct fit_request request;
    bool activates;            /* a model that replaces a serving one */
    char by[BEARER_NAME_SIZE]; /* the token that asked; may be empty */
    bool is_automatic;         /* nobody asked */
};

/* Fills an empty history with the asset's stored readings, at the period of its model. */
bool job_recall(struct monitor *monitor, const char *asset, struct interval span,
                struct history *history, struct error *error);

/*
 * Trains and saves a model for each asset of the order, and puts what came of it in the object
 * `report`. Fails if any did. The array `pictures` gets what cleaning removed from the first few.
 */
bool job_run(struct monitor *monitor, const struct job_order *order, struct progress *progress,
             json_t *report, json_t *pictures, struct error *error);

/* Takes the whole order. */
void job_order_free(struct job_order *order);
