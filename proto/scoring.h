/* From a slice of readings to the text of their verdicts: read, judge, write. */
#pragma once

#include "models/catalog.h"
#include "proto/body.h"
#include "proto/verdict_write.h"

/* How many verdicts had each status, and each cause. */
struct tally {
    size_t status[STATUS_COUNT], cause[CAUSE_COUNT];
};

static inline void tally_add(struct tally *tally, const struct verdict *verdict)
{
    tally->status[verdict->status]++;
    tally->cause[verdict->cause]++;
}

static inline void tally_merge(struct tally *tally, const struct tally *more)
{
    for (size_t i = 0; i < STATUS_COUNT; i++)
        tally->status[i] += more->status[i];
    for (size_t i = 0; i < CAUSE_COUNT; i++)
        tally->cause[i] += more->cause[i];
}

/*
 * Judges each reading of a slice alone, and appends the verdicts in the body's own form: the
 * slices' outputs, in order, make the whole reply. Any thread.
 */
bool scoring_reply(const struct body *body, size_t slice, const struct catalog *catalog,
                   struct buffer *out, struct tally *tally, struct error *error);

/* The parts of such a reply, for verdicts that come another way. The form is an open body's. */
enum verdict_style scoring_style(enum body_form form);
const char *scoring_media(enum body_form form);
void scoring_open_reply(enum body_form form, struct buffer *out);
void scoring_close_reply(enum body_form form, bool is_rejected, struct buffer *out);
