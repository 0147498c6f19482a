#include "daemon/cluster/home.h"

#include <errno.h>
#include <glib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "daemon/store/store.h"
#include "proto/model/model_dir.h"
#include "proto/model/model_listing.h"

/* Its text, to free, which is empty if there is no such file. */
static char *read_note(const struct home *home, const char *name)
{
    char *path = g_build_filename(home->folder, name, NULL), *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    g_free(path);
    return text ? g_strstrip(text) : g_strdup("");
}

static bool write_note(const struct home *home, const char *name, const char *text,
                       struct error *error)
{
    char *path = g_build_filename(home->folder, name, NULL);
    GError *failure = NULL;
    bool is_done = g_file_set_contents(path, text, -1, &failure) ||
                   error_fail(error, ERROR_FAILED, "cannot write %s: %s", path, failure->message);
    g_clear_error(&failure);
    g_free(path);
    return is_done;
}

static bool find_name(struct home *home, struct error *error)
{
    char *mark = read_note(home, "node");
    bool is_new = !*mark;
    if (is_new) {
        g_free(mark);
        mark = g_strdup_printf("%06x", g_random_int() >> 8);
    }
    text_format(home->name, sizeof home->name, "%.64s-%.16s", g_get_host_name(), mark);
    bool is_done = !is_new || write_note(home, "node", mark, error);
    g_free(mark);
    return is_done;
}

static void copy_models(const char *from, const char *to)
{
    struct model_listing listing;
    struct error error;
    model_listing_make(&listing, from, &error);
    for (const struct listed_file *file = listing.files; file < listing.files + listing.count;
         file++) {
        struct buffer text = {0};
        if (model_dir_read(from, file->name, file->version, &text, &error))
            model_dir_write(to, file->name, file->version, buffer_span(&text), &error);
        buffer_free(&text);
    }
    model_listing_clear(&listing);
}

bool home_open(struct home *home, const struct settings *settings, struct error *error)
{
    home->folder = g_build_filename(settings->state, "cluster", NULL);
    home->partitions = g_build_filename(home->folder, "partitions", NULL);
    home->models = g_build_filename(home->folder, "models", NULL);
    home->lock = store_lock_folder(home->folder, error);
    if (home->lock < 0 || !find_name(home, error))
        return false;
    char *id = read_note(home, "id"), *single = g_build_filename(settings->state, STORE_FILE, NULL);
    (void)g_mkdir_with_parents(home->models, 0777);
    if (!*id)
        copy_models(settings->models, home->models);
    if (access(single, F_OK) == 0)
        log_warning("a cluster does not use %s; `solvane cluster import` moves its data in",
                    single);
    g_free(single);
    g_free(id);
    return true;
}

static bool move_aside(const struct home *home, const char *former_id, struct error *error)
{
    char *aside =
        g_strdup_printf("%s/former-%.8s-%lld", home->folder, former_id, (long long)time(NULL));
    char *partitions = g_build_filename(aside, "partitions", NULL);
    char *models = g_build_filename(aside, "models", NULL);
    bool is_done = g_mkdir_with_parents(aside, 0777) == 0 &&
                   (rename(home->partitions, partitions) == 0 || errno == ENOENT) &&
                   rename(home->models, models) == 0 &&
                   g_mkdir_with_parents(home->models, 0777) == 0;
    if (is_done)
        log_warning("NATS has another cluster than before; the former one's copies are now in %s",
                    aside);
    else
        error_set(error, ERROR_FAILED, "cannot move another cluster's copies to %s: %s", aside,
                  strerror(errno));
    g_free(models);
    g_free(partitions);
    g_free(aside);
    return is_done;
}

bool home_belong(const struct home *home, const char *cluster_id, struct error *error)
{
    char *former = read_note(home, "id");
    bool is_done =
        strcmp(former, cluster_id) == 0 || ((!*former || move_aside(home, former, error)) &&
                                            write_note(home, "id", cluster_id, error));
    g_free(former);
    return is_done;
}

void home_close(struct home *home)
{
    if (home->lock >= 0)
        close(home->lock);
    g_free(home->folder);
    g_free(home->partitions);
    g_free(home->models);
}
