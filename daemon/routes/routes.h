#pragma once

#include "daemon/http/request.h"

extern const struct route routes[];

void route_score(struct http_request *request, struct service *service);
void route_models(struct http_request *request, struct service *service);
void route_health(struct http_request *request, struct service *service);
void route_ready(struct http_request *request, struct service *service);
