/* Shows how a job is getting on, if standard error is a terminal and the job takes a while. */
#pragma once

#include <stddef.h>

#include "base/progress.h"

struct meter;

/* `doing`, as in "training", is copied. Print no results to the terminal until the meter stops. */
struct meter *meter_start(const char *doing, size_t parts);

/* The parts count equally. */
struct progress *meter_part(struct meter *meter, size_t part);

void meter_stop(struct meter *meter);
