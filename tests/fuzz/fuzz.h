/* What the fuzz targets share. A broken promise aborts, which libFuzzer reports as a crash. */
#pragma once

#include <stdint.h>

#include "models/catalog.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define PROMISE(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))

_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

/* A sealed catalog of that model alone, whose reference it takes. */
struct catalog *fuzz_catalog(struct model *model);

/* Judges the batch, and checks it and its verdicts: in range, printable, and sound as JSON. */
void fuzz_judge(const struct catalog *catalog, struct readings *readings);

/* The same by a stock solar model. */
void fuzz_judge_by_stock(struct readings *readings);

void fuzz_check_error(const struct error *error);
