/* GET /api/v1/assets/{asset}/plot */
#include "proto/plot/plot.h"

#include "base/number.h"
#include "daemon/monitor/recall.h"
#include "daemon/routes/parameters.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"

enum {
    FEWEST_POINTS = 10,
    MOST_POINTS = 100000,
};

/* What plot_add() reads. */
static const struct skim PLOTTED[] = {
    [KIND_WIND] = {FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_POWER),
                   1 << FIGURE_EXPECTED | 1 << FIGURE_LOW | 1 << FIGURE_HIGH, true},
    [KIND_SOLAR] = {FIELD_BIT(FIELD_GHI) | FIELD_BIT(FIELD_DHI) | FIELD_BIT(FIELD_DNI),
                    1 << FIGURE_EXPECTED | 1 << FIGURE_CLEARNESS_INDEX |
                        1 << FIGURE_DIFFUSE_FRACTION | 1 << FIGURE_DNI,
                    true},
};

static bool add_reading(void *plot, const struct stored_reading *reading)
{
    plot_add(plot, &reading->values, &reading->verdict, &reading->stretch);
    return true;
}

static enum kind kind_of(struct store *store, const struct stored_asset *asset)
{
    struct stored_reading latest;
    return store_find_reading(store, asset->id, asset->watch.pace.newest, &latest)
               ? recall_kind(&latest)
               : KIND_WIND;
}

bool route_show_plot(struct errand *errand)
{
    struct stored_asset asset;
    struct interval span;
    uint64_t most_points = PLOT_USUAL_POINTS;
    const char *points = parameter_text(errand, "points");
    if (!parameter_asset(errand, &asset, &span) ||
        (points && !number_read_whole("points", points, FEWEST_POINTS, MOST_POINTS, &most_points,
                                      &errand->error)))
        return false;
    span = store_narrow_span(errand->store, asset.id, span, ROUTE_MOST_READINGS);
    struct interval held = {fmax(span.start, asset.first), fmin(span.end, asset.watch.pace.newest)};
    enum kind kind = kind_of(errand->store, &asset);
    struct plot *plot = plot_start(kind, held, asset.watch.pace.spacing, most_points);
    store_skim_readings(errand->store, asset.id, span, PLOTTED[kind], add_reading, plot);
    json_t *json = json_pack("{ss so so}", "asset", asset.name, "from", document_time(span.start),
                             "to", document_time(span.end));
    json_object_update_new(json, plot_finish(plot));
    document_write(&errand->reply, json, JSON_COMPACT | JSON_REAL_PRECISION(14));
    return true;
}
