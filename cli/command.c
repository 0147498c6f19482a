#include "cli/command.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "config/settings.h"
#include "proto/table/table_options.h"

enum {
    MAX_FLAGS = 64,
    FIRST_FLAG = 256, /* getopt_long() returns a flag's place plus this */
    TERM_WIDTH = 29,
};

struct flag_list {
    size_t count;
    struct {
        char name[32], help[160];
        const char *value;
    } item[MAX_FLAGS];
};

static void add_flag(struct flag_list *list, const char *name, const char *value, const char *help,
                     const char *initial)
{
    char *copy = list->item[list->count].name;
    text_format(copy, sizeof list->item->name, "%s", name);
    for (char *at = copy; (at = strchr(at, '_'));)
        *at = '-';
    text_format(list->item[list->count].help, sizeof list->item->help, "%s%s%s%s", help,
                initial ? " (default " : "", initial ? initial : "", initial ? ")" : "");
    list->item[list->count++].value = value;
}

static void list_flags(const struct command *command, struct flag_list *list)
{
    list->count = 0;
    for (const struct flag *flag = command->flags; flag->name; flag++)
        add_flag(list, flag->name, flag->value, flag->help, NULL);
    for (size_t i = 0; i < COUNT_OF(command->more_flags); i++)
        for (const struct flag *flag = command->more_flags[i]; flag && flag->name; flag++)
            add_flag(list, flag->name, flag->value, flag->help, NULL);
    for (const struct table_option *row = table_option_rows;
         command->shared == TABLE_FLAGS && row->name; row++)
        if (row->help)
            add_flag(list, row->name, row->value, row->help, NULL);
    for (const struct setting *row = setting_rows; command->shared == SETTING_FLAGS && row->key;
         row++)
        add_flag(list, row->key, setting_placeholder(row), row->help,
                 *row->initial ? row->initial : NULL);
    add_flag(list, "help", NULL, "show this help", NULL);
}

void command_print_row(const char *term, const char *help)
{
    printf("  %-*s  %s\n", TERM_WIDTH, term, help);
}

static void print_help(const struct command *command, const struct flag_list *list)
{
    printf("Usage: solvane %s %s\n\n%s.\n\n", command->name, command->usage, command->summary);
    for (size_t i = 0; i < list->count; i++) {
        char term[64];
        text_format(term, sizeof term, "--%s %s", list->item[i].name,
                    list->item[i].value ? list->item[i].value : "");
        command_print_row(term, list->item[i].help);
    }
    if (command->print_more_help)
        command->print_more_help();
}

/* getopt_long() takes any unique prefix, but one that works today could clash with a later flag. */
static bool is_written_in_full(const char *word, const char *name)
{
    return span_is((struct span){word + 2, strcspn(word + 2, "=")}, name);
}

static bool parse(const struct flag_list *list, int argc, char **argv, struct arguments *arguments,
                  struct error *error)
{
    struct option options[MAX_FLAGS + 1] = {0};
    for (size_t i = 0; i < list->count; i++)
        options[i] = (struct option){list->item[i].name,
                                     list->item[i].value ? required_argument : no_argument, NULL,
                                     FIRST_FLAG + (int)i};
    opterr = 0;
    /* The leading "-" keeps the words in order, so `word` is the one being read. */
    for (int word = optind, found; (found = getopt_long(argc, argv, "-:h", options, NULL)) != -1;
         word = optind) {
        const char *name = found >= FIRST_FLAG ? options[found - FIRST_FLAG].name : "help";
        if (found == 1) {
            arguments->files[arguments->file_count++] = optarg;
        } else if (found == 'h' || (found >= FIRST_FLAG && is_written_in_full(argv[word], name))) {
            arguments->flags[arguments->flag_count].name = name;
            arguments->flags[arguments->flag_count++].value = optarg ? optarg : "true";
        } else {
            return error_fail(error, ERROR_USAGE,
                              found == ':' ? "%s needs a value" : "unknown flag %s", argv[word]);
        }
    }
    while (optind < argc)
        arguments->files[arguments->file_count++] = argv[optind++];
    return true;
}

static bool check_files(const struct command *command, const struct arguments *arguments,
                        struct error *error)
{
    if (command->shared == TABLE_FLAGS)
        return arguments->file_count ||
               error_fail(error, ERROR_USAGE, "name a file to read, or - for standard input");
    size_t wanted = command->operand != NULL;
    if (arguments->file_count < wanted)
        return error_fail(error, ERROR_USAGE, "name %s", command->operand);
    size_t most = wanted + command->more_operands;
    return arguments->file_count <= most ||
           error_fail(error, ERROR_USAGE, "unexpected argument \"%s\"", arguments->files[most]);
}

bool command_run(const struct command *command, int argc, char **argv, struct error *error)
{
    struct flag_list list;
    list_flags(command, &list);
    size_t letters = 0; /* "-hhh" is a flag for each */
    for (int i = 0; i < argc; i++)
        letters += strlen(argv[i]) + 1;
    struct arguments arguments = {
        .flags = memory_array(letters, sizeof *arguments.flags),
        .files = memory_array((size_t)argc, sizeof *arguments.files),
    };
    bool done = parse(&list, argc, argv, &arguments, error);
    if (done && arguments_get(&arguments, "help"))
        print_help(command, &list);
    else
        done = done && check_files(command, &arguments, error) && command->run(&arguments, error);
    free(arguments.flags);
    free(arguments.files);
    return done;
}

const char *arguments_get(const struct arguments *arguments, const char *name)
{
    for (size_t i = arguments->flag_count; i-- > 0;)
        if (strcmp(arguments->flags[i].name, name) == 0)
            return arguments->flags[i].value;
    return NULL;
}

bool arguments_number(const struct arguments *arguments, const char *name, double low, double high,
                      double *value, struct error *error)
{
    const char *text = arguments_get(arguments, name);
    return !text || number_read(name, text, low, high, value, error) || arguments_refuse(error);
}

bool arguments_refuse(struct error *error)
{
    error_prefix(error, "--");
    return false;
}
