#include "base/memory.h"
#include "models/numeric/kernels.h"
#include "models/simulation/plant.h"
#include "models/training/fit.h"
#include "proto/model/model_dir.h"
#include "proto/model/model_json.h"
#include "tests/unit/unit.h"

static struct error error;

static struct model *train(const struct family *family)
{
    kernels_start();
    struct history history = {.asset = "T"};
    simulation_turbine(&history, 2000, 1.7e9, 10, 1);
    struct fit_request request = fit_request_initial();
    request.family = family;
    request.options = options_initial(family->options);
    if (family->max_columns > 1)
        request.inputs = (struct input_list){2, {INPUT_WIND_SPEED, INPUT_WIND_DIRECTION}};
    struct model *model = fit_model(&history, &request, &(struct fit_notes){0}, &error);
    ck_assert_msg(model, "%s", error.message);
    history_clear(&history);
    return model;
}

static struct model *reload(const json_t *json)
{
    char *text = json_dumps(json, 0);
    struct model *model = model_parse(span_of(text), "T", 1, &error);
    free(text);
    return model;
}

static struct estimates estimate(const struct model *model)
{
    double speeds[] = {2, 7.3, 9.1, 30}, directions[] = {10, NAN, 250, -90};
    struct input_columns columns = {
        4, {[INPUT_WIND_SPEED] = speeds, [INPUT_WIND_DIRECTION] = directions}};
    struct estimates estimates;
    model_estimate(model, &columns, &estimates);
    return estimates;
}

TEST(a_saved_model_predicts_exactly_as_it_did)
{
    for (size_t i = 0; families[i]; i++) {
        if (!families[i]->fit)
            continue;
        struct model *model = train(families[i]);
        json_t *json = model_to_json(model);
        struct model *loaded = reload(json);
        ck_assert_msg(loaded, "%s", error.message);
        struct estimates before = estimate(model), after = estimate(loaded);
        for (size_t row = 0; row < 4; row++)
            ck_assert(before.value[row] == after.value[row] &&
                      before.below[row] == after.below[row]);
        json_t *again = model_to_json(loaded);
        ck_assert(json_equal(json, again));
        json_decref(again);
        json_decref(json);
        model_unref(loaded);
        model_unref(model);
    }
}

static void require_refused(const json_t *whole, const char *what)
{
    struct model *model = reload(whole);
    ck_assert_msg(!model, "a model with a bad \"%s\" was loaded", what);
}

/* Spoils each member in turn. NOLINTNEXTLINE(misc-no-recursion) */
static void spoil_members(const json_t *whole, json_t *object)
{
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value)
    {
        json_incref(value);
        json_object_set_new(object, key,
                            json_is_string(value) ? json_integer(1) : json_string("x"));
        require_refused(whole, key);
        if (json_is_array(value) && json_is_number(json_array_get(value, 0))) {
            json_t *shorter = json_copy(value);
            json_array_remove(shorter, 0);
            json_object_set_new(object, key, shorter);
            if (strcmp(key, "coefficients") != 0) /* a polynomial of any degree is valid */
                require_refused(whole, key);
        }
        json_object_set_new(object, key, value);
        spoil_members(whole, json_is_array(value) ? json_array_get(value, 0) : value);
    }
}

TEST(a_model_file_is_checked_in_full)
{
    for (size_t i = 0; families[i]; i++) {
        if (!families[i]->fit)
            continue;
        struct model *model = train(families[i]);
        json_t *json = model_to_json(model);
        spoil_members(json, json);
        json_object_set_new(json, "format", json_integer(2));
        require_refused(json, "format");
        REQUIRE_CONTAINS(error.message, "format 2");
        json_decref(json);
        model_unref(model);
    }
}

TEST(a_solar_model_with_a_base_and_a_ring_is_checked_in_full)
{
    kernels_start();
    struct history history = {.asset = "S"};
    simulation_station(&history, (struct site){-23, -48}, 1.7e9, 14, 1);
    struct fit_request request = fit_request_initial();
    request.ring.correction = RING_ISOTROPIC;
    struct model *prior = fit_model(&history, &request, &(struct fit_notes){0}, &error);
    request.prior = prior;
    struct model *model = fit_model(&history, &request, &(struct fit_notes){0}, &error);
    ck_assert_msg(model, "%s", error.message);
    model_unref(prior);
    json_t *json = model_to_json(model);
    struct model *loaded = reload(json);
    ck_assert(loaded && loaded->forms->base && loaded->ring.correction == RING_ISOTROPIC);
    json_t *again = model_to_json(loaded);
    ck_assert(json_equal(json, again));
    spoil_members(json, json);
    json_decref(again);
    json_decref(json);
    model_unref(loaded);
    model_unref(model);
    history_clear(&history);
}

TEST(an_asset_is_never_used_as_a_path)
{
    char name[MAX_MODEL_NAME_BYTES + 1], other[MAX_MODEL_NAME_BYTES + 1];
    model_name_for_asset("WTG-01.a", name);
    ck_assert_str_eq(name, "WTG-01.a");
    static const char *const awkward[] = {"../etc", "..", "erbs", "general", "风机", "a b", "-rf"};
    for (size_t i = 0; i < COUNT_OF(awkward); i++) {
        model_name_for_asset(awkward[i], name);
        ck_assert_msg(model_name_is_valid(name) && strcmp(name, awkward[i]) != 0, "%s", name);
    }
    model_name_for_asset("a b", name);
    model_name_for_asset("a/b", other);
    ck_assert_str_ne(name, other);
}
