/* Why a row of history is, or is not, learned from. */
#pragma once

enum row_label {
    LABEL_NORMAL,
    LABEL_MISSING,
    LABEL_STOP,
    LABEL_EVENT,
    LABEL_TRANSITION,
    LABEL_PLATEAU,
    LABEL_SENSOR_FAULT,
    LABEL_NOISE,
    LABEL_IQR,
    LABEL_IDLE,
    LABEL_LOW_SUN,
    LABEL_TRACKER_FAULT,
    LABEL_ENHANCED,
    LABEL_OUTLIER,
    LABEL_COUNT
};

extern const char *const row_label_names[LABEL_COUNT];
