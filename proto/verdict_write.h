/* Verdicts as JSON or CSV, written straight into an output buffer. */
#pragma once

#include "base/buffer.h"
#include "models/model.h"
#include "models/verdict.h"

enum {
    VERDICT_ROOM =
        1000 /* holds one with no event or rejection, and is quick for malloc() to find */
};

enum verdict_style {
    VERDICTS_AS_LINES, /* NDJSON */
    VERDICTS_AS_ITEMS, /* each with a comma and no line break, for an array */
    VERDICTS_AS_CSV,
};

void verdict_write(struct buffer *out, enum verdict_style style, const struct readings *readings,
                   size_t row, const struct verdict *verdict);

/* Appends a verdict for each reading of the batch. */
void verdicts_write(struct buffer *out, enum verdict_style style, const struct readings *readings,
                    const struct verdict *verdicts);

void verdicts_write_csv_header(struct buffer *out);

/* A finite figure, as a verdict has it. It needs NUMBER_TEXT_SIZE bytes, and returns the end. */
char *verdict_write_figure(char *at, const struct verdict *verdict, enum figure figure);
