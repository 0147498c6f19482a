#include "models/solar/screen.h"

#include "base/memory.h"
#include "models/numeric/groups.h"
#include "models/numeric/statistics.h"
#include "models/solar/irradiance.h"
#include "models/solar/quality.h"
#include "models/training/events.h"
#include "models/training/prepare.h"

/* If this share of the sunny rows fails the closure test, dropping them would leave only clouds. */
static const double MOST_UNCLOSED = 0.5, SUNNY_FRACTION = 0.6;

/* A far outlier is this many deviations from the median fraction at its clearness. */
static const double OUTLIER_DEVIATIONS = 5, LEAST_DEVIATION = 0.08, BIN_WIDTH = 0.04;

enum {
    BINS = 26,
    ROWS_FOR_A_BIN = 20
};

static void place_rows(const struct history *history, struct site site, const struct ring *ring,
                       enum screening screening, struct screened *screened)
{
    double usual_period = history_period(history, 0);
    for (size_t i = 0; i < history->count; i++) {
        double period = history_value(history, i, FIELD_PERIOD);
        struct sky *sky = &screened->skies[i];
        *sky = (struct sky){history_value(history, i, FIELD_TIME),
                            isnan(period) ? usual_period : period, NAN, site};
        screened->labels[i] = prepare_label(
            history, i, FIELD_BIT(FIELD_TIME) | FIELD_BIT(FIELD_GHI) | FIELD_BIT(FIELD_DHI));
        if (isnan(sky->time))
            continue;
        double ghi = history_value(history, i, FIELD_GHI);
        sky->sun = sun_over_period(sky->time, sky->period, site);
        sky->ghi = quality_global_is_possible(&sky->sun, ghi) ? ghi : NAN;
        double dhi = history_value(history, i, FIELD_DHI);
        screened->dhi[i] = screening == SCREEN_AS_THESIS
                               ? dhi * ring_factor(ring, &sky->sun, site.latitude, ghi)
                               : ring_correct(ring, &sky->sun, site.latitude, ghi, dhi);
        if (screened->labels[i] == LABEL_NORMAL && isnan(sky->ghi))
            screened->labels[i] = LABEL_SENSOR_FAULT;
        if (screened->labels[i] == LABEL_NORMAL && !irradiance_can_be_judged(&sky->sun))
            screened->labels[i] = LABEL_LOW_SUN;
    }
}

static enum row_label label_as_thesis(const struct sky *sky, double dhi)
{
    if (dhi < 0 || dhi > sky->ghi)
        return LABEL_SENSOR_FAULT;
    return irradiance_clearness(&sky->sun, sky->ghi) > 1 ? LABEL_ENHANCED : LABEL_NORMAL;
}

static enum row_label label_alone(const struct sky *sky, double dhi)
{
    if (quality_diffuse_is_impossible(&sky->sun, sky->ghi, dhi))
        return LABEL_SENSOR_FAULT;
    if (quality_shows_tracker_fault(&sky->sun, sky->ghi, dhi))
        return LABEL_TRACKER_FAULT;
    return irradiance_clearness(&sky->sun, sky->ghi) > 1 ? LABEL_ENHANCED : LABEL_NORMAL;
}

/* With hindsight, a lasting fault goes back to the last reading that showed a shadow. */
static void extend_tracker_faults(struct screened *screened, size_t count)
{
    struct tracker_spell spell = {0};
    enum row_label *labels = screened->labels;
    for (size_t row = 0, first = 0; row < count; row++) {
        const struct sky *sky = &screened->skies[row];
        if (labels[row] != LABEL_NORMAL && labels[row] != LABEL_TRACKER_FAULT)
            continue;
        bool has_lasted = quality_follow_tracker(&spell, &sky->sun, sky->time, sky->period,
                                                 sky->ghi, screened->dhi[row]);
        for (; has_lasted && first <= row; first++)
            labels[first] = labels[first] == LABEL_NORMAL ? LABEL_TRACKER_FAULT : labels[first];
        first = quality_is_unshaded(sky->ghi, screened->dhi[row]) ? first : row + 1;
    }
}

static bool is_unclosed(const struct history *history, const struct screened *screened, size_t row)
{
    const struct sky *sky = &screened->skies[row];
    double dni = history->column[FIELD_DNI][row];
    return quality_direct_is_impossible(&sky->sun, dni) ||
           quality_closure(&sky->sun, sky->period, sky->ghi, screened->dhi[row], dni) > 1;
}

