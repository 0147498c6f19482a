/* Eight bytes of text at a time, the first in the lowest bits on any processor. */
#pragma once

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/buffer.h"

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

static inline uint64_t word_load(const char *at)
{
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return le64toh(word);
}

static inline void word_store(char *at, uint64_t word)
{
    word = htole64(word);
    memcpy(at, &word, sizeof word);
}

static inline void word_append(struct buffer *out, uint64_t word)
{
    word_store(buffer_reserve(out, sizeof word), word);
    out->length += sizeof word;
}

/* Takes one off the front, unless there is none. */
static inline bool word_take(struct span *bytes, uint64_t *word)
{
    struct span taken;
    bool is_there = span_take(bytes, sizeof *word, &taken);
    *word = is_there ? word_load(taken.data) : 0;
    return is_there;
}

/* Whether two short runs of bytes are equal; quicker than a call to memcmp(). */
static inline bool words_equal(const char *a, const char *b, size_t length)
{
    if (length < 4)
        return !length ||
               (a[0] == b[0] && a[length / 2] == b[length / 2] && a[length - 1] == b[length - 1]);
    if (length < 8)
        return !memcmp(a, b, 4) && !memcmp(a + length - 4, b + length - 4, 4);
    uint64_t difference = word_load(a + length - 8) ^ word_load(b + length - 8);
    for (size_t i = 0; i + 8 < length; i += 8)
        difference |= word_load(a + i) ^ word_load(b + i);
    return !difference;
}

/* Of a word from which '0' has been taken: zero if it is all digits, or else a word whose first
 * byte that is not zero stands at the first that is no digit. */
static inline uint64_t word_non_digits(uint64_t word)
{
    return (word | (word + EACH_BYTE(0x80 - 10))) & EACH_BYTE(0x80);
}

/* The place of the first, or the last, byte that is not zero. There must be one. */
static inline unsigned word_first_byte(uint64_t word)
{
    return (unsigned)__builtin_ctzll(word) / 8;
}

static inline unsigned word_last_byte(uint64_t word)
{
    return (63 - (unsigned)__builtin_clzll(word)) / 8;
}
