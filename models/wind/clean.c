#include "models/wind/clean.h"

#include <string.h>

#include "base/memory.h"
#include "models/numeric/dbscan.h"
#include "models/numeric/statistics.h"
#include "models/training/events.h"
#include "models/training/prepare.h"
#include "models/wind/fences.h"
#include "models/wind/spells.h"
#include "models/wind/wakes.h"

static const double PAPER_EPS = 1.5;

/* DBSCAN's default radius along each axis: m/s, and a share of rated power. */
static const double SPEED_RADIUS = 0.5, POWER_RADIUS = 0.025;

/*
 * With fewer rows than the first the radius widens, and each further lot asks one more
 * neighbour.
 */
static const double ROWS_FOR_RADIUS = 5000, ROWS_FOR_A_NEIGHBOUR = 4000;

enum {
    PAPER_NEIGHBOURS = 5
};

/* The rows that have a speed and a power. */
struct sieve {
    const struct history *history;
    const struct nameplate *nameplate;
    struct wind_rows rows;
    size_t *origins; /* in the history */
    enum row_label *labels;
    bool *is_sparse;
    struct survey survey;
};

static void start_sieve(struct sieve *sieve, enum row_label *labels)
{
    const struct history *history = sieve->history;
    double *speed = memory_array(2 * history->count, sizeof *speed),
           *power = speed + history->count;
    double in_hour = 3600 / history_period(history, SCADA_PERIOD);
    sieve->rows =
        (struct wind_rows){0, speed, power, (size_t)clamp(in_hour, 3600 / SCADA_PERIOD, 3600)};
    sieve->origins = memory_array(history->count, sizeof *sieve->origins);
    sieve->labels = memory_array(history->count, sizeof *sieve->labels);
    sieve->is_sparse = memory_array(history->count, sizeof *sieve->is_sparse);
    for (size_t row = 0; row < history->count; row++) {
        labels[row] =
            prepare_label(history, row, FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_POWER));
        if (labels[row] != LABEL_NORMAL)
            continue;
        speed[sieve->rows.count] = history->column[FIELD_WIND_SPEED][row];
        power[sieve->rows.count] = history->column[FIELD_POWER][row];
        sieve->origins[sieve->rows.count++] = row;
    }
}

/* Logged standstills are kept, as they may be all that shows the cut-out. */
static bool survey_sound_rows(struct sieve *sieve, struct error *error)
{
    const struct wind_rows *rows = &sieve->rows;
    double *speed = memory_array(2 * rows->count, sizeof *speed), *power = speed + rows->count;
    struct wind_rows sound = {0, speed, power, rows->in_hour};
    for (size_t i = 0; i < rows->count; i++) {
        speed[sound.count] = rows->speed[i];
        power[sound.count] = rows->power[i];
        sound.count += sieve->labels[i] == LABEL_NORMAL
                           ? !sieve->is_sparse[i]
                           : sieve->labels[i] == LABEL_EVENT && rows->power[i] <= 0;
    }
    bool surveyed = survey_make(&sieve->survey, &sound, sieve->nameplate, error);
    free(speed);
    return surveyed;
}

