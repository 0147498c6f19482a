/* From a slice of readings to the text of their verdicts: read, judge, write. */
#pragma once

#include "models/catalog.h"
#include "proto/body.h"
#include "proto/verdict_write.h"

/* How many verdicts had each status, and each cause. */
struct tally {
    size_t status[STATUS_COUNT], cause[CAUSE_COUNT];
};

/* Appends the verdicts of one slice, and adds to the tally. Any thread. */
bool scoring_run(const struct body *body, size_t slice, const struct catalog *catalog,
                 enum verdict_style style, struct buffer *out, struct tally *tally,
                 struct error *error);

/* The same, in the body's own form: the slices' outputs, in order, make the whole reply. */
bool scoring_reply(const struct body *body, size_t slice, const struct catalog *catalog,
                   struct buffer *out, struct tally *tally, struct error *error);
