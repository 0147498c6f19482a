#include "daemon/routes/routes.h"

#define ROUTE(...) {__VA_ARGS__},
#define STATELESS_ERRAND(method, path, role, ...)                                                  \
    {method, path, role, errand_start_stateless, __VA_ARGS__},
#define ERRAND(method, path, role, read, across)                                                   \
    {method, path, role, errand_start, read, NULL, across},
#define WRITING_ERRAND(method, path, role, read, write, across)                                    \
    {method, path, role, errand_start, read, write, across},

const struct route routes[] = {
#include "daemon/routes/table.def"
    {0},
};

bool route_has_state(struct http_request *request, const struct service *service)
{
    if (!service->monitor)
        http_reply_error(request, &service->why_stateless);
    return service->monitor;
}
