#include "proto/inference/tensor.h"

#include <string.h>

#include "base/memory.h"
#include "proto/json/reading_scan.h"
#include "proto/timestamp.h"

struct datatype {
    const char *name;
    size_t size; /* of a text, the size of its length */
    enum {
        UNSIGNED,
        SIGNED,
        HALF,
        FLOAT,
        DOUBLE,
        TEXT
    } form;
};

static const struct datatype types[] = {
    {"FP64", 8, DOUBLE},     {"FP32", 4, FLOAT},      {"BF16", 2, FLOAT},
    {"FP16", 2, HALF},       {"INT64", 8, SIGNED},    {"INT32", 4, SIGNED},
    {"INT16", 2, SIGNED},    {"INT8", 1, SIGNED},     {"UINT64", 8, UNSIGNED},
    {"UINT32", 4, UNSIGNED}, {"UINT16", 2, UNSIGNED}, {"UINT8", 1, UNSIGNED},
    {"BYTES", 4, TEXT},
};

const struct datatype *tensor_find_type(struct span name)
{
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (span_is(name, types[i].name))
            return &types[i];
    return NULL;
}

bool tensor_is_text(const struct tensor *tensor)
{
    return tensor->type->form == TEXT;
}

static double from_half(uint64_t bits)
{
    int exponent = (int)(bits >> 10 & 31);
    double fraction = (double)(bits & 1023);
    double size = exponent == 31 ? (fraction > 0 ? NAN : INFINITY)
                  : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                 : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

static double decode(const struct datatype *type, uint64_t bits)
{
    size_t unused = (64 - 8 * type->size) % 64;
    if (type->form == DOUBLE)
        return (union {
                   uint64_t bits;
                   double value;
               }){bits}
            .value;
    if (type->form == FLOAT) /* BF16 is the first half of one */
        return (union {
                   uint32_t bits;
                   float value;
               }){(uint32_t)(bits << unused >> 32)}
            .value;
    if (type->form == SIGNED)
        return (double)((int64_t)(bits << unused) >> unused);
    return type->form == HALF ? from_half(bits) : (double)bits;
}

static bool next_binary(struct tensor *tensor, struct token *token)
{
    struct scanner *rest = &tensor->rest;
    size_t size = tensor->type->size;
    if ((size_t)(rest->end - rest->at) < size)
        return false;
    uint64_t bits = size == 8 ? tensor_get_bits(rest->at, 8) : tensor_get_bits(rest->at, size);
    rest->at += size;
    if (!tensor_is_text(tensor)) {
        token->number = decode(tensor->type, bits);
        token->type = isnan(token->number) ? TOKEN_NULL : TOKEN_NUMBER;
        return true;
    }
    if (bits > (size_t)(rest->end - rest->at))
        return false;
    *token = (struct token){bits ? TOKEN_STRING : TOKEN_NULL, .text = {rest->at, bits}};
    rest->at += bits;
    return true;
}

/* Data may be nested as its shape is. Returns whether a value follows. */
static bool skip_brackets(struct scanner *rest)
{
    char next = scanner_peek(rest);
    for (; next == ',' || next == '[' || next == ']'; next = scanner_peek(rest))
        rest->at++;
    return next;
}

/* The usual value: a comma, and then a measurement that is in range. */
static inline bool take_plain_number(struct tensor *tensor, struct readings *readings, size_t row)
{
    struct scanner *rest = &tensor->rest;
    double value;
    if (rest->end - rest->at < 2 || *rest->at != ',')
        return false;
    const char *after = number_scan(rest->at + 1 + (rest->at[1] == ' '), rest->end, &value);
    if (!after || !field_is_possible(tensor->field, value))
        return false;
    readings->value[tensor->field][row] = value;
    readings->present[row] |= FIELD_BIT(tensor->field);
    rest->at = after;
    return true;
}

static bool refuse_count(const struct tensor *tensor, const char *how, struct error *error)
{
    return error_fail(error, ERROR_BAD_REQUEST, "input %s has %s than the %zu values of its shape",
                      fields[tensor->field].name.data, how, tensor->count);
}

bool tensor_read(struct tensor *tensor, struct readings *readings, struct error *error)
{
    enum token_type wanted = tensor_is_text(tensor) ? TOKEN_STRING : TOKEN_NUMBER;
    bool takes_plain_numbers = !tensor->is_binary && tensor->field != FIELD_TIME;
    for (size_t row = 0; row < readings->count; row++) {
        if (takes_plain_numbers && take_plain_number(tensor, readings, row))
            continue;
        struct token token;
        if (!(tensor->is_binary
                  ? next_binary(tensor, &token)
                  : skip_brackets(&tensor->rest) && scanner_value(&tensor->rest, 0, &token)))
            return refuse_count(tensor, "fewer", error);
        if (token.type != wanted && token.type != TOKEN_NULL)
            return error_fail(error, ERROR_BAD_REQUEST, "input %s has a value that is not %s",
                              fields[tensor->field].name.data, tensor->type->name);
        reading_set_field(readings, row, tensor->field, &token);
    }
    return true;
}

bool tensor_finish(struct tensor *tensor, struct error *error)
{
    bool has_more =
        tensor->is_binary ? tensor->rest.at < tensor->rest.end : skip_brackets(&tensor->rest);
    return !has_more || refuse_count(tensor, "more", error);
}
