/* Slices of text, and making other people's text safe to print. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Borrowed bytes, not terminated. */
struct span {
    const char *data;
    size_t length;
};

/* An initialiser for a string literal. */
#define SPAN(literal)                                                                              \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

struct span span_of(const char *text);
struct span span_trim(struct span span);

/* Drops a leading UTF-8 byte-order mark. */
struct span span_without_mark(struct span span);

/* How many it starts with. */
size_t span_count_digits(struct span span);

/* Makes "12.0", which is how a column with gaps often holds a whole number, "12". */
struct span span_without_point_zero(struct span span);

/* Takes that many bytes off the front, unless it is shorter. */
static inline bool span_take(struct span *span, size_t length, struct span *taken)
{
    if (length > span->length)
        return false;
    *taken = (struct span){span->data, length};
    *span = (struct span){span->data + length, span->length - length};
    return true;
}

/* Takes `most` bytes from the front, or all if there are fewer. */
static inline struct span span_take_most(struct span *span, size_t most)
{
    struct span taken = {span->data, span->length < most ? span->length : most};
    span->data += taken.length;
    span->length -= taken.length;
    return taken;
}

/* Takes the first line off the text, and returns it without its line feed. */
struct span span_take_line(struct span *text);

bool span_is(struct span span, const char *text);

/* Whether `span` is one of the words in a list such as "na|nan|null", in any ASCII case. */
bool span_among(struct span span, const char *words);

/* A hash, going on from the hash of other text or from 0. For telling texts apart, not for trust.
 */
uint64_t span_hash(struct span span, uint64_t hash);

/* The arguments for "%.*s", cut to a length that suits a message. */
#define SPAN_QUOTED(span) (int)((span).length < 60 ? (span).length : 60), (span).data

/* The length of the UTF-8 character that starts at `at`, or 0 if it is not valid. */
size_t text_character_length(const char *at, const char *end);

/* Whether it is UTF-8 with no control characters. */
bool text_is_printable(struct span span);

/* Like snprintf, but controls and broken UTF-8, including a character cut short, become '?'. */
void text_format(char *out, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void text_vformat(char *out, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

/* Adds an item to the comma-separated list in `list`. */
void text_list_add(char *list, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline bool text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Negative, even after multiplying by 100 and adding another pair, unless both are digits. */
static inline int text_two_digits(const char *at)
{
    return text_is_digit(at[0]) && text_is_digit(at[1]) ? (at[0] - '0') * 10 + at[1] - '0' : -10000;
}
