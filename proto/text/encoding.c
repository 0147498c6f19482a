#include "proto/text/encoding.h"

#include <errno.h>
#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/word.h"

enum {
    BYTES_SNIFFED = 512,
    LONGEST_CHARACTER = 4,
    MOST_GROWTH = 3, /* a byte of Windows-1252, such as the euro sign, as UTF-8 */
};

static const char WINDOWS_1252[] = "Windows-1252";

#define SAVE_AS_CSV "save the sheet as CSV (File > Save As > CSV UTF-8)"

static const struct {
    struct span magic;
    const char *advice;
} foreign_formats[] = {
    {SPAN("PK\3\4"),
     "this is an Excel workbook or a zip archive; unzip an archive, or " SAVE_AS_CSV},
    {SPAN("\xD0\xCF\x11\xE0"), "this is an Excel workbook; " SAVE_AS_CSV},
    {SPAN("<?xml"), "this is XML, not CSV; if it is an Excel workbook, " SAVE_AS_CSV},
    {SPAN("<html"), "this is HTML, not CSV; if it is an Excel workbook, " SAVE_AS_CSV},
    {SPAN("<!DOCTYPE"), "this is a web page, not CSV; was it a download that failed?"},
    {SPAN("BZh9"), "this is compressed with bzip2; unpack it first"},
    {SPAN("\xFD\x37zXZ"), "this is compressed with xz; unpack it first"},
    {SPAN("\x28\xB5\x2F\xFD"), "this is compressed with zstd; unpack it first"},
    {SPAN("PAR1\x15"), "this is Parquet; export it as CSV"},
    {SPAN("\x89HDF"), "this is HDF5 or NetCDF; export it as CSV"},
    {SPAN("%PDF"), "this is a PDF; export the data as CSV"},
    {SPAN("\xFF\xFE\0\0"), "this is UTF-32; save it as UTF-8"},
};

static bool starts_with(struct span text, struct span start)
{
    return text.length >= start.length && memcmp(text.data, start.data, start.length) == 0;
}

static const char *find_utf16(struct span text)
{
    const char *data = text.data;
    bool has_pairs = text.length >= 4;
    if (starts_with(text, span_of("\xFF\xFE")) ||
        (has_pairs && data[0] && !data[1] && data[2] && !data[3]))
        return "UTF-16LE";
    if (starts_with(text, span_of("\xFE\xFF")) ||
        (has_pairs && !data[0] && data[1] && !data[2] && data[3]))
        return "UTF-16BE";
    return NULL;
}

/* What to do about bytes that are not text, or NULL. */
static const char *find_foreign(struct span text)
{
    for (size_t i = 0; i < COUNT_OF(foreign_formats); i++)
        if (starts_with(text, foreign_formats[i].magic))
            return foreign_formats[i].advice;
    /* A zero byte further on is damage to one row. */
    size_t first_line = 0;
    while (first_line < MIN(text.length, BYTES_SNIFFED) && text.data[first_line] != '\n')
        first_line++;
    return !find_utf16(text) && memchr(text.data, 0, first_line)
               ? "this is not text; it must be CSV or JSON, plain or in gzip"
               : NULL;
}

/* Characters beyond ASCII. In UTF-8 with a stray byte, that byte then spoils only its own cell. */
struct vote {
    size_t sound, stray;
    size_t cut; /* bytes at the end that the next chunk may complete */
};

static struct vote take_vote(struct span text, bool has_more)
{
    struct vote vote = {0};
    for (const char *at = text.data, *end = at + text.length; at < end;) {
        if (end - at >= 8 && !(word_load(at) & EACH_BYTE(0x80))) {
            at += 8;
            continue;
        }
        size_t length = text_character_length(at, end);
        if (!length && has_more && end - at < LONGEST_CHARACTER) {
            vote.cut = (size_t)(end - at);
            break;
        }
        vote.sound += length > 1;
        vote.stray += length == 0;
        at += length ? length : 1;
    }
    return vote;
}

bool encoding_is_packed(struct span bytes)
{
    return gzip_has_mark(bytes) || find_utf16(bytes);
}

bool encoding_is_plain(struct span bytes)
{
    return !encoding_is_packed(bytes) && !find_foreign(bytes) && !take_vote(bytes, false).stray;
}

static bool convert(struct decoder *decoder, bool has_more, struct buffer *out, struct error *error)
{
    struct buffer *in = &decoder->undecoded;
    if (!in->length)
        return true;
    gsize left = in->length, room = MOST_GROWTH * left;
    char *from = in->data, *to = buffer_reserve(out, room);
    bool is_whole = g_iconv(decoder->converter, &from, &left, &to, &room) != (gsize)-1;
    if (!is_whole && !(errno == EINVAL && has_more))
        return error_fail(error, ERROR_BAD_TABLE, "%s; save it as UTF-8",
                          decoder->encoding != WINDOWS_1252
                              ? "its UTF-16 is damaged or cut short"
                              : "this is not text in UTF-8, UTF-16 or Windows-1252");
    out->length = (size_t)(to - out->data);
    memmove(in->data, from, left);
    in->length = left;
    return true;
}

/* Returns how many of the last bytes must wait: for conversion, or for the next chunk. */
static size_t settle(struct decoder *decoder, struct span text, bool has_more)
{
    struct vote vote = {0};
    if (!decoder->has_started)
        decoder->encoding = find_utf16(text);
    if (!decoder->encoding)
        vote = take_vote(text, has_more);
    if (vote.stray > vote.sound)
        decoder->encoding = WINDOWS_1252;
    decoder->has_started = true;
    decoder->is_settled = decoder->encoding || vote.sound;
    return decoder->encoding ? text.length : decoder->is_settled ? 0 : vote.cut;
}

bool decoder_read(struct decoder *decoder, struct buffer *out, struct error *error)
{
    struct buffer *waiting = &decoder->undecoded, *into = decoder->converter ? waiting : out;
    size_t start = out->length;
    if (!decoder->converter) {
        buffer_append(out, waiting->data, waiting->length);
        waiting->length = 0;
    }
    size_t before = into->length;
    if (!gzip_read(&decoder->bytes, into, error))
        return false;
    bool has_more = into->length - before == ORIGIN_CHUNK;
    if (!decoder->is_settled) {
        struct span text = {buffer_span(out).data + start, out->length - start};
        const char *advice = decoder->has_started ? NULL : find_foreign(text);
        if (advice)
            return error_fail(error, ERROR_BAD_TABLE, "%s", advice);
        size_t held = settle(decoder, text, has_more);
        buffer_append(waiting, text.data + text.length - held, held);
        out->length -= held;
    }
    if (decoder->encoding && !decoder->converter) {
        GIConv converter = g_iconv_open("UTF-8", decoder->encoding);
        if ((intptr_t)converter == -1)
            return error_fail(error, ERROR_FAILED,
                              "this system cannot convert %s; save it as UTF-8", decoder->encoding);
        decoder->converter = converter;
    }
    return !decoder->converter || convert(decoder, has_more, out, error);
}

void decoder_clear(struct decoder *decoder)
{
    if (decoder->converter)
        g_iconv_close(decoder->converter);
    buffer_free(&decoder->undecoded);
    gzip_clear(&decoder->bytes);
    *decoder = (struct decoder){decoder->bytes};
}
