/* Finds the tables that write the end of a day as 00:00 of that same date, in place of 24:00. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    MIDNIGHT_WINDOW = 5
};

/* Zeroed, it is empty and ready. */
struct midnights {
    double recent[MIDNIGHT_WINDOW]; /* the last times that differed, as the table has them */
    size_t seen;
    size_t closing, others;
};

/* Show it one asset's times, on the writer's clock and in the table's order. */
void midnights_see(struct midnights *midnights, double local);

/* After the last row: whether most of them stand where the next midnight belongs. */
bool midnights_close_days(struct midnights *midnights);

bool midnights_is_one(double local);
