#include "daemon/routes/routes.h"

const struct route routes[] = {
    {"POST", "/api/v1/score", route_score},
    {"GET", "/api/v1/models", route_models},
    {"GET", "/healthz", route_health},
    {"GET", "/readyz", route_ready},
    {0},
};
