/* Fields of the messages between nodes: little-endian words, and bytes after a word of length. */
#pragma once

#include <glib.h>

#include "base/word.h"

static inline void wire_add(struct buffer *out, struct span bytes)
{
    word_append(out, bytes.length);
    buffer_append(out, bytes.data, bytes.length);
}

static inline void wire_add_text(struct buffer *out, const char *text)
{
    wire_add(out, span_of(text));
}

static inline void wire_add_real(struct buffer *out, double real)
{
    uint64_t word;
    memcpy(&word, &real, sizeof word);
    word_append(out, word);
}

/* Past the end of a message, the readers give zero or nothing. */
static inline uint64_t wire_word(struct span *rest)
{
    uint64_t word;
    if (!word_take(rest, &word))
        rest->length = 0;
    return word;
}

static inline struct span wire_bytes(struct span *rest)
{
    struct span bytes = {"", 0};
    if (!span_take(rest, wire_word(rest), &bytes))
        rest->length = 0;
    return bytes;
}

static inline void wire_text(struct span *rest, char *out, size_t size)
{
    struct span text = wire_bytes(rest);
    *(char *)mempcpy(out, text.data, MIN(text.length, size - 1)) = '\0';
}

static inline double wire_real(struct span *rest)
{
    uint64_t word = wire_word(rest);
    double real;
    memcpy(&real, &word, sizeof real);
    return real;
}

/* An outcome, which is a success if `failure` is NULL. */
static inline void wire_add_outcome(struct buffer *out, const struct error *failure)
{
    word_append(out, failure ? 1 + (uint64_t)failure->code : 0);
    wire_add_text(out, failure ? failure->message : "");
}

static inline bool wire_outcome(struct span *rest, struct error *error)
{
    uint64_t code = wire_word(rest);
    struct span message = wire_bytes(rest);
    return !code ||
           error_fail(error, code - 1 <= ERROR_MOVED ? (enum error_code)(code - 1) : ERROR_FAILED,
                      "%.*s", (int)message.length, message.data);
}
