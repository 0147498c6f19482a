/* The one engine behind `solvane score` and the HTTP routes. */
#pragma once

#include "models/catalog.h"
#include "models/verdict.h"

/*
 * Judges each reading alone and fills a verdict for it. A reading that names an unknown model is
 * marked as rejected. A verdict does not depend on the rest of the batch. Any thread.
 */
void judge_alone(const struct catalog *catalog, struct readings *readings,
                 struct verdict *verdicts);
