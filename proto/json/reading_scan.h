/* One JSON reading, straight into the columns of a batch. */
#pragma once

#include "models/readings.h"
#include "proto/json/scanner.h"

enum {
    KEYS_REMEMBERED = 32,
    KEY_WORDS = 4
};

/*
 * The bytes that led up to each value of the last reading, such as `, "power":`. A sender repeats
 * them, and bytes that were once scanned and looked up need only be compared.
 */
struct key_memory {
    size_t count; /* start it at 0 */
    struct remembered_key {
        uint64_t word[KEY_WORDS], mask[KEY_WORDS];
        size_t length;
        enum field field;
    } key[KEYS_REMEMBERED];
};

/*
 * Reads the next value into a new row. One that is valid JSON but a bad reading is marked as
 * rejected; false means broken JSON, and leaves the row empty. `memory` is NULL for a lone reading.
 */
bool reading_scan(struct scanner *scanner, struct key_memory *memory, struct readings *readings);

/* Sets a field of a row to a value of any type, or rejects the row. Null leaves it missing. */
void reading_set_field(struct readings *readings, size_t row, enum field field,
                       const struct token *token);
