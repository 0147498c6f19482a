/* Pieces that several commands' results share. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "models/training/fit.h"

enum {
    RESULTS_INPUTS_SIZE = 512 /* holds the names of any inputs */
};

/* Writes one line, and releases the value. */
void results_write_json(FILE *out, json_t *value);

json_t *results_inputs(const struct input_list *list);

/* These make text such as "wind_speed, air_density" and "12 stop, 3 noise"; it may be empty. */
void results_name_inputs(const struct input_list *list, char *out, size_t size);
void results_name_left_out(const size_t counts[LABEL_COUNT], char *out, size_t size);

/* Says on standard error how many rows have each label. */
void results_log_labels(const char *asset, const size_t counts[LABEL_COUNT]);

/* Says on standard error what looks wrong with a history, if anything. */
void results_log_doubts(const char *asset, const struct fit_notes *notes);

/* Warns that an error which was measured with cloudiness as an input is too kind. */
void results_log_cloudiness(const char *asset);
