#include "cli/family_flags.h"

#include <stdio.h>

#include "cli/command.h"
#include "proto/fit_options.h"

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
    fit_options_list_inputs(KIND_WIND, wind, sizeof wind);
    fit_options_list_inputs(KIND_SOLAR, solar, sizeof solar);
    printf("\nWind inputs: %s\nSolar inputs: %s\n", wind, solar);
}
