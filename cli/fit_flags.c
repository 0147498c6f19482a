#include "cli/fit_flags.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"

static bool read_family(const char *name, struct fit_request *request, struct error *error)
{
    if (!name || strcmp(name, "auto") == 0)
        return true;
    request->family = family_find(name);
    if (request->family && request->family->fit) {
        request->options = options_initial(request->family->options);
        return true;
    }
    char known[256] = "auto";
    for (size_t i = 0; families[i]; i++)
        if (families[i]->fit)
            text_list_add(known, sizeof known, "%s", families[i]->name);
    return error_fail(error, ERROR_USAGE, "unknown family \"%s\"; there are %s", name, known);
}

static bool read_options(const struct arguments *arguments, struct fit_request *request,
                         struct error *error)
{
    for (size_t i = 0; i < arguments->flag_count; i++) {
        if (strcmp(arguments->flags[i].name, "set") != 0)
            continue;
        if (!request->family)
            return error_fail(error, ERROR_USAGE, "--set needs a --family, as auto has no options");
        if (!options_set(&request->options, request->family->options, arguments->flags[i].value,
                         error))
            return false;
    }
    return true;
}

static void list_inputs(unsigned kinds, char *list, size_t size)
{
    list[0] = '\0';
    for (enum input input = 0; input < INPUT_COUNT; input++)
        if (inputs[input].kinds & kinds)
            text_list_add(list, size, "%s", inputs[input].name);
}

static bool read_inputs(const char *text, struct fit_request *request, struct error *error)
{
    struct input_list *list = &request->inputs;
    while (text) {
        struct span name = {text, strcspn(text, ",")};
        enum input input = input_find(span_trim(name));
        if (input == INPUT_NONE) {
            char known[ERROR_MESSAGE_SIZE];
            list_inputs(ANY_KIND, known, sizeof known);
            return error_fail(error, ERROR_USAGE, "\"%.*s\" cannot be an input; there are %s",
                              SPAN_QUOTED(name), known);
        }
        if (!input_list_has(list, input))
            list->item[list->count++] = input;
        text = text[name.length] ? text + name.length + 1 : NULL;
    }
    return !request->family || form_columns(list) <= request->family->max_columns ||
           error_fail(error, ERROR_USAGE, "the %s family takes one input; try tsk or mlp",
                      request->family->name);
}

static bool read_nameplate(const struct arguments *arguments, struct fit_request *request,
                           struct error *error)
{
    struct nameplate *plate = &request->nameplate;
    return arguments_number(arguments, "rated-power", 0.001, 1e7, &plate->rated_power_kw, error) &&
           arguments_number(arguments, "cut-in", 0, 10, &plate->cut_in_speed, error) &&
           arguments_number(arguments, "cut-out", 12, 60, &plate->cut_out_speed, error);
}

bool fit_flags_read(const struct arguments *arguments, struct fit_request *request,
                    struct error *error)
{
    *request = fit_request_initial();
    request->clean = !arguments_get(arguments, "no-clean");
    const char *seed = arguments_get(arguments, "seed");
    if (seed && !number_parse_whole(span_of(seed), 0, INT64_MAX, &request->seed))
        return error_fail(error, ERROR_USAGE, "--seed must be a whole number, not negative");
    return read_family(arguments_get(arguments, "family"), request, error) &&
           read_options(arguments, request, error) &&
           read_inputs(arguments_get(arguments, "inputs"), request, error) &&
           read_nameplate(arguments, request, error);
}

static void print_family(const struct family *family)
{
    command_print_row(family->name, family->summary);
    for (const struct option_row *row = family->options; row && row->key; row++) {
        char term[64], help[256];
        text_format(term, sizeof term, "  --set %s=%s", row->key, row->initial);
        text_format(help, sizeof help, "%s%s%s%s", row->help, row->choices ? ": " : "",
                    row->choices ? row->choices : "",
                    row->choices && row->numbers ? " or a number" : "");
        command_print_row(term, help);
    }
}

void fit_flags_print_help(void)
{
    puts("\nFamilies, with their options' defaults:");
    command_print_row("auto", "The best on held-out blocks of time, with the inputs that help");
    for (size_t i = 0; families[i]; i++)
        if (families[i]->fit)
            print_family(families[i]);
    char wind[ERROR_MESSAGE_SIZE], solar[ERROR_MESSAGE_SIZE];
    list_inputs(KIND_WIND, wind, sizeof wind);
    list_inputs(KIND_SOLAR, solar, sizeof solar);
    printf("\nWind inputs: %s\nSolar inputs: %s\n", wind, solar);
}
