#include <glib.h>

#include "base/log.h"
#include "cli/settings_flags.h"
#include "daemon/store/store.h"

static const struct flag flags[] = {
    {"state", "DIR", "the daemon's state folder (default: as for `serve`)"},
    {"config", "FILE", "the daemon's settings, to find that in"},
    {0},
};

/* A database beside a node's copies is from before it joined, and would pass for a fresh backup. */
static bool check_alone(const char *state, struct error *error)
{
    char *mark = g_build_filename(state, "cluster", "id", NULL);
    char *database = g_build_filename(state, STORE_FILE, NULL);
    bool is_node = g_file_test(mark, G_FILE_TEST_EXISTS);
    bool has_database = g_file_test(database, G_FILE_TEST_EXISTS);
    g_free(database);
    g_free(mark);
    if (is_node && has_database)
        log_warning("%s has been a cluster's node, and this copies none of the cluster's data",
                    state);
    return !is_node || has_database ||
           error_fail(error, ERROR_FAILED, "%s is a cluster's node; back up NATS's streams instead",
                      state);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct settings settings;
    if (!settings_flags_find_state(arguments, &settings, error) ||
        !check_alone(settings.state, error))
        return false;
    const char *target = arguments->files[0];
    bool is_folder = g_file_test(target, G_FILE_TEST_IS_DIR);
    char *path = is_folder ? g_build_filename(target, STORE_FILE, NULL) : g_strdup(target);
    struct tokens tokens = {0};
    bool is_done = (!is_folder || tokens_load(&tokens, settings.state, error)) &&
                   store_backup(settings.state, path, error) &&
                   (!tokens.count || tokens_save(&tokens, target, error));
    tokens_clear(&tokens);
    if (is_done)
        log_line("wrote %s; to restore it, make it the %s of an empty state folder", path,
                 STORE_FILE);
    g_free(path);
    return is_done;
}

const struct command command_backup = {
    .name = "backup",
    .usage = "FILE|FOLDER [--state DIR]",
    .summary = "Copy the state database to a new file, or with the tokens into a folder",
    .flags = flags,
    .operand = "the file to write",
    .run = run,
};
