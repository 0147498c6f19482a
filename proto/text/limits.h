/* Past these, a whole table is refused. */
#pragma once

enum {
    CSV_MAX_COLUMNS = 2048,
    MAX_LINE_BYTES = 1024 * 1024,
    MAX_HELD_ROWS = 100 * 1000 * 1000, /* for a command that holds them all */
    MAX_LOG_BYTES = 256 * 1024 * 1024,
    MAX_LOG_ENTRIES = 2 * 1000 * 1000,
};
