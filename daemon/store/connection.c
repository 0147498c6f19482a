/* Opening the database, its transactions, and copying it. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/store/inserts.h"

enum {
    BUSY_MS = 2000
};

/*
 * A commit for a thousand assets dirties a page of each, which the cache should hold. A longer log
 * lets more commits share the copying of those pages into the database.
 */
static const char WRITER_SETTINGS[] = "PRAGMA journal_mode = WAL;"
                                      "PRAGMA synchronous = FULL;"
                                      "PRAGMA secure_delete = OFF;"
                                      "PRAGMA temp_store = MEMORY;"
                                      "PRAGMA cache_size = -24000;"
                                      "PRAGMA wal_autocheckpoint = 10000;"
                                      "PRAGMA journal_size_limit = 67108864;";

static void finalize(void *statement)
{
    sqlite3_finalize(statement);
}

static void configure_library(void)
{
    /* Counting its memory would put every allocation of every connection behind one lock. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
}

static struct store *open_file(const char *folder, int flags, int lock, struct error *error)
{
    static pthread_once_t configured = PTHREAD_ONCE_INIT;
    pthread_once(&configured, configure_library);
    struct store *store = memory_array(1, sizeof *store);
    store->lock = lock;
    store->statements = g_hash_table_new_full(NULL, NULL, NULL, finalize);
    store->inserts = inserts_create();
    /* SQLite would take a relative path that starts with "file:" for a URI. */
    char *path = g_build_filename(*folder == '/' ? "/" : ".", folder, STORE_FILE, NULL);
    int result = sqlite3_open_v2(path, &store->database, flags | SQLITE_OPEN_NOMUTEX, NULL);
    g_free(path);
    if (result == SQLITE_OK) {
        sqlite3_busy_timeout(store->database, BUSY_MS);
        return store;
    }
    int cause = sqlite3_system_errno(store->database);
    error_set(error, ERROR_STORAGE, "cannot open %s/%s: %s", folder, STORE_FILE,
              cause ? strerror(cause) : sqlite3_errstr(result));
    store_close(store);
    return NULL;
}

int store_lock_folder(const char *folder, struct error *error)
{
    char *path = g_build_filename(folder, "lock", NULL);
    int lock = g_mkdir_with_parents(folder, 0777) == 0
                   ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666)
                   : -1;
    bool is_taken = lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0;
    if (!is_taken && errno == EWOULDBLOCK)
        error_set(error, ERROR_STORAGE, "the state in %s is in use by another daemon", folder);
    else if (!is_taken)
        error_set(error, ERROR_STORAGE, "cannot keep the state in %s: %s", folder, strerror(errno));
    if (!is_taken && lock >= 0)
        close(lock);
    g_free(path);
    return is_taken ? lock : -1;
}

struct store *store_open_writer(const char *folder, struct error *error)
{
    int lock = store_lock_folder(folder, error);
    struct store *store =
        lock < 0 ? NULL
                 : open_file(folder, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, lock, error);
    if (!store)
        return NULL;
    bool is_ready = schema_migrate(store, error);
    sql_script(store, is_ready ? WRITER_SETTINGS : "");
    if (is_ready && !store->has_failed)
        return store;
    if (is_ready)
        *error = store->error;
    error_prefix(error, "cannot use %s/%s: ", folder, STORE_FILE);
    store_close(store);
    return NULL;
}

struct store *store_open_reader(const char *folder, struct error *error)
{
    return open_file(folder, SQLITE_OPEN_READONLY, -1, error);
}

void store_close(struct store *store)
{
    if (!store)
        return;
    g_hash_table_destroy(store->statements);
    inserts_destroy(store->inserts);
    sqlite3_close(store->database);
    g_clear_pointer(&store->replica, replica_destroy);
    if (store->lock >= 0)
        close(store->lock);
    free(store);
}

void store_begin(struct store *store)
{
    sql_number(store, store->lock >= 0 ? "BEGIN IMMEDIATE" : "BEGIN");
}

bool store_end(struct store *store, struct error *error)
{
    if (store->replica)
        replica_seal(store);
    sql_number(store, "COMMIT");
    if (!store->has_failed)
        return true;
    *error = store->error;
    store->has_failed = false;
    if (!sqlite3_get_autocommit(store->database))
        sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
    /* On a full disk, an emptied log is room that is already there. */
    if (store->lock >= 0)
        sqlite3_wal_checkpoint_v2(store->database, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    return false;
}

static bool sync_folder_of(const char *path)
{
    char *name = g_path_get_dirname(path);
    int folder = open(name, O_RDONLY | O_CLOEXEC);
    g_free(name);
    bool is_synced = folder >= 0 && fsync(folder) == 0;
    if (folder >= 0)
        close(folder);
    return is_synced;
}

static bool copy_into(struct store *store, const char *path, struct error *error)
{
    char *whole_path = g_canonicalize_filename(path, NULL);
    char *temporary = g_strconcat(whole_path, ".part-XXXXXX", NULL);
    int descriptor = g_mkstemp_full(temporary, O_RDWR | O_CLOEXEC, 0666);
    if (descriptor >= 0)
        SQL_RUN(store, "VACUUM INTO ?", sql_text(temporary));
    bool is_done = descriptor >= 0 && !store->has_failed && fsync(descriptor) == 0 &&
                   rename(temporary, path) == 0 && sync_folder_of(path);
    if (!is_done)
        error_set(error, ERROR_FAILED, "cannot copy the state to %s: %s", path,
                  store->has_failed ? store->error.message : strerror(errno));
    if (descriptor >= 0) {
        close(descriptor);
        (void)unlink(temporary);
    }
    g_free(temporary);
    g_free(whole_path);
    return is_done;
}

bool store_backup(const char *folder, const char *path, struct error *error)
{
    if (access(path, F_OK) == 0)
        return error_fail(error, ERROR_FAILED, "%s exists, and a backup replaces nothing", path);
    struct store *store = store_open_reader(folder, error);
    bool is_done = store && copy_into(store, path, error);
    store_close(store);
    return is_done;
}
