/* One JSON reading, straight into the columns of a batch. */
#pragma once

#include "models/readings.h"
#include "proto/json/scanner.h"

/* The key that last followed each field. Senders repeat their order, so this spares a search. */
struct key_order {
    uint8_t next[FIELD_COUNT + 1];
};

/*
 * Reads the next value into a new row. One that is valid JSON but a bad reading is marked as
 * rejected; false means broken JSON, and leaves the row empty. Start `order` zeroed.
 */
bool reading_scan(struct scanner *scanner, struct key_order *order, struct readings *readings);
