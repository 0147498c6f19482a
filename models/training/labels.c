#include "models/training/labels.h"

#include <glib.h>

#include "models/solar/station.h"

static enum row_label *label_turbine(const struct history *history,
                                     const struct fit_request *request, struct fit_notes *notes,
                                     bool *is_partial, struct error *error)
{
    struct cleaned cleaned;
    enum row_label *labels = NULL;
    bool surveyed = wind_clean(history, &request->nameplate, &request->cleaning, &cleaned, error);
    *is_partial = !surveyed && history->event_count;
    if (surveyed || *is_partial) {
        for (size_t row = 0; row < history->count; row++)
            notes->counts[cleaned.labels[row]]++;
        labels = g_steal_pointer(&cleaned.labels);
    }
    cleaned_clear(&cleaned);
    return labels;
}

static enum row_label *label_station(const struct history *history,
                                     const struct fit_request *request, struct fit_notes *notes,
                                     struct error *error)
{
    struct site site;
    if (!station_settle(history, request, &site, notes, error))
        return NULL;
    struct screened screened = station_screen(history, request, site, notes);
    enum row_label *labels = g_steal_pointer(&screened.labels);
    screened_clear(&screened);
    return labels;
}

bool labels_is_station(const struct history *history)
{
    enum kind kind;
    struct error neither;
    return fit_find_kind(history, &kind, &neither) && kind == KIND_SOLAR;
}

enum row_label *labels_find(const struct history *history, const struct fit_request *request,
                            struct fit_notes *notes, bool *is_partial, struct error *error)
{
    *is_partial = false;
    if (history->column[FIELD_GHI] && !history->column[FIELD_DHI] &&
        !history->column[FIELD_POWER]) {
        error_set(error, ERROR_FAILED, "a station's rows need dhi as well as ghi to be cleaned");
        return NULL;
    }
    return labels_is_station(history) ? label_station(history, request, notes, error)
                                      : label_turbine(history, request, notes, is_partial, error);
}
