#include "proto/tokens.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "proto/json/document.h"

enum {
    FORMAT = 1,
    MOST_FILE_BYTES = 16 * 1024 * 1024,
    LEAST_SECRET_BYTES = 16,
    HEX_DIGITS = 2 * BEARER_HASH_BYTES,
};

const char *const role_names[ROLE_COUNT] = {"none", "read", "ingest", "admin"};

enum role role_find(const char *name)
{
    enum role role = ROLE_ADMIN;
    while (role != ROLE_NONE && strcmp(name, role_names[role]) != 0)
        role--;
    return role;
}

void bearer_hash(struct span secret, unsigned char hash[BEARER_HASH_BYTES])
{
    GChecksum *sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(sum, (const guchar *)secret.data, (gssize)secret.length);
    g_checksum_get_digest(sum, hash, &(gsize){BEARER_HASH_BYTES});
    g_checksum_free(sum);
}

static void write_hex(char *out, const unsigned char bytes[BEARER_HASH_BYTES])
{
    for (size_t i = 0; i < BEARER_HASH_BYTES; i++)
        text_format(out + 2 * i, 3, "%02x", bytes[i]);
}

bool bearer_make_secret(struct bearer *token, char secret[BEARER_SECRET_SIZE], struct error *error)
{
    unsigned char bits[BEARER_HASH_BYTES];
    if (getrandom(bits, sizeof bits, 0) != (ssize_t)sizeof bits)
        return error_fail(error, ERROR_FAILED, "cannot get random bytes: %s", strerror(errno));
    write_hex(stpcpy(secret, "slv_"), bits);
    bearer_hash(span_of(secret), token->hash);
    return true;
}

/* Leaves errno as open() set it. Without O_NONBLOCK, a named pipe would stall the reader. */
static bool read_file(const char *path, struct buffer *text, struct error *error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK), cause = errno;
    if (descriptor < 0) {
        bool is_absent = cause == ENOENT || cause == ENOTDIR;
        return error_fail(error, is_absent ? ERROR_NOT_FOUND : ERROR_FAILED, "%s", strerror(cause));
    }
    bool is_whole = buffer_read(text, descriptor, MOST_FILE_BYTES, error);
    close(descriptor);
    return is_whole;
}

static bool is_secret(struct span text)
{
    for (size_t i = 0; i < text.length; i++)
        if (!g_ascii_isgraph(text.data[i]))
            return false;
    return text.length >= LEAST_SECRET_BYTES && text.length < BEARER_SECRET_SIZE;
}

bool bearer_take_secret(const char *text, const char *path, char secret[BEARER_SECRET_SIZE],
                        struct error *error)
{
    struct buffer file = {0};
    bool is_in_file = !*text && *path;
    bool sound = !is_in_file || read_file(path, &file, error);
    struct span given =
        span_trim(is_in_file ? span_without_mark(buffer_span(&file)) : span_of(text));
    if (sound && (*text || *path) && !is_secret(given))
        sound = error_fail(error, ERROR_FAILED,
                           "a token is %d to %d ASCII characters with no spaces; "
                           "`openssl rand -hex 32` makes a good one",
                           LEAST_SECRET_BYTES, BEARER_SECRET_SIZE - 1);
    if (sound)
        *(char *)mempcpy(secret, given.data, given.length) = '\0';
    else if (is_in_file)
        error_prefix(error, "cannot use the token in %s: ", path);
    buffer_free(&file);
    return sound;
}

bool bearer_from_json(json_t *json, struct bearer *token, struct error *error)
{
    const char *name, *role, *hash;
    if (json_unpack(json, "{ss ss ss}", "name", &name, "role", &role, "sha256", &hash) != 0 ||
        !*name || strlen(name) >= sizeof token->name || role_find(role) == ROLE_NONE ||
        strlen(hash) != HEX_DIGITS || strspn(hash, "0123456789abcdef") != HEX_DIGITS)
        return error_fail(error, ERROR_FAILED, "each token needs a name, a role and a sha256");
    text_format(token->name, sizeof token->name, "%s", name);
    token->role = role_find(role);
    for (size_t i = 0; i < BEARER_HASH_BYTES; i++)
        token->hash[i] = (unsigned char)(16 * g_ascii_xdigit_value(hash[2 * i]) +
                                         g_ascii_xdigit_value(hash[2 * i + 1]));
    return document_read_time(json, "created", &token->created, error) &&
           document_read_time(json, "revoked", &token->revoked, error);
}

