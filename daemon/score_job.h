/* Scores one request's body: on the loop if it is tiny, and otherwise slice by slice on the
 * workers. */
#pragma once

#include "daemon/http/request.h"
#include "proto/body.h"

enum {
    TINY_BODY = 2048 /* up to here, scoring costs less than the trip to a worker and back */
};

/* Takes the unopened body, and sees to the reply. `options` are for CSV; NULL for JSON. */
void score_job_start(struct http_request *request, struct service *service, const struct body *body,
                     const struct table_options *options);
