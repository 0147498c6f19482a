/* Scores a command's files, printing the verdicts in the files' own order. */
#pragma once

#include "cli/feed.h"
#include "cli/scorer.h"

/* Each asset's rows are judged in time order. Unless they come so, every verdict is held. */
bool replay(struct scorer *scorer, struct feed *feed, struct error *error);
