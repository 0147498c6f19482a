#include "models/families/options.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

static int find_choice(const char *choices, const char *text)
{
    for (int place = 0; choices && *choices; place++) {
        struct span choice = {choices, strcspn(choices, "|")};
        if (span_is(choice, text))
            return place;
        choices += choice.length + (choices[choice.length] == '|');
    }
    return -1;
}

static bool parse_value(const struct option_row *row, const char *text, struct option_value *value)
{
    *value = (struct option_value){.choice = find_choice(row->choices, text)};
    if (value->choice >= 0)
        return true;
    while (value->count < row->numbers) {
        struct span item = {text, strcspn(text, ",")};
        double number;
        if (!number_parse(item, &number) || number < row->low || number > row->high ||
            (row->whole && number != floor(number)))
            return false;
        value->numbers[value->count++] = number;
        if (!text[item.length])
            return true;
        text += item.length + 1;
    }
    return false;
}

static bool refuse_value(const struct option_row *row, const char *text, struct error *error)
{
    char numbers[128] = "";
    const char *whole = row->whole ? "whole " : "";
    if (row->numbers == 1)
        text_format(numbers, sizeof numbers, "a %snumber from %g to %g", whole, row->low,
                    row->high);
    else if (row->numbers)
        text_format(numbers, sizeof numbers, "up to %zu %snumbers from %g to %g, with commas",
                    row->numbers, whole, row->low, row->high);
    return error_fail(error, ERROR_USAGE, "%s cannot be \"%s\"; it takes %s%s%s", row->key, text,
                      row->choices ? row->choices : "", row->choices && row->numbers ? " or " : "",
                      numbers);
}

struct options options_initial(const struct option_row *table)
{
    struct options options = {0};
    for (size_t i = 0; table && table[i].key; i++)
        parse_value(&table[i], table[i].initial, &options.value[i]);
    return options;
}

bool options_set(struct options *options, const struct option_row *table, const char *assignment,
                 struct error *error)
{
    struct span key = {assignment, strcspn(assignment, "=")};
    if (!assignment[key.length])
        return error_fail(error, ERROR_USAGE, "\"%s\" is not KEY=VALUE", assignment);
    const char *text = assignment + key.length + 1;
    char known[128] = "";
    for (size_t i = 0; table && table[i].key; i++) {
        if (span_is(key, table[i].key))
            return parse_value(&table[i], text, &options->value[i]) ||
                   refuse_value(&table[i], text, error);
        text_list_add(known, sizeof known, "%s", table[i].key);
    }
    return error_fail(error, ERROR_USAGE, "this family has no option \"%.*s\"; it has %s",
                      SPAN_QUOTED(key), known);
}
