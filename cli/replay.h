/* Scores open tables, printing the verdicts in the tables' own order. */
#pragma once

#include "base/progress.h"
#include "cli/scorer.h"

/* Judges the rows as they come. */
bool replay_as_written(struct scorer *scorer, const struct body *body, struct progress *progress,
                       struct error *error);

/* Whether the rows of the tables, one after another, never go back in time. */
bool replay_is_in_order(const struct body *bodies, size_t count);

/* Judges the rows of all of the tables in time order. It holds every verdict until the end. */
bool replay_by_time(struct scorer *scorer, const struct body *bodies, size_t count,
                    struct progress *progress, struct error *error);
