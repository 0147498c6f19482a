#pragma once

#include "daemon/routes/errand.h"

extern const struct route routes[];

/* Handled on the loop. */
void route_score(struct http_request *request, struct service *service);
void route_readings(struct http_request *request, struct service *service);
void route_stream(struct http_request *request, struct service *service);
void route_dashboard(struct http_request *request, struct service *service);
void route_health(struct http_request *request, struct service *service);
void route_ready(struct http_request *request, struct service *service);
void route_metrics(struct http_request *request, struct service *service);
void route_openapi(struct http_request *request, struct service *service);
void route_infer(struct http_request *request, struct service *service);
void route_server_metadata(struct http_request *request, struct service *service);
void route_model_metadata(struct http_request *request, struct service *service);
void route_model_ready(struct http_request *request, struct service *service);

/* The steps of errands. */
bool route_read_entries(struct errand *errand);
bool route_store_entries(struct errand *errand);
bool route_list_assets(struct errand *errand);
bool route_show_asset(struct errand *errand);
bool route_shelve(struct errand *errand);
bool route_retire(struct errand *errand);
bool route_list_readings(struct errand *errand);
bool route_list_losses(struct errand *errand);
bool route_about(struct errand *errand);
bool route_show_plot(struct errand *errand);
bool route_show_curve(struct errand *errand);
bool route_show_wind(struct errand *errand);
bool route_list_alarms(struct errand *errand);
bool route_show_alarm(struct errand *errand);
bool route_acknowledge(struct errand *errand);
bool route_list_models(struct errand *errand);
bool route_list_versions(struct errand *errand);
bool route_download_model(struct errand *errand);
bool route_upload_model(struct errand *errand);
bool route_activate_model(struct errand *errand);
bool route_add_job(struct errand *errand);
bool route_list_jobs(struct errand *errand);
bool route_show_job(struct errand *errand);
bool route_show_cleaning(struct errand *errand);
bool route_list_changes(struct errand *errand);
bool route_repository_index(struct errand *errand);
bool route_load_model(struct errand *errand);
bool route_unload_model(struct errand *errand);
bool route_show_cluster(struct errand *errand);
bool route_list_rejected(struct errand *errand);

/* Their steps in a cluster. The first three ask one holder, or all and take the one that knows. */
bool across_asset(struct errand *errand);
bool across_partitions(struct errand *errand);
bool across_nodes(struct errand *errand);
bool across_entries(struct errand *errand);
bool across_about(struct errand *errand);
bool across_assets(struct errand *errand);
bool across_ranked_asset(struct errand *errand);
bool across_alarms(struct errand *errand);
bool across_new_job(struct errand *errand);
bool across_jobs(struct errand *errand);
bool across_changes(struct errand *errand);

/* What they share. */

enum {
    /* About a second's work: nine years of ten minutes, or six days of seconds. */
    ROUTE_MOST_READINGS = 500000,
    ROUTE_USUAL_JOBS = 100,
};

/* Has the errand answered where the asset's partition is held. */
bool across_to_holder(struct errand *errand, const char *asset);

struct overview {
    json_int_t assets;
    double newest;
};

bool route_answer_about(struct errand *errand, const struct overview *overview);

struct body_limits route_body_limits(const struct settings *settings);

/* Answers 503 if it has none. */
bool route_has_state(struct http_request *request, const struct service *service);

/* With its form from the Content-Type. Close it afterwards, even on failure. */
bool route_take_body(struct http_request *request, const struct service *service, struct body *body,
                     struct error *error);

/* Takes every query parameter as one. */
bool route_table_options(const struct http_request *request, struct table_options *options,
                         struct error *error);

/* A version above the one that serves, or null. */
json_t *route_describe_candidate(const struct catalog_entry *entry);

/* The model and version that a path under /v2/models names, or NULL. */
const struct model *route_find_model(const struct http_request *request,
                                     const struct catalog *catalog, struct error *error);
