#include "proto/table/encoding.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/word.h"

static const struct {
    struct span magic;
    const char *advice;
} foreign_formats[] = {
    {SPAN("PK\3\4"), "this is an Excel workbook or a zip archive; save the sheet as CSV"},
    {SPAN("\xD0\xCF\x11\xE0"), "this is an Excel workbook; save the sheet as CSV"},
    {SPAN("\x1F\x8B"), "this is compressed with gzip; unpack it first"},
};

static bool starts_with(const struct buffer *text, struct span start)
{
    return text->length >= start.length && memcmp(text->data, start.data, start.length) == 0;
}

static const char *detect(const struct buffer *text)
{
    const char *data = text->data;
    bool has_pairs = text->length >= 4;
    if (starts_with(text, span_of("\xFF\xFE")) || (has_pairs && data[0] && !data[1] && !data[3]))
        return "UTF-16LE";
    if (starts_with(text, span_of("\xFE\xFF")) || (has_pairs && !data[0] && data[1] && !data[2]))
        return "UTF-16BE";
    /* In UTF-8 with a stray byte, that byte then spoils only its own cell. */
    size_t sound = 0, stray = 0;
    for (const char *at = data, *end = data + text->length; at < end;) {
        if (end - at >= 8 && !(word_load(at) & EACH_BYTE(0x80))) {
            at += 8;
            continue;
        }
        size_t length = text_character_length(at, end);
        sound += length > 1;
        stray += length == 0;
        at += length ? length : 1;
    }
    return sound >= stray ? NULL : "Windows-1252";
}

bool encoding_to_utf8(struct buffer *text, const char **source, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(foreign_formats); i++)
        if (starts_with(text, foreign_formats[i].magic))
            return error_fail(error, ERROR_BAD_TABLE, "%s", foreign_formats[i].advice);
    const char *encoding = *source = text->length ? detect(text) : NULL;
    if (encoding) {
        gsize length;
        char *converted =
            g_convert(text->data, (gssize)text->length, "UTF-8", encoding, NULL, &length, NULL);
        if (!converted)
            return error_fail(
                error, ERROR_BAD_TABLE,
                "this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
        buffer_free(text);
        /* GLib allocates with malloc(). */
        *text = (struct buffer){converted, length, length};
    }
    return true;
}
