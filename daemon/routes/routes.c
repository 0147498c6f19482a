#include "daemon/routes/routes.h"

#include "daemon/routes/parameters.h"

#define API "/api/v1"

const struct route routes[] = {
    {"POST", API "/score", route_score},
    {"POST", API "/readings", route_readings},
    {"POST", API "/events", errand_start, route_read_entries, route_store_entries},
    {"GET", API "/stream", route_stream},
    {"GET", API "/about", errand_start_stateless, route_about},
    {"GET", API "/assets", errand_start, route_list_assets},
    {"GET", API "/assets/{asset}", errand_start, route_show_asset},
    {"POST", API "/assets/{asset}/shelve", errand_start, parameters_read, route_shelve},
    {"POST", API "/assets/{asset}/retire", errand_start, parameters_read, route_retire},
    {"GET", API "/assets/{asset}/readings", errand_start, route_list_readings},
    {"GET", API "/assets/{asset}/losses", errand_start, route_list_losses},
    {"GET", API "/assets/{asset}/plot", errand_start, route_show_plot},
    {"GET", API "/assets/{asset}/curve", errand_start, route_show_curve},
    {"GET", API "/assets/{asset}/wind", errand_start, route_show_wind},
    {"GET", API "/alarms", errand_start, route_list_alarms},
    {"GET", API "/alarms/{id}", errand_start, route_show_alarm},
    {"POST", API "/alarms/{id}/ack", errand_start, parameters_read, route_acknowledge},
    {"GET", API "/models", errand_start_stateless, route_list_models},
    {"GET", API "/models/{name}", errand_start_stateless, route_download_model},
    {"GET", API "/models/{name}/versions", errand_start_stateless, route_list_versions},
    {"PUT", API "/models/{name}", errand_start_stateless, route_upload_model},
    {"POST", API "/models/{name}/activate", errand_start_stateless, route_activate_model},
    {"POST", API "/jobs", errand_start, route_add_job},
    {"GET", API "/jobs", errand_start, route_list_jobs},
    {"GET", API "/jobs/{id}", errand_start, route_show_job},
    {"GET", API "/jobs/{id}/cleaning", errand_start, route_show_cleaning},
    {"GET", "/", route_dashboard},
    {"GET", "/web/{edition}/{file}", route_dashboard},
    {"GET", "/healthz", route_health},
    {"GET", "/readyz", route_ready},
    {0},
};

bool route_has_state(struct http_request *request, const struct service *service)
{
    if (!service->monitor)
        http_reply_error(request, &service->why_stateless);
    return service->monitor;
}