static bool parse(struct tokens *tokens, struct span text, struct error *error)
{
    /* jansson's own message would quote the text. */
    json_t *json = json_loadb(text.data, text.length, 0, NULL),
           *items = json_object_get(json, "tokens");
    bool sound =
        (json_integer_value(json_object_get(json, "format")) == FORMAT && json_is_array(items)) ||
        error_fail(error, ERROR_FAILED, "it is not a list of tokens in format %d", FORMAT);
    for (size_t i = 0; sound && i < json_array_size(items); i++) {
        struct bearer token;
        sound = bearer_from_json(json_array_get(items, i), &token, error);
        if (sound)
            tokens_add(tokens, &token);
    }
    json_decref(json);
    return sound;
}

bool tokens_load(struct tokens *tokens, const char *folder, struct error *error)
{
    char *path = g_build_filename(folder, TOKENS_FILE, NULL);
    struct buffer text = {0};
    bool sound = read_file(path, &text, error) ? parse(tokens, buffer_span(&text), error)
                                               : error->code == ERROR_NOT_FOUND;
    if (!sound) {
        error_prefix(error, "cannot read %s: ", path);
        tokens_clear(tokens);
    }
    buffer_free(&text);
    g_free(path);
    return sound;
}

json_t *bearer_to_json(const struct bearer *token)
{
    char hash[HEX_DIGITS + 1];
    write_hex(hash, token->hash);
    return json_pack("{ss ss ss so so}", "name", token->name, "role", role_names[token->role],
                     "sha256", hash, "created", document_time(token->created), "revoked",
                     document_time(token->revoked));
}

static json_t *describe(const struct tokens *tokens)
{
    json_t *items = json_array();
    for (size_t i = 0; i < tokens->count; i++)
        json_array_append_new(items, bearer_to_json(&tokens->items[i]));
    return json_pack("{si so}", "format", FORMAT, "tokens", items);
}

/* Root makes tokens for a daemon that runs as the folder's owner. */
static bool write_for_owner(int file, int folder, json_t *json)
{
    struct stat place;
    return fstat(folder, &place) == 0 &&
           (geteuid() != 0 || place.st_uid == 0 || fchown(file, place.st_uid, place.st_gid) == 0) &&
           json_dumpfd(json, file, JSON_INDENT(1)) == 0 && write(file, "\n", 1) == 1 &&
           fsync(file) == 0;
}

bool tokens_save(const struct tokens *tokens, const char *folder, struct error *error)
{
    char *path = g_build_filename(folder, TOKENS_FILE, NULL);
    char *temporary = g_strconcat(path, ".XXXXXX", NULL);
    json_t *json = describe(tokens);
    int place = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int file = place < 0 ? -1 : g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0600);
    bool is_done = file >= 0 && write_for_owner(file, place, json) &&
                   rename(temporary, path) == 0 && fsync(place) == 0;
    if (!is_done)
        error_set(error, ERROR_STORAGE, "cannot write %s: %s", path, strerror(errno));
    if (file >= 0) {
        close(file);
        (void)unlink(temporary);
    }
    if (place >= 0)
        close(place);
    json_decref(json);
    g_free(temporary);
    g_free(path);
    return is_done;
}

int tokens_lock(const char *folder, struct error *error)
{
    int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock < 0)
        error_set(error, ERROR_FAILED, "cannot open the state folder %s: %s", folder,
                  strerror(errno));
    else
        (void)flock(lock, LOCK_EX);
    return lock;
}

void tokens_add(struct tokens *tokens, const struct bearer *token)
{
    tokens->items = memory_grow(tokens->items, tokens->count, sizeof *tokens->items);
    tokens->items[tokens->count++] = *token;
}

void tokens_clear(struct tokens *tokens)
{
    free(tokens->items);
    *tokens = (struct tokens){0};
}
