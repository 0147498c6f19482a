#include "proto/model/model_dir.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "proto/json/document.h"
#include "proto/model/model_json.h"
#include "proto/model/stock.h"

enum {
    SLUG_BYTES = 40,
    HASH_DIGITS = 8
};

static bool is_name_character(char c)
{
    return g_ascii_isalnum(c) || c == '.' || c == '_' || c == '-';
}

bool model_name_is_valid(const char *name)
{
    size_t length = 0;
    while (is_name_character(name[length]))
        length++;
    return g_ascii_isalnum(name[0]) && !name[length] && length <= MAX_MODEL_NAME_BYTES;
}

bool model_name_is_reserved(const char *name)
{
    for (const struct embedded_file *file = stock_models; file->name; file++)
        if (span_among(span_of(name), file->name))
            return true;
    return false;
}

void model_name_for_asset(const char *asset, char name[MAX_MODEL_NAME_BYTES + 1])
{
    if (model_name_is_valid(asset) && !model_name_is_reserved(asset)) {
        text_format(name, MAX_MODEL_NAME_BYTES + 1, "%s", asset);
        return;
    }
    char slug[SLUG_BYTES + 1];
    size_t length = 0;
    for (const char *at = asset; *at && length + 1 < SLUG_BYTES; at++) {
        if (g_ascii_isalnum(*at))
            slug[length++] = *at;
        else if (length && slug[length - 1] != '-')
            slug[length++] = '-';
    }
    if (length && slug[length - 1] != '-')
        slug[length++] = '-';
    char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, asset, -1);
    text_format(name, MAX_MODEL_NAME_BYTES + 1, "%.*s%.*s", (int)length, slug, HASH_DIGITS, hash);
    g_free(hash);
}

unsigned model_dir_version(const char *file_name)
{
    struct span digits = {file_name, strcspn(file_name, ".")};
    uint64_t version;
    bool is_version = file_name[0] != '0' && strcmp(file_name + digits.length, ".json") == 0 &&
                      number_parse_whole(digits, 1, MAX_VERSION, &version);
    return is_version ? (unsigned)version : 0;
}

static unsigned highest_version(DIR *folder)
{
    unsigned highest = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        highest = MAX(highest, model_dir_version(entry->d_name));
    return highest;
}

/* These set errno when they fail. */
static bool write_durably(int descriptor, const struct buffer *text)
{
    for (size_t done = 0; done < text->length;) {
        ssize_t wrote = write(descriptor, text->data + done, text->length - done);
        if (wrote < 0 && errno != EINTR)
            return false;
        done += wrote > 0 ? (size_t)wrote : 0;
    }
    return fsync(descriptor) == 0;
}

static char *write_temporary(const char *folder, const struct buffer *text)
{
    char *path = g_build_filename(folder, ".new-XXXXXX", NULL);
    int descriptor = g_mkdir_with_parents(folder, 0777) == 0
                         ? g_mkstemp_full(path, O_WRONLY | O_CLOEXEC, 0666)
                         : -1;
    bool is_written = descriptor >= 0 && write_durably(descriptor, text);
    int cause = errno;
    if (descriptor >= 0)
        close(descriptor);
    if (descriptor >= 0 && !is_written)
        (void)unlink(path);
    if (!is_written)
        g_clear_pointer(&path, g_free);
    errno = cause;
    return path;
}

/* Network file systems lack the atomic rename, but have hard links. */
static bool rename_if_free(const char *from, const char *to)
{
    return renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0 ||
           (errno != EEXIST && link(from, to) == 0);
}

static char *publish(const char *folder, const char *temporary, unsigned *version)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return NULL;
    char *path = NULL;
    int cause = EEXIST;
    for (*version = highest_version(listing); cause == EEXIST && *version < MAX_VERSION;) {
        g_free(path);
        path = g_strdup_printf("%s/%u.json", folder, ++*version);
        cause = rename_if_free(temporary, path) ? 0 : errno;
    }
    (void)fsync(dirfd(listing));
    closedir(listing);
    if (cause)
        g_clear_pointer(&path, g_free);
    errno = cause;
    return path;
}

bool model_dir_make_text(struct model *model, struct buffer *text, struct error *error)
{
    if (!*model->name)
        model_name_for_asset(model->assets[0], model->name);
    document_write(text, model_to_json(model), JSON_INDENT(1));
    struct model *again = model_parse(buffer_span(text), model->name, 1, error);
    bool loads = again;
    if (!loads)
        error_prefix(error, "the model would not load, and so is not saved: ");
    model_unref(again);
    return loads;
}

char *model_dir_save(const char *directory, struct model *model, struct error *error)
{
    struct buffer text = {0};
    if (!model_dir_make_text(model, &text, error)) {
        buffer_free(&text);
        return NULL;
    }
    char *folder = g_build_filename(directory, model->name, NULL);
    char *temporary = write_temporary(folder, &text);
    char *path = temporary ? publish(folder, temporary, &model->version) : NULL;
    if (!path)
        error_set(error, ERROR_STORAGE, "cannot write a model in %s: %s", folder, strerror(errno));
    if (temporary)
        (void)unlink(temporary);
    g_free(temporary);
    g_free(folder);
    buffer_free(&text);
    return path;
}

static char *path_of(const char *directory, const char *name, unsigned version)
{
    return version == VERSION_OF_PIN ? g_build_filename(directory, name, PIN_FILE, NULL)
                                     : g_strdup_printf("%s/%s/%u.json", directory, name, version);
}

bool model_dir_read(const char *directory, const char *name, unsigned version, struct buffer *text,
                    struct error *error)
{
    char *path = path_of(directory, name, version);
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    g_free(path);
    if (descriptor < 0)
        return error_fail(error, ERROR_NOT_FOUND, "model \"%s\" has no version %u", name, version);
    bool is_whole = buffer_read(text, descriptor, MAX_MODEL_FILE_BYTES, error);
    close(descriptor);
    return is_whole;
}

bool model_dir_write(const char *directory, const char *name, unsigned version, struct span text,
                     struct error *error)
{
    char *path = path_of(directory, name, version), *folder = g_path_get_dirname(path);
    GError *failure = NULL;
    (void)g_mkdir_with_parents(folder, 0777);
    bool is_done =
        g_file_set_contents_full(path, text.data, (gssize)text.length,
                                 G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0666,
                                 &failure) ||
        error_fail(error, ERROR_STORAGE, "cannot change %s: %s", path, failure->message);
    g_clear_error(&failure);
    g_free(folder);
    g_free(path);
    return is_done;
}

bool model_dir_remove(const char *directory, const char *name, unsigned version,
                      struct error *error)
{
    char *path = path_of(directory, name, version);
    bool is_done = unlink(path) == 0 || errno == ENOENT ||
                   error_fail(error, ERROR_STORAGE, "cannot change %s: %s", path, strerror(errno));
    g_free(path);
    return is_done;
}

bool model_dir_pin(const char *directory, const char *name, unsigned version, struct error *error)
{
    char text[NUMBER_TEXT_SIZE];
    text_format(text, sizeof text, "%u", version);
    return version ? model_dir_write(directory, name, VERSION_OF_PIN, span_of(text), error)
                   : model_dir_remove(directory, name, VERSION_OF_PIN, error);
}

bool model_dir_parse_pin(struct span text, unsigned *version, struct error *error)
{
    uint64_t pin;
    if (!number_parse_whole(span_trim(span_without_mark(text)), 1, MAX_VERSION, &pin))
        return error_fail(error, ERROR_FAILED, "it must hold a version number");
    *version = (unsigned)pin;
    return true;
}
