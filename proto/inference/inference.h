/* An inference of the Open Inference Protocol, with its extension for binary tensors. */
#pragma once

#include <jansson.h>

#include "proto/inference/tensor.h"
#include "proto/scoring.h"

/* The first ones are a verdict's figures, by the same numbers. */
enum output {
    OUTPUT_STATUS = FIGURE_SCORE + 1,
    OUTPUT_CAUSE,
    OUTPUT_COUNT
};

extern const char *const output_names[OUTPUT_COUNT];

/* It borrows from the request's body. */
struct inference {
    struct span id; /* as JSON writes it, without the quotes; its data is NULL if there is none */
    size_t rows, input_count, output_count;
    struct tensor inputs[NUMBER_FIELDS];
    struct wanted_output {
        enum output output;
        int is_binary; /* or -1 for the request's own choice */
    } outputs[OUTPUT_COUNT];
    bool wants_binary;
    char first_rejection[REJECTION_SIZE]; /* set as it is answered */
};

/* `json` is the start of the body, and `binary` the rest. */
bool inference_read(struct inference *inference, struct span json, struct span binary,
                    unsigned max_depth, struct error *error);

/*
 * Judges each row alone, and fills an empty buffer with the reply. `json_bytes` is the length of
 * its JSON if binary tensors follow, and otherwise 0. Any thread.
 */
bool inference_answer(struct inference *inference, const struct model *model, struct buffer *out,
                      size_t *json_bytes, struct tally *tally, struct error *error);

/* The members `inputs` and `outputs` of a model's metadata. */
json_t *inference_describe(const struct model *model);
