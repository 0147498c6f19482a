/* Judges readings one by one. sequence.h builds on it. */
#pragma once

#include "models/catalog.h"
#include "models/judge/watch.h"

/*
 * Fills a verdict for each reading, judged alone. One that names an unknown model is marked as
 * rejected. Any thread.
 */
void judge_readings(const struct catalog *catalog, struct readings *readings,
                    struct verdict *verdicts);

/* The same by one model, whatever the readings name. */
void judge_by_model(const struct model *model, const struct readings *readings,
                    struct verdict *verdicts);

/* The first half of judge_readings(): blank verdicts with their models. */
void judge_choose_models(const struct catalog *catalog, struct readings *readings,
                         struct verdict *verdicts);

/* The second half, for some rows. A solar row that has a watch is given the sky's past. */
void judge_rows(const struct readings *readings, size_t first, size_t end,
                struct watch *const *watches, struct verdict *verdicts);
