/* An input tensor of the Open Inference Protocol, read where it lies in the request. */
#pragma once

#include "models/readings.h"
#include "proto/json/scanner.h"

struct datatype;

struct tensor {
    enum field field;
    const struct datatype *type;
    size_t count;
    bool is_binary;
    struct scanner rest; /* of its bytes, or of its JSON array, whose grammar has been checked */
};

/* NULL for one that no field can have. */
const struct datatype *tensor_find_type(struct span name);

bool tensor_is_text(const struct tensor *tensor);

/* Sets its field in each row of the batch, from its next values. */
bool tensor_read(struct tensor *tensor, struct readings *readings, struct error *error);

/* Fails if any value is left. */
bool tensor_finish(struct tensor *tensor, struct error *error);

/* The protocol's binary numbers are little-endian. */
static inline uint64_t tensor_get_bits(const char *at, size_t size)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits |= (uint64_t)(unsigned char)at[i] << 8 * i;
    return bits;
}

static inline char *tensor_put_bits(char *at, uint64_t bits, size_t size)
{
    for (size_t i = 0; i < size; i++)
        *at++ = (char)(bits >> 8 * i);
    return at;
}
