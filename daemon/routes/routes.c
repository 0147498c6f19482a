#include "daemon/routes/routes.h"

#include "daemon/routes/parameters.h"

#define API "/api/v1"
#define MODEL "/v2/models/{name}"
#define VERSION MODEL "/versions/{version}"
#define REPOSITORY "/v2/repository"

const struct route routes[] = {
    {"POST", API "/score", ROLE_READ, route_score},
    {"POST", API "/readings", ROLE_INGEST, route_readings},
    {"POST", API "/events", ROLE_INGEST, errand_start, route_read_entries, route_store_entries,
     .in_cluster = across_entries},
    {"GET", API "/stream", ROLE_READ, route_stream, .takes_token_in_query = true},
    {"GET", API "/about", ROLE_READ, errand_start_stateless, route_about,
     .in_cluster = across_about},
    {"GET", API "/assets", ROLE_READ, errand_start, route_list_assets, .in_cluster = across_assets},
    {"GET", API "/assets/{asset}", ROLE_READ, errand_start, route_show_asset,
     .in_cluster = across_ranked_asset},
    {"POST", API "/assets/{asset}/shelve", ROLE_ADMIN, errand_start, parameters_read, route_shelve,
     .in_cluster = across_asset},
    {"POST", API "/assets/{asset}/retire", ROLE_ADMIN, errand_start, parameters_read, route_retire,
     .in_cluster = across_asset},
    {"GET", API "/assets/{asset}/readings", ROLE_READ, errand_start, route_list_readings,
     .in_cluster = across_asset},
    {"GET", API "/assets/{asset}/losses", ROLE_READ, errand_start, route_list_losses,
     .in_cluster = across_asset},
    {"GET", API "/assets/{asset}/plot", ROLE_READ, errand_start, route_show_plot,
     .in_cluster = across_asset},
    {"GET", API "/assets/{asset}/curve", ROLE_READ, errand_start, route_show_curve,
     .in_cluster = across_asset},
    {"GET", API "/assets/{asset}/wind", ROLE_READ, errand_start, route_show_wind,
     .in_cluster = across_asset},
    {"GET", API "/alarms", ROLE_READ, errand_start, route_list_alarms, .in_cluster = across_alarms},
    {"GET", API "/alarms/{id}", ROLE_READ, errand_start, route_show_alarm,
     .in_cluster = across_partitions},
    {"POST", API "/alarms/{id}/ack", ROLE_ADMIN, errand_start, parameters_read, route_acknowledge,
     .in_cluster = across_partitions},
    {"GET", API "/models", ROLE_READ, errand_start_stateless, route_list_models},
    {"GET", API "/models/{name}", ROLE_READ, errand_start_stateless, route_download_model},
    {"GET", API "/models/{name}/versions", ROLE_READ, errand_start_stateless, route_list_versions},
    {"PUT", API "/models/{name}", ROLE_ADMIN, errand_start_stateless, route_upload_model},
    {"POST", API "/models/{name}/activate", ROLE_ADMIN, errand_start_stateless,
     route_activate_model},
    {"POST", API "/jobs", ROLE_ADMIN, errand_start, route_add_job, .in_cluster = across_new_job},
    {"GET", API "/jobs", ROLE_READ, errand_start, route_list_jobs, .in_cluster = across_jobs},
    {"GET", API "/jobs/{id}", ROLE_READ, errand_start, route_show_job, .in_cluster = across_nodes},
    {"GET", API "/jobs/{id}/cleaning", ROLE_READ, errand_start, route_show_cleaning,
     .in_cluster = across_nodes},
    {"GET", API "/changes", ROLE_ADMIN, errand_start, route_list_changes,
     .in_cluster = across_changes},
    {"GET", API "/cluster", ROLE_READ, errand_start_stateless, route_show_cluster},
    {"GET", API "/cluster/rejected", ROLE_READ, errand_start_stateless, route_list_rejected},
    {"POST", MODEL "/infer", ROLE_READ, route_infer},
    {"POST", VERSION "/infer", ROLE_READ, route_infer},
    {"GET", "/v2", ROLE_READ, route_server_metadata},
    {"GET", MODEL, ROLE_READ, route_model_metadata},
    {"GET", VERSION, ROLE_READ, route_model_metadata},
    {"GET", MODEL "/ready", ROLE_READ, route_model_ready},
    {"GET", VERSION "/ready", ROLE_READ, route_model_ready},
    {"POST", REPOSITORY "/index", ROLE_READ, errand_start_stateless, route_repository_index},
    {"POST", REPOSITORY "/models/{name}/load", ROLE_ADMIN, errand_start_stateless, route_load_model,
     .in_cluster = across_nodes},
    {"POST", REPOSITORY "/models/{name}/unload", ROLE_ADMIN, errand_start_stateless,
     route_unload_model, .in_cluster = across_nodes},
    {"GET", "/metrics", ROLE_READ, route_metrics, .skips_queue = true},
    {"GET", "/openapi.json", ROLE_READ, route_openapi},
    {"GET", "/", ROLE_NONE, route_dashboard},
    {"GET", "/web/{edition}/{file}", ROLE_NONE, route_dashboard},
    {"GET", "/healthz", ROLE_NONE, route_health, .is_probe = true},
    {"GET", "/readyz", ROLE_NONE, route_ready, .is_probe = true},
    {"GET", "/v2/health/live", ROLE_NONE, route_health, .is_probe = true},
    {"GET", "/v2/health/ready", ROLE_NONE, route_ready, .is_probe = true},
    {0},
};

bool route_has_state(struct http_request *request, const struct service *service)
{
    if (!service->monitor)
        http_reply_error(request, &service->why_stateless);
    return service->monitor;
}
