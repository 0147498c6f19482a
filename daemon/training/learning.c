#include "daemon/training/learning.h"

#include "base/log.h"
#include "base/memory.h"
#include "models/numeric/blas.h"
#include "proto/model/model_dir.h"

static const double HOUR = 3600;
static const double BETTER_COVERAGE = 1; /* m/s more than any version has seen */

/* A look costs as much as the history is long, so they thin out as it grows. */
bool learning_is_due(double seconds, double seconds_at_last_look)
{
    double extra = seconds - LEARNING_HOURS * HOUR;
    return extra >= 0 && seconds - seconds_at_last_look >= fmax(HOUR, extra / 50);
}

/* Whether the daemon may add a version, and if so the newest that there is. */
static bool may_learn(const struct catalog *catalog, const char *asset, const struct model **newest)
{
    const struct model *serving = catalog_for_asset(catalog, span_of(asset));
    char name[MAX_MODEL_NAME_BYTES + 1];
    model_name_for_asset(asset, name);
    const struct catalog_entry *entry =
        catalog_entry(catalog, span_of(serving ? serving->name : name));
    *newest = entry && entry->version_count ? entry->versions[0].model : NULL;
    /* Files that are there but broken or unloaded are for the user to mend. */
    if (!serving)
        return (!entry || !entry->version_count) && !catalog_owner(catalog, span_of(asset));
    return *newest && (*newest)->training.automatic && model_is_provisional(*newest);
}

static bool is_ready(const struct history *history, const struct model *newest, double *clean_hours)
{
    struct fit_request request = fit_request_initial();
    struct cleaned cleaned = {0};
    enum kind kind;
    struct error error;
    bool is_turbine = fit_find_kind(history, &kind, &error) && kind == KIND_WIND &&
                      wind_clean(history, &request.nameplate, &request.cleaning, &cleaned, &error);
    size_t clean_rows = 0;
    for (size_t row = 0; is_turbine && row < history->count; row++)
        clean_rows += cleaned.is_ordinary[row];
    double period = history_period(history, SCADA_PERIOD);
    *clean_hours = (double)clean_rows * (period > 0 ? period : SCADA_PERIOD) / HOUR;
    bool covers_more = !newest || cleaned.turbine.reached_rated ||
                       cleaned.turbine.max_speed >= newest->turbine.max_speed + BETTER_COVERAGE;
    cleaned_clear(&cleaned);
    return *clean_hours >= LEARNING_HOURS && covers_more;
}

struct job_order *learning_look(struct monitor *monitor, const char *asset, double *clean_hours)
{
    struct error error;
    if (!blas_check(&error)) {
        log_error("%s cannot be given a model: %s", asset, error.message);
        return NULL;
    }
    struct catalog *catalog = registry_acquire(monitor->service->registry);
    const struct model *newest;
    struct history history = {0};
    bool is_time = may_learn(catalog, asset, &newest) &&
                   job_recall(monitor, asset, ALL_TIME, &history, &error) &&
                   is_ready(&history, newest, clean_hours);
    history_clear(&history);
    catalog_unref(catalog);
    if (!is_time)
        return NULL;
    struct job_order order = {
        .span = ALL_TIME, {NAN, NAN}, fit_request_initial(), .is_automatic = true};
    text_format(order.asset, sizeof order.asset, "%s", asset);
    return memory_copy(&order, sizeof order);
}
