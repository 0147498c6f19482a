#include "cli/family_flags.h"

#include <stdio.h>

#include "cli/history_flags.h"

bool family_flags_find(struct span name, const struct family **family, struct error *error)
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

static void print_family(const struct family *family)
{
    command_print_row(family->name, family->summary);
    for (const struct option_row *row = family->options; row && row->key; row++) {
        char term[64], help[256];
        text_format(term, sizeof term, "  %s=%s", row->key, row->initial);
        text_format(help, sizeof help, "%s%s%s%s", row->help, row->choices ? ": " : "",
                    row->choices ? row->choices : "",
                    row->choices && row->numbers ? " or a number" : "");
        command_print_row(term, help);
    }
}

void family_flags_print_help(void)
{
    puts("\nFamilies, with the defaults of their --set options:");
    command_print_row("auto", "The best on held-out blocks of time, with the inputs that help");
    for (size_t i = 0; families[i]; i++)
        if (families[i]->fit)
            print_family(families[i]);
    char wind[ERROR_MESSAGE_SIZE], solar[ERROR_MESSAGE_SIZE];
    history_flags_list_inputs(KIND_WIND, wind, sizeof wind);
    history_flags_list_inputs(KIND_SOLAR, solar, sizeof solar);
    printf("\nWind inputs: %s\nSolar inputs: %s\n", wind, solar);
}
