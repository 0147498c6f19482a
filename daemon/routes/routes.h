#pragma once

#include "daemon/routes/errand.h"

extern const struct route routes[];

/* The functions that the table names. */
typedef void route_handler(struct http_request *request, struct service *service);
typedef bool route_step(struct errand *errand);
#define ROUTE(method, path, role, handler, ...) route_handler handler;
#define STATELESS_ERRAND(method, path, role, step, ...) route_step step;
#define ERRAND(method, path, role, read, across) route_step read, across;
#define WRITING_ERRAND(method, path, role, read, write, across) route_step read, write, across;
#include "daemon/routes/table.def"

/* A cluster's step that only a stateless row names. */
route_step across_about;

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
