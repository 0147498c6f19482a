#include "models/wind/auto.h"

#include "base/memory.h"
#include "models/numeric/statistics.h"

/* An input must cut the held-out error by this share, or the gain may be luck. */
static const double LEAST_GAIN = 0.003;

/* A history is short below the first, in years, and less so up to the second. */
static const double SHORT_HISTORY = 0.25, LONG_HISTORY = 0.75, GAIN_OVER_DRIFT = 1.5;

static const double DAYS_IN_YEAR = 365.25, MOST_SMOOTHING = 10;

struct chooser {
    const struct training_set *set;
    const struct fit_request *request;
    const struct trial *curve; /* on speed alone */
    double rows_in_day, years;
    size_t trials_run, most_trials;
};

/* The curve on speed and one other input. */
struct single {
    struct trial trial;
    double gain;
    enum input input;
    bool is_trusted;
};

static bool run(struct chooser *chooser, const struct recipe *recipe, struct trial *trial,
                struct error *error)
{
    bool ran = trial_run(trial, chooser->set, recipe, error);
    if (!ran)
        trial_clear(trial);
    progress_set(chooser->request->progress,
                 (double)++chooser->trials_run / (double)(chooser->most_trials + 1));
    return ran;
}

static bool try_inputs(struct chooser *chooser, struct input_list list, enum input added,
                       struct trial *trial, struct error *error)
{
    list.item[list.count++] = added;
    struct recipe recipe = recipe_of(&family_spline, list, chooser->request->seed);
    recipe_set(&recipe, "smoothing=%g", clamp(1 / chooser->years, 1, MOST_SMOOTHING));
    return run(chooser, &recipe, trial, error);
}

static bool try_curve(struct chooser *chooser, struct trial *curve, struct error *error)
{
    struct input_list speed = {1, {INPUT_WIND_SPEED}};
    struct recipe smooth = recipe_of(&family_spline, speed, chooser->request->seed);
    struct recipe binned = recipe_of(&family_bins, speed, chooser->request->seed);
    if (!run(chooser, &smooth, curve, error))
        return false;
    struct trial rival;
    if (run(chooser, &binned, &rival, error) && trial_gain(&rival, curve, chooser->set) > 0) {
        trial_clear(curve);
        *curve = rival;
    } else {
        trial_clear(&rival);
    }
    return true;
}

/* The share of the held-out error that would go if each day's mean error were known. */
static double daily_drift(const struct trial *trial, size_t rows_in_day)
{
    double total = 0, explained = 0;
    for (size_t first = 0; first + rows_in_day <= trial->count; first += rows_in_day) {
        double sum = 0;
        for (const uint32_t *row = trial->rows + first; row < trial->rows + first + rows_in_day;
             row++) {
            sum += trial->residuals[*row];
            total += trial->residuals[*row] * trial->residuals[*row];
        }
        explained += sum * sum / (double)rows_in_day;
    }
    return total > 0 ? 1 - sqrt(fmax(1 - explained / total, 0)) : 0;
}

/*
 * Within one season, direction or turbulence can stand in for weather that the file does not show,
 * and then mislead in the next season. Held-out blocks cannot see that. So on a short history they
 * must explain more than the drift that they leave. A line in the air's density has physics behind
 * it.
 */
static bool is_trusted(const struct chooser *chooser, const struct trial *trial)
{
    bool is_straight = true;
    for (size_t i = 1; i < trial->recipe.inputs.count; i++)
        is_straight &= effect_is_straight(inputs[trial->recipe.inputs.item[i]].effect);
    double shortness =
        clamp((LONG_HISTORY - chooser->years) / (LONG_HISTORY - SHORT_HISTORY), 0, 1);
    double doubt = is_straight ? 0
                               : GAIN_OVER_DRIFT * shortness *
                                     daily_drift(trial, (size_t)fmax(chooser->rows_in_day, 2));
    return trial_gain(trial, chooser->curve, chooser->set) > LEAST_GAIN + doubt;
}

static int by_merit(const void *left, const void *right)
{
    const struct single *a = left, *b = right;
    if (a->is_trusted != b->is_trusted)
        return a->is_trusted ? -1 : 1;
    return (a->gain < b->gain) - (a->gain > b->gain);
}

/*
 * Adds the inputs in turn, best first. Each step of that chain is a form, as is each of its inputs
 * alone, so a reading that lacks one input keeps the good of the others.
 */
static bool build_chain(struct chooser *chooser, struct single *singles, size_t count,
                        struct trials *trials, struct error *error)
{
    bool takes_all = chooser->request->inputs.count, sound = true;
    struct trials chain = {0}, alone = {0};
    if (count && (takes_all || singles[0].is_trusted)) {
        chain.item[chain.count++] = singles[0].trial;
        singles[0].trial = (struct trial){0};
    }
    for (size_t i = 1; sound && chain.count && i < count; i++) {
        struct trial *last = &chain.item[chain.count - 1], *next = last + 1;
        bool ran = try_inputs(chooser, last->recipe.inputs, singles[i].input, next, error);
        sound = ran || !takes_all;
        bool helps =
            ran && trial_gain(next, last, chooser->set) > LEAST_GAIN && is_trusted(chooser, next);
        if (!ran || !(takes_all || helps)) {
            trial_clear(next);
            continue;
        }
        chain.count++;
        if (singles[i].is_trusted) {
            alone.item[alone.count++] = singles[i].trial;
            singles[i].trial = (struct trial){0};
        }
    }
    while (alone.count)
        trials->item[trials->count++] = alone.item[--alone.count];
    for (size_t i = 0; i < chain.count; i++)
        trials->item[trials->count++] = chain.item[i];
    return sound;
}

bool wind_auto(struct trials *trials, const struct training_set *set,
               const struct input_list *offered, const struct fit_request *request,
               struct error *error)
{
    struct trial *curve = &trials->item[0];
    double rows_in_day =
        SECONDS_IN_DAY / (set->model->period > 0 ? set->model->period : SCADA_PERIOD);
    struct chooser chooser = {set,
                              request,
                              curve,
                              rows_in_day,
                              (double)set->inputs.rows / rows_in_day / DAYS_IN_YEAR,
                              .most_trials = 2 * offered->count};
    if (!try_curve(&chooser, curve, error))
        return false;
    trials->count = 1;
    struct single singles[INPUT_COUNT];
    size_t count = 0;
    bool sound = true;
    for (size_t i = 1; sound && i < offered->count; i++) {
        struct single *single = &singles[count];
        single->input = offered->item[i];
        if (!try_inputs(&chooser, curve->recipe.inputs, single->input, &single->trial, error)) {
            sound = !request->inputs.count;
            continue;
        }
        single->gain = trial_gain(&single->trial, curve, set);
        single->is_trusted = is_trusted(&chooser, &single->trial);
        count++;
    }
    qsort(singles, count, sizeof *singles, by_merit);
    sound = sound && build_chain(&chooser, singles, count, trials, error);
    for (size_t i = 0; i < count; i++)
        trial_clear(&singles[i].trial);
    return sound;
}