static void test_closure(const struct history *history, struct screened *screened)
{
    double sunny = 0, unclosed = 0;
    for (size_t i = 0; i < history->count; i++) {
        if (screened->labels[i] != LABEL_NORMAL || isnan(history->column[FIELD_DNI][i]) ||
            screened->dhi[i] > SUNNY_FRACTION * screened->skies[i].ghi)
            continue;
        sunny++;
        unclosed += is_unclosed(history, screened, i);
    }
    screened->distrusts_dni = unclosed > MOST_UNCLOSED * sunny;
    for (size_t i = 0; !screened->distrusts_dni && i < history->count; i++)
        if (screened->labels[i] == LABEL_NORMAL && is_unclosed(history, screened, i))
            screened->labels[i] = LABEL_SENSOR_FAULT;
}

double screened_fraction(const struct screened *screened, size_t row)
{
    return clamp(screened->dhi[row] / screened->skies[row].ghi, 0, 1);
}

/* Each side has its own scatter, as the fraction is crowded against a limit at either end. */
static void trim_bin(struct screened *screened, const size_t *rows, size_t count)
{
    const double quartile_to_deviation = 1.4826;
    double *fractions = memory_array(count, sizeof *fractions);
    for (size_t i = 0; i < count; i++)
        fractions[i] = screened_fraction(screened, rows[i]);
    double median = statistics_quantile(fractions, count, 0.5);
    double below = median - statistics_quantile(fractions, count, 0.25);
    double above = statistics_quantile(fractions, count, 0.75) - median;
    for (const size_t *row = rows; row < rows + count; row++) {
        double miss = screened_fraction(screened, *row) - median;
        double deviation =
            fmax(quartile_to_deviation * (miss < 0 ? below : above), LEAST_DEVIATION);
        if (fabs(miss) >= OUTLIER_DEVIATIONS * deviation &&
            fabs(miss) * screened->skies[*row].ghi >= QUALITY_LEAST_OUTLIER)
            screened->labels[*row] = LABEL_OUTLIER;
    }
    free(fractions);
}

static void find_outliers(struct screened *screened, size_t count)
{
    double *clearness = memory_array(count, sizeof *clearness);
    for (size_t i = 0; i < count; i++) {
        const struct sky *sky = &screened->skies[i];
        clearness[i] = screened->labels[i] == LABEL_NORMAL
                           ? irradiance_adjusted_clearness(&sky->sun, sky->ghi)
                           : -1;
    }
    /* The first bin has the rows that are already left out. */
    struct groups groups = groups_make(clearness, count, -BIN_WIDTH, BIN_WIDTH, 1 + BINS);
    for (size_t first = groups.start[1], bin = 2; bin <= groups.bins; bin++) {
        size_t end = groups.start[bin]; /* thin bins join their neighbours */
        if (end - first >= ROWS_FOR_A_BIN && (end == count || count - end >= ROWS_FOR_A_BIN)) {
            trim_bin(screened, groups.rows + first, end - first);
            first = end;
        }
    }
    groups_free(&groups);
    free(clearness);
}

struct screened screen_history(const struct history *history, struct site site,
                               const struct ring *ring, enum screening screening)
{
    size_t count = history->count;
    struct screened screened = {memory_array(count, sizeof(enum row_label)),
                                memory_array(count, sizeof(struct sky)),
                                memory_array(count, sizeof(double))};
    place_rows(history, site, ring, screening, &screened);
    for (size_t i = 0; screening != SCREEN_NOTHING && i < count; i++) {
        enum row_label *label = &screened.labels[i];
        if (*label == LABEL_NORMAL)
            *label = events_label(history, i);
        if (*label == LABEL_NORMAL)
            *label = (screening == SCREEN_FULLY ? label_alone : label_as_thesis)(&screened.skies[i],
                                                                                 screened.dhi[i]);
    }
    if (screening != SCREEN_FULLY)
        return screened;
    extend_tracker_faults(&screened, count);
    if (history->column[FIELD_DNI])
        test_closure(history, &screened);
    find_outliers(&screened, count);
    return screened;
}

bool *screen_find_faults(const struct history *history, struct site site, const struct ring *ring,
                         enum screening screening)
{
    bool *is_faulty = memory_array(history->count, sizeof *is_faulty);
    struct screened screened = screen_history(history, site, ring, screening);
    for (size_t row = 0; screening != SCREEN_NOTHING && row < history->count; row++)
        is_faulty[row] =
            (isnan(screened.skies[row].ghi) && !isnan(history_value(history, row, FIELD_GHI))) ||
            screened.labels[row] == LABEL_TRACKER_FAULT ||
            (screened.labels[row] == LABEL_SENSOR_FAULT && screening == SCREEN_FULLY);
    screened_clear(&screened);
    return is_faulty;
}

void screened_clear(struct screened *screened)
{
    free(screened->labels);
    free(screened->skies);
    free(screened->dhi);
}
