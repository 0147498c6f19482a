#include "proto/text/gzip.h"

#include <zlib.h>

#include "base/memory.h"

enum {
    GZIP_WRAPPER = 16 /* added to zlib's window bits */
};

bool gzip_has_mark(struct span bytes)
{
    return bytes.length >= 2 && bytes.data[0] == '\x1F' && bytes.data[1] == '\x8B';
}

static void offer_packed(struct gzip *gzip)
{
    gzip->inflater->next_in = (Bytef *)gzip->packed.data;
    gzip->inflater->avail_in = (uInt)gzip->packed.length;
}

/* Members may follow one another, as `cat a.gz b.gz` leaves them, and zeros may pad the last. */
static bool inflate_some(struct gzip *gzip, struct error *error)
{
    z_stream *stream = gzip->inflater;
    for (; !gzip->is_within_member && stream->avail_in && !*stream->next_in; stream->avail_in--)
        stream->next_in++;
    if (!gzip->is_within_member && !stream->avail_in)
        return true;
    int status = inflate(stream, Z_NO_FLUSH);
    gzip->is_within_member = status != Z_STREAM_END;
    if (status == Z_OK || (status == Z_STREAM_END && inflateReset(stream) == Z_OK))
        return true;
    return error_fail(error, ERROR_BAD_TABLE, "its gzip data is %s",
                      status == Z_BUF_ERROR ? "cut short" : "damaged");
}

static bool inflate_chunk(struct gzip *gzip, struct buffer *out, struct error *error)
{
    z_stream *stream = gzip->inflater;
    stream->next_out = (Bytef *)buffer_reserve(out, ORIGIN_CHUNK);
    stream->avail_out = ORIGIN_CHUNK;
    while (stream->avail_out) {
        if (!stream->avail_in) {
            gzip->packed.length = 0;
            if (!origin_read(gzip->origin, &gzip->packed, error))
                return false;
            offer_packed(gzip);
        }
        if (!stream->avail_in && !gzip->is_within_member)
            break;
        if (!inflate_some(gzip, error))
            return false;
    }
    out->length += ORIGIN_CHUNK - stream->avail_out;
    return true;
}

bool gzip_read(struct gzip *gzip, struct buffer *out, struct error *error)
{
    if (gzip->inflater)
        return inflate_chunk(gzip, out, error);
    size_t before = out->length;
    bool is_first = !gzip->has_started;
    gzip->has_started = true;
    if (!origin_read(gzip->origin, out, error))
        return false;
    struct span bytes = {buffer_span(out).data + before, out->length - before};
    if (!is_first || !gzip_has_mark(bytes))
        return true;
    buffer_append(&gzip->packed, bytes.data, bytes.length);
    out->length = before;
    gzip->inflater = memory_array(1, sizeof *gzip->inflater);
    if (inflateInit2(gzip->inflater, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
        return error_fail(error, ERROR_FAILED, "there is no memory to unpack it");
    offer_packed(gzip);
    return inflate_chunk(gzip, out, error);
}

void gzip_clear(struct gzip *gzip)
{
    if (gzip->inflater)
        inflateEnd(gzip->inflater);
    free(gzip->inflater);
    buffer_free(&gzip->packed);
    *gzip = (struct gzip){gzip->origin};
}

bool gzip_unpack(struct buffer *bytes, size_t limit, struct error *error)
{
    if (!gzip_has_mark(buffer_span(bytes)))
        return true;
    struct origin *origin = origin_of_memory(buffer_span(bytes));
    struct gzip gzip = {origin};
    struct buffer plain = {0};
    bool sound = true;
    for (size_t wanted = 0; sound && plain.length == wanted; wanted += ORIGIN_CHUNK)
        sound = gzip_read(&gzip, &plain, error) &&
                (plain.length <= limit ||
                 error_fail(error, ERROR_TOO_LARGE, "it holds over %zu bytes", limit));
    if (!sound) {
        error->code = error->code == ERROR_BAD_TABLE ? ERROR_BAD_REQUEST : error->code;
        error_prefix(error, "cannot unpack the body: ");
    }
    gzip_clear(&gzip);
    origin_close(origin);
    buffer_free(bytes);
    *bytes = plain;
    return sound;
}