/* Among the normal rows with more than `least_power`. */
static void find_sparse(struct sieve *sieve, const struct cleaning *cleaning, double least_power)
{
    const struct wind_rows *rows = &sieve->rows;
    double widening = fmax(sqrt(ROWS_FOR_RADIUS / (double)rows->count), 1);
    double speed_radius = SPEED_RADIUS * widening;
    double power_radius = POWER_RADIUS * widening * sieve->survey.turbine.rated_power_kw;
    size_t neighbours = (size_t)fmax((double)rows->count / ROWS_FOR_A_NEIGHBOUR, PAPER_NEIGHBOURS);
    if (cleaning->eps > 0 || cleaning->as_paper) {
        speed_radius = power_radius = cleaning->eps > 0 ? cleaning->eps : PAPER_EPS;
        neighbours = PAPER_NEIGHBOURS;
    }
    double *x = memory_array(2 * rows->count, sizeof *x), *y = x + rows->count;
    size_t *members = memory_array(rows->count, sizeof *members), count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        x[count] = rows->speed[i] / speed_radius;
        y[count] = rows->power[i] / power_radius;
        members[count] = i;
        count += sieve->labels[i] == LABEL_NORMAL && rows->power[i] > least_power;
    }
    bool *is_noise = memory_array(count, sizeof *is_noise);
    dbscan_find_noise(x, y, count, cleaning->neighbours ? cleaning->neighbours : neighbours,
                      is_noise);
    memset(sieve->is_sparse, 0, rows->count * sizeof *sieve->is_sparse);
    for (size_t i = 0; i < count; i++)
        sieve->is_sparse[members[i]] = is_noise[i];
    free(is_noise);
    free(members);
    free(x);
}

/* The first survey only gives the turbine's size, by which plateaus and sparse rows are told. */
static bool settle_turbine(struct sieve *sieve, const struct cleaning *cleaning,
                           struct error *error)
{
    if (!prepare_check_rows(sieve->rows.count, "have both wind_speed and power", error))
        return false;
    size_t unlogged = 0;
    for (size_t i = 0; i < sieve->rows.count; i++)
        unlogged += sieve->labels[i] == LABEL_NORMAL;
    if (!prepare_check_rows(unlogged, "lie outside the logged events", error))
        return false;
    spells_label_frozen(&sieve->rows, sieve->labels);
    if (!survey_sound_rows(sieve, error))
        return false;
    spells_label_plateaus(&sieve->rows, &sieve->survey, sieve->labels);
    find_sparse(sieve, cleaning, turbine_no_power(&sieve->survey.turbine));
    if (survey_sound_rows(sieve, error))
        return true;
    memset(sieve->is_sparse, 0, sieve->rows.count * sizeof *sieve->is_sparse);
    return survey_sound_rows(sieve, error);
}

static void label_events(struct sieve *sieve)
{
    for (size_t i = 0; i < sieve->rows.count; i++)
        sieve->labels[i] = events_label(sieve->history, sieve->origins[i]);
}

static void sift_as_paper(struct sieve *sieve, const struct cleaning *cleaning, bool *is_ordinary)
{
    label_events(sieve);
    find_sparse(sieve, cleaning, -INFINITY);
    for (size_t i = 0; i < sieve->rows.count; i++)
        sieve->labels[i] = sieve->is_sparse[i] ? LABEL_NOISE : sieve->labels[i];
    fences_on_power(&sieve->rows, sieve->labels);
    for (size_t i = 0; i < sieve->rows.count; i++)
        is_ordinary[sieve->origins[i]] =
            (sieve->labels[i] == LABEL_IQR || sieve->labels[i] == LABEL_NOISE) &&
            survey_side(&sieve->survey, sieve->rows.speed[i], sieve->rows.power[i]) == 0;
}

/*
 * A sparse row is noise only if the fit cannot explain it, as gales and wakes are sparse too. In
 * the same way, no power is a stop only if the rotor feels wind enough.
 */
