/*
 * Judges readings in the light of each asset's earlier ones. `solvane score` and /readings both
 * come through here, and how the readings are batched changes nothing.
 */
#pragma once

#include "models/catalog.h"
#include "models/judge/watch.h"

/* Where the watches are kept, and who hears the results. Each call names a row of the batch. */
struct sequence_host {
    void *context;
    bool prefers_own_model; /* a reading's `model` serves only an asset that has none */
    /* NULL to judge the reading alone. It may reject the reading. `model` may be NULL. */
    struct watch *(*find)(void *context, struct readings *readings, size_t row,
                          const struct model *model);
    /* The rest come row by row, in this order. `count` may be NULL. */
    void (*hear)(void *context, size_t row, const struct alarm *alarm, enum alarm_change change,
                 struct interval claimed);
    void (*count)(void *context, size_t row, const struct stretch *stretch);
    /* A reading that is no later than its asset's newest is judged alone, and is not in order. */
    void (*finish)(void *context, const struct readings *readings, size_t row,
                   struct verdict *verdict, bool is_in_order);
};

/* It rounds times to milliseconds, fills in periods, and turns percent into kW. */
void sequence_judge(const struct sequence_host *host, const struct catalog *catalog,
                    struct readings *readings, struct verdict *verdicts);

/* The seconds that a reading stands for: its period, or for an instant its asset's spacing. */
double sequence_step(const struct watch *watch, const struct readings *readings, size_t row,
                     const struct model *model);

/* Whether readings that far apart are judged by the means of the model's period. */
bool sequence_is_fast(const struct model *model, double step);

/* What a reading that was judged alone adds to the totals. */
struct stretch sequence_stretch(const struct readings *readings, size_t row,
                                const struct verdict *verdict, double seconds);
