#include "base/text.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/word.h"

struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

struct span span_trim(struct span span)
{
    while (span.length && is_blank(span.data[0])) {
        span.data++;
        span.length--;
    }
    while (span.length && is_blank(span.data[span.length - 1]))
        span.length--;
    return span;
}

struct span span_without_mark(struct span span)
{
    const struct span mark = SPAN("\xEF\xBB\xBF");
    if (span.length < mark.length || memcmp(span.data, mark.data, mark.length) != 0)
        return span;
    return (struct span){span.data + mark.length, span.length - mark.length};
}

size_t span_count_digits(struct span span)
{
    size_t digits = 0;
    while (digits < span.length && text_is_digit(span.data[digits]))
        digits++;
    return digits;
}

struct span span_without_point_zero(struct span span)
{
    size_t digits = span_count_digits(span);
    bool has_it = digits && span_is((struct span){span.data + digits, span.length - digits}, ".0");
    return (struct span){span.data, has_it ? digits : span.length};
}

struct span span_take_line(struct span *text)
{
    const char *feed = memchr(text->data, '\n', text->length);
    struct span line = {text->data, feed ? (size_t)(feed - text->data) : text->length};
    size_t taken = line.length + (feed != NULL);
    *text = (struct span){text->data + taken, text->length - taken};
    return line;
}

bool span_is(struct span span, const char *text)
{
    return strlen(text) == span.length && memcmp(span.data, text, span.length) == 0;
}

bool span_among(struct span span, const char *words)
{
    /* Bit 5 is a letter's case. */
    const int first = span.length ? span.data[0] | 0x20 : '|';
    for (const char *end; *words; words = end + (*end == '|')) {
        for (end = words; *end && *end != '|';)
            end++;
        if ((size_t)(end - words) == span.length && (*words | 0x20) == first &&
            strncasecmp(words, span.data, span.length) == 0)
            return true;
    }
    return false;
}

uint64_t span_hash(struct span span, uint64_t hash)
{
    const uint64_t odd = 0x9E3779B97F4A7C15;
    size_t done = 0;
    /* No product waits for the one before. */
    for (; done + 8 <= span.length; done += 8)
        hash = (hash << 7 | hash >> 57) + word_load(span.data + done) * odd;
    if (done && done < span.length) {
        hash ^= word_load(span.data + span.length - 8);
        done = span.length;
    }
    for (; done < span.length; done++)
        hash = (hash ^ (unsigned char)span.data[done]) * odd;
    return (hash ^ span.length) * odd;
}

size_t text_character_length(const char *at, const char *end)
{
    if ((unsigned char)*at < 0x80)
        return 1;
    bool is_valid = g_unichar_validate(g_utf8_get_char_validated(at, end - at));
    return is_valid ? (size_t)(g_utf8_next_char(at) - at) : 0;
}

static size_t printable_length(const char *at, const char *end)
{
    unsigned char first = (unsigned char)at[0];
    if (first < 0x80)
        return first >= 0x20 && first != 0x7F;
    size_t length = text_character_length(at, end);
    bool c1_control = length == 2 && first == 0xC2 && (unsigned char)at[1] < 0xA0;
    return c1_control ? 0 : length;
}

bool text_is_printable(struct span span)
{
    const char *end = span.data + span.length;
    for (const char *at = span.data; at < end;) {
        size_t length = printable_length(at, end);
        if (!length)
            return false;
        at += length;
    }
    return true;
}

void text_vformat(char *out, size_t size, const char *format, va_list arguments)
{
    (void)vsnprintf(out, size, format, arguments);
    const char *end = out + strlen(out);
    while (out < end) {
        size_t length = printable_length(out, end);
        if (length)
            out += length;
        else
            *out++ = '?';
    }
}

void text_format(char *out, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(out, size, format, arguments);
    va_end(arguments);
}

void text_list_add(char *list, size_t size, const char *format, ...)
{
    size_t used = strlen(list);
    if (used + sizeof ", " >= size)
        return;
    if (used) {
        list[used++] = ',';
        list[used++] = ' ';
    }
    va_list arguments;
    va_start(arguments, format);
    text_vformat(list + used, size - used, format, arguments);
    va_end(arguments);
}
