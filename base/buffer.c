#include "base/buffer.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

enum {
    READ_SIZE = 64 * 1024
};

char *buffer_reserve(struct buffer *buffer, size_t extra)
{
    if (!buffer->data || extra > buffer->capacity - buffer->length) {
        size_t needed = buffer->length + extra;
        buffer->capacity = needed > 2 * buffer->capacity ? needed : 2 * buffer->capacity;
        buffer->data = memory_resize(buffer->data, buffer->capacity, 1);
    }
    return buffer->data + buffer->length;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t length)
{
    if (length == 0)
        return;
    memcpy(buffer_reserve(buffer, length), bytes, length);
    buffer->length += length;
}

void buffer_append_text(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_append_line(struct buffer *buffer, const char *format, ...)
{
    char line[ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(line, sizeof line, format, arguments);
    va_end(arguments);
    buffer_append_text(buffer, line);
    buffer_append_text(buffer, "\n");
}

void buffer_drop(struct buffer *buffer, size_t length)
{
    buffer->length -= length;
    if (length)
        memmove(buffer->data, buffer->data + length, buffer->length);
}

bool buffer_read(struct buffer *buffer, int descriptor, size_t limit, struct error *error)
{
    for (;;) {
        ssize_t got = read(descriptor, buffer_reserve(buffer, READ_SIZE), READ_SIZE);
        if (got == 0)
            return true;
        if (got < 0 && errno != EINTR)
            return error_fail(error, ERROR_FAILED, "cannot read it: %s", strerror(errno));
        buffer->length += got > 0 ? (size_t)got : 0;
        if (buffer->length > limit)
            return error_fail(error, ERROR_TOO_LARGE, "it is over the limit of %zu bytes", limit);
    }
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
