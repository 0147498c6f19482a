/* A growing run of bytes. A zeroed buffer is empty and ready. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/text.h"

struct buffer {
    char *data;
    size_t length;
    size_t capacity;
};

static inline struct span buffer_span(const struct buffer *buffer)
{
    return (struct span){buffer->data ? buffer->data : "", buffer->length};
}

/* Makes room for `extra` bytes and returns where they go. The caller then adds to `length`. */
char *buffer_reserve(struct buffer *buffer, size_t extra);

void buffer_append(struct buffer *buffer, const void *bytes, size_t length);
void buffer_append_text(struct buffer *buffer, const char *text);

/* Appends a line of a message, made printable as by text_format(). */
void buffer_append_line(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Removes the first `length` bytes. */
void buffer_drop(struct buffer *buffer, size_t length);

/* Appends what is left to read of an open file, refusing more than `limit` bytes. */
bool buffer_read(struct buffer *buffer, int descriptor, size_t limit, struct error *error);

/* Leaves the buffer empty and ready. */
void buffer_free(struct buffer *buffer);
