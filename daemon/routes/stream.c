/* GET /api/v1/stream */
#include "base/number.h"
#include "daemon/routes/routes.h"

static bool read_filter(const struct http_request *request, struct stream_filter *filter,
                        struct error *error)
{
    const char *asset = http_query(request, "asset"), *only = http_query(request, "only");
    const char *fault = asset ? asset_name_fault(span_of(asset)) : NULL;
    if (fault)
        return error_fail(error, ERROR_USAGE, "asset %s", fault);
    g_strlcpy(filter->asset, asset ? asset : "", sizeof filter->asset);
    filter->only_anomalies = only && strcmp(only, "anomalies") == 0;
    filter->only_alarms = only && strcmp(only, "alarms") == 0;
    if (only && !filter->only_anomalies && !filter->only_alarms)
        return error_fail(error, ERROR_USAGE, "only must be anomalies or alarms");
    /* A browser sends the header when it reconnects, but cannot set it for a first connection. */
    const char *last = http_header(request, "Last-Event-ID");
    last = last && *last ? last : http_query(request, "last_event_id");
    uint64_t after = 0;
    if (last && !number_parse_whole(span_trim(span_of(last)), 0, INT64_MAX, &after))
        return error_fail(error, ERROR_USAGE, "Last-Event-ID must be the id of an earlier event");
    filter->after = last ? (int64_t)after : -1;
    return true;
}

void route_stream(struct http_request *request, struct service *service)
{
    struct stream_filter filter;
    struct error error;
    if (route_has_state(request, service) &&
        !(read_filter(request, &filter, &error) &&
          stream_subscribe(service->monitor->stream, request, &filter, &error)))
        http_reply_error(request, &error);
}
