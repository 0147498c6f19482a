/* POST /api/v1/assets/{asset}/shelve and /retire */
#include "daemon/monitor/alarms.h"
#include "daemon/routes/parameters.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"

static struct asset *find_asset(struct errand *errand)
{
    struct asset *asset = ledger_find(errand->ledger, span_of(errand->subject));
    if (!asset)
        parameter_refuse_asset(errand, errand->subject);
    return asset;
}

static bool answer(struct errand *errand, const struct stored_asset *asset)
{
    return errand_answer(errand, json_pack("{ss so sb}", "asset", asset->name, "shelved_until",
                                           document_time(asset->shelved_until), "retired",
                                           asset->is_retired));
}

bool route_shelve(struct errand *errand)
{
    struct asset *asset = find_asset(errand);
    double until = NAN;
    if (!asset || !parameter_time(errand, "until", true, &until))
        return false;
    if (!parameter_text(errand, "until"))
        return error_fail(&errand->error, ERROR_USAGE,
                          "until is missing; send a time, or null to end the shelving");
    errand_record(errand, isnan(until) ? "unshelve" : "shelve", errand->subject, "%s%s",
                  isnan(until) ? "" : "until ", parameter_text(errand, "until"));
    alarms_shelve(errand->ledger, asset, until);
    return answer(errand, &asset->stored);
}

bool route_retire(struct errand *errand)
{
    struct asset *asset = find_asset(errand);
    bool is_retired = true;
    if (!asset || !parameter_flag(errand, "retired", &is_retired))
        return false;
    errand_record(errand, is_retired ? "retire" : "unretire", errand->subject, "%s", "");
    return alarms_retire(errand->ledger, asset, is_retired, &errand->error) &&
           answer(errand, &asset->stored);
}
