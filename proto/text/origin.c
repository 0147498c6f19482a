#include "proto/text/origin.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

static const size_t KEPT_IN_MEMORY = (size_t)4 * 1024 * 1024;
static const size_t KEPT_WITH_NO_DISK = (size_t)2 * 1024 * 1024 * 1024;

/* The bytes are those of `memory`, then those of `file`, then those still to come from `pipe`. */
struct origin {
    struct span memory;
    int file, pipe; /* -1 if there is none */
    off_t file_start;
    char *path; /* of a file that may be closed and opened again */
    struct buffer kept;
    bool has_no_disk, has_ended;
    size_t position, seen;
};

struct origin *origin_of_memory(struct span bytes)
{
    struct origin origin = {bytes, -1, -1, .has_ended = true, .seen = bytes.length};
    return memory_copy(&origin, sizeof origin);
}

struct origin *origin_open(const char *path, struct error *error)
{
    bool is_input = strcmp(path, "-") == 0;
    int descriptor =
        is_input ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        error_set(error, ERROR_FAILED, "cannot open it: %s", strerror(errno));
        return NULL;
    }
    struct origin origin = {.file = -1, .pipe = descriptor};
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
        origin = (struct origin){.file = descriptor,
                                 .pipe = -1,
                                 .file_start = lseek(descriptor, 0, SEEK_CUR),
                                 .path = is_input ? NULL : g_strdup(path)};
    return memory_copy(&origin, sizeof origin);
}

/* Reads from `offset`, or from where a pipe is if that is negative. */
static bool fill(int descriptor, off_t offset, size_t wanted, struct buffer *out,
                 struct error *error)
{
    char *room = buffer_reserve(out, wanted);
    for (size_t done = 0; done < wanted;) {
        ssize_t got = offset < 0
                          ? read(descriptor, room + done, wanted - done)
                          : pread(descriptor, room + done, wanted - done, offset + (off_t)done);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return error_fail(error, ERROR_FAILED, "cannot read it: %s", strerror(errno));
        done += got > 0 ? (size_t)got : 0;
        out->length += got > 0 ? (size_t)got : 0;
    }
    return true;
}

/* Unlike /tmp, /var/tmp is seldom held in memory. */
static const char *spool_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

static void open_spool(struct origin *origin)
{
    char *path = g_build_filename(spool_folder(), "solvane-XXXXXX", NULL);
    origin->file = mkostemp(path, O_CLOEXEC);
    origin->has_no_disk = origin->file < 0;
    if (origin->file >= 0)
        unlink(path);
    g_free(path);
}

static bool keep(struct origin *origin, struct span bytes, struct error *error)
{
    if (origin->kept.length >= KEPT_IN_MEMORY && origin->file < 0 && !origin->has_no_disk)
        open_spool(origin);
    if (origin->file < 0) {
        buffer_append(&origin->kept, bytes.data, bytes.length);
        origin->memory = buffer_span(&origin->kept);
        return origin->kept.length <= KEPT_WITH_NO_DISK ||
               error_fail(error, ERROR_TOO_LARGE,
                          "it is too long to keep in memory, and %s cannot be written; set TMPDIR",
                          spool_folder());
    }
    for (size_t done = 0; done < bytes.length;) {
        ssize_t put = write(origin->file, bytes.data + done, bytes.length - done);
        if (put < 0 && errno != EINTR)
            return error_fail(error, ERROR_FAILED,
                              "cannot keep a copy in %s: %s; set TMPDIR, or name the file itself",
                              spool_folder(), strerror(errno));
        done += put > 0 ? (size_t)put : 0;
    }
    return true;
}

static bool read_file(struct origin *origin, size_t wanted, struct buffer *out, struct error *error)
{
    if (origin->file < 0 && (origin->file = open(origin->path, O_RDONLY | O_CLOEXEC)) < 0)
        return error_fail(error, ERROR_FAILED, "cannot open it again: %s", strerror(errno));
    off_t offset = origin->file_start + (off_t)(origin->position - origin->memory.length);
    return fill(origin->file, offset, wanted, out, error);
}

bool origin_read(struct origin *origin, struct buffer *out, struct error *error)
{
    size_t before = out->length, known = MIN(origin->seen - origin->position, ORIGIN_CHUNK);
    if (!known && origin->has_ended)
        return true;
    if (origin->position < origin->memory.length)
        buffer_append(out, origin->memory.data + origin->position, known);
    else if (known || origin->pipe < 0) {
        if (!read_file(origin, known ? known : ORIGIN_CHUNK, out, error))
            return false;
    } else if (!fill(origin->pipe, -1, ORIGIN_CHUNK, out, error) ||
               !keep(origin, (struct span){out->data + before, out->length - before}, error)) {
        return false;
    }
    size_t got = out->length - before;
    origin->position += got;
    origin->seen = MAX(origin->seen, origin->position);
    origin->has_ended |= got < ORIGIN_CHUNK;
    return got >= known || error_fail(error, ERROR_FAILED, "it shrank while it was being read");
}

void origin_rewind(struct origin *origin)
{
    origin->position = 0;
}

void origin_rest(struct origin *origin)
{
    origin_rewind(origin);
    if (origin->path && origin->file >= 0) {
        close(origin->file);
        origin->file = -1;
    }
}

void origin_close(struct origin *origin)
{
    if (!origin)
        return;
    if (origin->file >= 0)
        close(origin->file);
    if (origin->pipe >= 0)
        close(origin->pipe);
    g_free(origin->path);
    buffer_free(&origin->kept);
    free(origin);
}
