#include "daemon/installer.h"

#include "daemon/cluster/cluster.h"
#include "daemon/cluster/shelf.h"
#include "proto/model/model_dir.h"

static bool check_joined(const struct cluster *cluster, struct error *error)
{
    return bus_is_live(cluster->bus) ||
           error_fail(error, ERROR_CLUSTER, "this node has yet to join its cluster");
}

bool installer_save(const struct service *service, struct model *model, struct error *error)
{
    struct cluster *cluster = service->cluster;
    if (!cluster) {
        char *path = model_dir_save(service->settings->models, model, error);
        bool is_saved = path;
        free(path);
        return is_saved;
    }
    struct buffer text = {0};
    bool is_saved =
        check_joined(cluster, error) && model_dir_make_text(model, &text, error) &&
        shelf_add(cluster->shelf, model->name, buffer_span(&text), &model->version, error);
    buffer_free(&text);
    if (is_saved)
        cluster_spread_models(cluster);
    return is_saved;
}

bool installer_pin(const struct service *service, const char *name, unsigned version,
                   struct error *error)
{
    struct cluster *cluster = service->cluster;
    if (!cluster)
        return model_dir_pin(service->settings->models, name, version, error);
    bool is_pinned =
        check_joined(cluster, error) && shelf_pin(cluster->shelf, name, version, false, error);
    if (is_pinned)
        cluster_spread_models(cluster);
    return is_pinned;
}
