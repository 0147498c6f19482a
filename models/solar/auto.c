#include "models/solar/auto.h"

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/solar/sky.h"
#include "models/training/prepare.h"

/*
 * The model is the mean of several small networks. From less history than this they would meet
 * other seasons badly, so they only learn a part of what the request's prior model misses.
 */
static const double LONG_HISTORY = 270.0 * SECONDS_IN_DAY, LONG_DAYLIGHT = 1500.0 * 3600;
static const double DECAY = 1, CAUTIOUS_DECAY = 30, CAUTION = 0.5;
static const double SHORT_WIDENING = 0.1; /* of the band, for the seasons not seen */

/* The share by which each must cut the held-out error, as blocks of one season flatter both. */
static const double SHORT_INPUT_GAIN = 0.01, BOLD_GAIN = 0.2;

enum {
    UNITS = 8,
    MEMBERS_IN_TRIAL = 2,
    MEMBERS = 8,
    MOST_ROWS = 10000,
    GROUPS = 2, /* of measurements, besides the global irradiance */
};

struct chooser {
    const struct training_set *set;
    const struct fit_request *request;
    const struct model *prior; /* NULL if the history can stand alone */
    bool is_short;
    struct input_list groups[GROUPS];
    double trials_run;
};

static bool is_short(const struct training_set *set)
{
    double first, last, period = set->model->period;
    statistics_range(set->times, set->inputs.rows, &first, &last);
    return last - first < LONG_HISTORY ||
           (period > 0 && (double)set->inputs.rows * period < LONG_DAYLIGHT);
}

static const struct form *find_base(const struct model *prior, const struct input_list *list)
{
    for (size_t i = 0; prior && i < prior->form_count; i++)
        if (!prior->forms[i].base && input_list_contains(list, &prior->forms[i].inputs))
            return &prior->forms[i];
    return NULL;
}

static bool try_inputs(struct chooser *chooser, struct input_list list, const struct model *prior,
                       struct trial *trial, struct error *error)
{
    const double usual_trials = 6;
    struct recipe recipe = recipe_of(&family_mlp, list, chooser->request->seed);
    recipe.base = find_base(prior, &list);
    recipe.caution = CAUTION;
    recipe.most_rows = MOST_ROWS;
    recipe_set(&recipe, "hidden=%d", UNITS);
    recipe_set(&recipe, "members=%d", MEMBERS_IN_TRIAL);
    recipe_set(&recipe, "decay=%g", recipe.base ? CAUTIOUS_DECAY : DECAY);
    recipe_set(&recipe, "restarts=1");
    recipe_set(&recipe, "weighted=yes");
    bool ran = trial_run(trial, chooser->set, &recipe, error);
    recipe_set(&trial->recipe, "members=%d", MEMBERS);
    trial->widening = chooser->is_short ? SHORT_WIDENING : 0;
    progress_set(chooser->request->progress, fmin(++chooser->trials_run / usual_trials, 0.9));
    return ran;
}

/* A station that is plainly unlike the prior does better without it. */
static bool drops_prior(struct chooser *chooser, struct trial *trial)
{
    struct trial bold;
    struct error error;
    bool helps = try_inputs(chooser, trial->recipe.inputs, NULL, &bold, &error) &&
                 trial_gain(&bold, trial, chooser->set) > BOLD_GAIN;
    trial_clear(helps ? trial : &bold);
    if (helps)
        *trial = bold;
    return helps;
}

/* Adds a trial of the inputs, and one more for each group of measurements that then helps. */
static bool add_chain(struct chooser *chooser, struct input_list list, struct trials *trials,
                      struct error *error)
{
    struct trial *first = &trials->item[trials->count++];
    if (!try_inputs(chooser, list, chooser->prior, first, error))
        return false;
    const struct model *prior =
        first->recipe.base && !drops_prior(chooser, first) ? chooser->prior : NULL;
    double least_gain = chooser->is_short ? SHORT_INPUT_GAIN : 0;
    bool are_named = chooser->request->inputs.count > 0;
    for (const struct input_list *group = chooser->groups; group < chooser->groups + GROUPS;
         group++) {
        if (!group->count)
            continue;
        struct trial *trial = &trials->item[trials->count];
        bool ran = try_inputs(chooser, input_list_join(&trial[-1].recipe.inputs, group), prior,
                              trial, error);
        if (ran && (are_named || trial_gain(trial, trial - 1, chooser->set) > least_gain))
            trials->count++;
        else
            trial_clear(trial);
        if (!ran && are_named)
            return false;
    }
    return true;
}

bool solar_auto(struct trials *trials, const struct training_set *set, const struct input_list *all,
                const struct fit_request *request, struct error *error)
{
    struct chooser chooser = {set, request, .is_short = is_short(set)};
    bool is_daily = set->model->period > SKY_LONGEST_HOURLY;
    chooser.prior = chooser.is_short && !is_daily ? request->prior : NULL;
    /* Longwave has an instrument of its own, and so is often missing when the weather is not. */
    struct input_list measured = input_list_from(all, SOURCE_SENSOR);
    for (size_t i = 0; i < measured.count; i++) {
        struct input_list *group = &chooser.groups[measured.item[i] == INPUT_LONGWAVE];
        group->item[group->count++] = measured.item[i];
    }
    /* It shows cloud only when set against the air's temperature. */
    if (chooser.groups[1].count && input_list_has(&measured, INPUT_AIR_TEMPERATURE))
        chooser.groups[1].item[chooser.groups[1].count++] = INPUT_AIR_TEMPERATURE;
    struct input_list sure = input_list_from(all, SOURCE_SUN),
                      past = input_list_from(all, SOURCE_PAST);
    /* A day's solar time only shows where its logger puts midnight. */
    for (size_t i = 0; is_daily && !request->inputs.count && i < sure.count; i++)
        sure.item[i] = sure.item[i] == INPUT_SOLAR_TIME ? INPUT_DECLINATION : sure.item[i];
    /* It tells stations apart, so at one station it is only worth having for the prior's sake. */
    if (chooser.prior && past.count && !request->inputs.count)
        past.item[past.count++] = INPUT_CLEAR_LEVEL;
    size_t with_past;
    free(training_set_rows(set, &past, &with_past));
    if (!request->inputs.count && !prepare_check_rows(with_past, "follow others", error))
        past.count = 0;
    return add_chain(&chooser, sure, trials, error) &&
           (!past.count || add_chain(&chooser, input_list_join(&sure, &past), trials, error));
}
