/* POST /api/v1/score */
#include "daemon/routes/routes.h"
#include "daemon/score_job.h"

void route_score(struct http_request *request, struct service *service)
{
    struct body body;
    struct table_options options;
    struct error error;
    bool has_body = route_take_body(request, service, &body, &error);
    bool is_json = has_body && body_is_json(&body);
    if (is_json || (has_body && route_table_options(request, &options, &error))) {
        options.is_judged_alone = true;
        score_job_start(request, service, &body, is_json ? NULL : &options);
    } else {
        body_close(&body);
        http_reply_error(request, &error);
    }
}
