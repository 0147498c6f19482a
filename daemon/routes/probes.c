#include "daemon/routes/routes.h"

void route_health(struct http_request *request, struct service *service)
{
    (void)service;
    http_reply_json(request, 200, json_pack("{ss sb}", "status", "ok", "live", true));
}

/* The models are loaded before the daemon listens, so it is ready from then until it stops. */
void route_ready(struct http_request *request, struct service *service)
{
    if (service->stopping)
        http_reply_error(request, &(struct error){ERROR_STOPPING, "the daemon is stopping"});
    else
        http_reply_json(request, 200, json_pack("{ss sb}", "status", "ready", "ready", true));
}
