#include "proto/fit_options.h"

#include <string.h>

#include "base/number.h"

const char *const fit_option_names[] = {"seed",   "inputs",  "average", "rated-power",
                                        "cut-in", "cut-out", NULL};

void fit_options_list_inputs(unsigned kinds, char *list, size_t size)
{
    list[0] = '\0';
    for (enum input input = 0; input < INPUT_COUNT; input++)
        if (inputs[input].kinds & kinds)
            text_list_add(list, size, "%s", inputs[input].name);
}

static bool read_inputs(const char *text, struct input_list *list, struct error *error)
{
    while (text) {
        struct span name = {text, strcspn(text, ",")};
        enum input input = input_find(span_trim(name));
        if (input == INPUT_NONE) {
            char known[ERROR_MESSAGE_SIZE];
            fit_options_list_inputs(ANY_KIND, known, sizeof known);
            return error_fail(error, ERROR_USAGE,
                              "inputs: \"%.*s\" cannot be an input; there are %s",
                              SPAN_QUOTED(name), known);
        }
        if (!input_list_has(list, input))
            list->item[list->count++] = input;
        text = text[name.length] ? text + name.length + 1 : NULL;
    }
    return true;
}

bool fit_options_set(struct fit_request *request, const char *name, const char *text,
                     struct error *error)
{
    struct nameplate *plate = &request->nameplate;
    if (strcmp(name, "seed") == 0)
        return number_read_whole(name, text, 0, INT64_MAX, &request->seed, error);
    if (strcmp(name, "inputs") == 0)
        return read_inputs(text, &request->inputs, error);
    if (strcmp(name, "rated-power") == 0)
        return number_read(name, text, 0.001, 1e7, &plate->rated_power_kw, error);
    if (strcmp(name, "cut-in") == 0)
        return number_read(name, text, 0, 10, &plate->cut_in_speed, error);
    if (strcmp(name, "cut-out") == 0)
        return number_read(name, text, 12, 60, &plate->cut_out_speed, error);
    uint64_t seconds = 0;
    bool sound = number_read_whole(name, text, 1, SECONDS_IN_DAY, &seconds, error);
    request->average = (double)seconds;
    return sound;
}

bool fit_options_find_family(struct span name, const struct family **family, struct error *error)
{
    *family = NULL;
    char known[256] = "auto";
    for (size_t i = 0; families[i]; i++) {
        if (!families[i]->fit)
            continue;
        *family = span_is(name, families[i]->name) ? families[i] : *family;
        text_list_add(known, sizeof known, "%s", families[i]->name);
    }
    return *family || span_is(name, "auto") ||
           error_fail(error, ERROR_USAGE, "unknown family \"%.*s\"; there are %s",
                      SPAN_QUOTED(name), known);
}

bool fit_options_check(const struct fit_request *request, struct error *error)
{
    const struct family *family = request->family;
    return !family || form_columns(family, &request->inputs) <= family->max_columns ||
           error_fail(error, ERROR_USAGE,
                      "the %s family takes one input, and for wind air_density; try mlp",
                      family->name);
}
