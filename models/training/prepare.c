#include "models/training/prepare.h"

enum {
    LEAST_ROWS = 100 /* with fewer, the tails of a 95% band are guesswork */
};

const char *const row_label_names[LABEL_COUNT] = {
    [LABEL_NORMAL] = "normal",     [LABEL_MISSING] = "missing",
    [LABEL_STOP] = "stop",         [LABEL_PLATEAU] = "plateau",
    [LABEL_NOISE] = "noise",       [LABEL_SENSOR_FAULT] = "sensor_fault",
    [LABEL_LOW_SUN] = "low_sun",   [LABEL_TRACKER_FAULT] = "tracker_fault",
    [LABEL_EVENT] = "event",       [LABEL_TRANSITION] = "transition",
    [LABEL_IQR] = "iqr",           [LABEL_IDLE] = "idle",
    [LABEL_ENHANCED] = "enhanced", [LABEL_OUTLIER] = "outlier",
};

enum row_label prepare_label(const struct history *history, size_t row, uint32_t needed)
{
    enum row_label label = LABEL_NORMAL;
    for (; needed; needed &= needed - 1) {
        enum field field = (enum field)__builtin_ctz(needed);
        if (!history->column[field] || isnan(history->column[field][row]))
            return LABEL_MISSING;
        if (!field_is_possible(field, history->column[field][row]))
            label = LABEL_SENSOR_FAULT;
    }
    return label;
}

bool prepare_check_rows(size_t count, const char *satisfy, struct error *error)
{
    return count >= LEAST_ROWS ||
           error_fail(error, ERROR_FAILED, "only %zu rows %s; a model needs at least %d", count,
                      satisfy, LEAST_ROWS);
}
