/* The one engine behind `solvane score` and the HTTP routes. */
#pragma once

#include "models/catalog.h"
#include "models/judge/memories.h"
#include "models/verdict.h"

/*
 * Fills a verdict for each reading. One that names an unknown model is marked as rejected. With
 * `memories`, give each asset's readings in time order; how they are batched changes nothing. With
 * NULL, each is judged alone. Any thread.
 */
void judge_readings(const struct catalog *catalog, struct memories *memories,
                    struct readings *readings, struct verdict *verdicts);