static void sift(struct sieve *sieve, bool *is_ordinary)
{
    const struct survey *survey = &sieve->survey;
    const struct wind_rows *rows = &sieve->rows;
    struct training_set set;
    wind_start_set(&set, sieve->history);
    for (size_t i = 0; i < rows->count; i++) {
        double speed = rows->speed[i], power = rows->power[i];
        if (sieve->labels[i] != LABEL_NORMAL)
            continue;
        if (turbine_is_impossible(&survey->turbine, power))
            sieve->labels[i] = LABEL_SENSOR_FAULT;
        else if (sieve->is_sparse[i] && speed < survey->speed[0] - WIND_BIN_WIDTH / 2)
            sieve->labels[i] = LABEL_NOISE; /* there is no curve here to explain it */
        else
            set.is_trimmed[training_set_add(&set, sieve->history, sieve->origins[i], power)] =
                turbine_is_standing(&survey->turbine, speed, power);
    }
    wind_blank_frozen_inputs(&set, sieve->history);
    wakes_trim_far_rows(&set, survey);
    struct fenced *fenced = fences_on_residuals(&set, &survey->turbine), *next = fenced;
    for (size_t i = 0; i < rows->count; i++) {
        if (sieve->labels[i] != LABEL_NORMAL)
            continue;
        struct fenced row = *next++;
        if (turbine_is_standing(&survey->turbine, fmin(rows->speed[i], row.felt_speed),
                                rows->power[i]))
            sieve->labels[i] = LABEL_STOP;
        else if (row.side != FENCE_INSIDE)
            sieve->labels[i] = sieve->is_sparse[i] ? LABEL_NOISE : LABEL_IQR;
        is_ordinary[sieve->origins[i]] = row.side != FENCE_FAR && sieve->labels[i] != LABEL_STOP;
    }
    free(fenced);
    training_set_clear(&set);
}

/* With no survey, the turbine is what the user says, or else a usual one. */
static struct turbine assume_turbine(const struct nameplate *nameplate)
{
    return (struct turbine){
        .rated_power_kw = isnan(nameplate->rated_power_kw) ? 0 : nameplate->rated_power_kw,
        .cut_in_speed =
            isnan(nameplate->cut_in_speed) ? TURBINE_USUAL_CUT_IN : nameplate->cut_in_speed};
}

static void hand_over(const struct sieve *sieve, bool drops_idle, struct cleaned *cleaned)
{
    const struct turbine *turbine = &cleaned->turbine;
    for (size_t i = 0; i < sieve->rows.count; i++) {
        double power = sieve->rows.power[i];
        bool is_calm = sieve->rows.speed[i] < turbine->cut_in_speed;
        enum row_label label = sieve->labels[i];
        if (label == LABEL_EVENT && !is_calm && power <= turbine_no_power(turbine))
            label = LABEL_STOP;
        if (label == LABEL_NORMAL)
            cleaned->is_ordinary[sieve->origins[i]] = true;
        if (label == LABEL_NORMAL && drops_idle && (power < 0 || (power > 0 && is_calm)))
            label = LABEL_IDLE;
        cleaned->labels[sieve->origins[i]] = label;
    }
}

bool wind_clean(const struct history *history, const struct nameplate *nameplate,
                const struct cleaning *cleaning, struct cleaned *cleaned, struct error *error)
{
    cleaned->labels = memory_array(history->count, sizeof *cleaned->labels);
    cleaned->is_ordinary = memory_array(history->count, sizeof *cleaned->is_ordinary);
    struct sieve sieve = {history, nameplate};
    start_sieve(&sieve, cleaned->labels);
    if (history->event_count)
        label_events(&sieve);
    bool has_own_radius = cleaning && !cleaning->as_paper;
    bool surveyed =
        settle_turbine(&sieve, has_own_radius ? cleaning : &(struct cleaning){0}, error);
    cleaned->turbine = surveyed ? sieve.survey.turbine : assume_turbine(nameplate);
    if (!cleaning)
        memset(sieve.labels, 0, sieve.rows.count * sizeof *sieve.labels);
    else if (surveyed && cleaning->as_paper)
        sift_as_paper(&sieve, cleaning, cleaned->is_ordinary);
    else if (surveyed)
        sift(&sieve, cleaned->is_ordinary);
    hand_over(&sieve, cleaning && (cleaning->drops_idle || cleaning->as_paper), cleaned);
    free((double *)sieve.rows.speed);
    free(sieve.origins);
    free(sieve.labels);
    free(sieve.is_sparse);
    return surveyed;
}

void cleaned_clear(struct cleaned *cleaned)
{
    free(cleaned->labels);
    free(cleaned->is_ordinary);
}
