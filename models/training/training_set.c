#include "models/training/training_set.h"

#include "base/memory.h"

static const double MOST_MISSING = 0.5;

void training_set_start(struct training_set *set, enum kind kind, const struct history *history)
{
    *set = (struct training_set){
        .target = memory_array(history->count, sizeof(double)),
        .times = memory_array(history->count, sizeof(double)),
        .is_trimmed = memory_array(history->count, sizeof(bool)),
    };
    for (enum input input = 0; input < INPUT_COUNT; input++)
        if ((inputs[input].kinds & kind) &&
            (inputs[input].field == FIELD_NONE || history_has_input(history, input)))
            set->inputs.column[input] = memory_array(history->count, sizeof(double));
}

size_t training_set_add(struct training_set *set, const struct history *history, size_t row,
                        double target)
{
    size_t added = set->inputs.rows++;
    set->target[added] = target;
    double period = history_value(history, row, FIELD_PERIOD);
    set->times[added] = history_value(history, row, FIELD_TIME) - (isnan(period) ? 0 : period / 2);
    for (enum input input = 0; input < INPUT_COUNT; input++)
        if (set->inputs.column[input] && inputs[input].field != FIELD_NONE)
            set->inputs.column[input][added] = history_input(history, row, input);
    return added;
}

static double *append_column(double *column, size_t rows, const double *other, size_t others,
                             const bool *is_taken)
{
    if (!column && !other)
        return NULL;
    double *longer = memory_resize(column, rows + others, sizeof *longer);
    for (size_t row = 0; !column && row < rows; row++)
        longer[row] = NAN;
    for (size_t row = 0; row < others; row++)
        if (!is_taken || is_taken[row])
            longer[rows++] = other ? other[row] : NAN;
    return longer;
}

void training_set_append(struct training_set *set, const struct training_set *other,
                         const bool *is_taken)
{
    size_t rows = set->inputs.rows, others = other->inputs.rows;
    struct training_set both = *other;
    for (enum input input = 0; input < INPUT_COUNT; input++) {
        const double *added = other->inputs.column[input];
        both.inputs.column[input] =
            append_column(set->inputs.column[input], rows, added, others, is_taken);
        if (added && added == other->scale)
            both.scale = both.inputs.column[input];
    }
    both.target = append_column(set->target, rows, other->target, others, is_taken);
    both.times = append_column(set->times, rows, other->times, others, is_taken);
    both.is_trimmed = memory_resize(set->is_trimmed, rows + others, sizeof(bool));
    for (size_t row = 0; row < others; row++)
        if (!is_taken || is_taken[row])
            both.is_trimmed[rows++] = other->is_trimmed[row];
    both.inputs.rows = rows;
    both.model = set->model ? set->model : other->model;
    *set = both;
}

bool training_set_mostly_has(const struct training_set *set, enum input input)
{
    const double *column = set->inputs.column[input];
    size_t missing = 0;
    for (size_t row = 0; column && row < set->inputs.rows; row++)
        missing += isnan(column[row]) != 0;
    return column && (double)missing <= MOST_MISSING * (double)set->inputs.rows;
}

struct input_list training_set_usual_inputs(const struct training_set *set, enum kind kind)
{
    struct input_list list = {1, {input_main(kind)}};
    for (enum input input = 0; input < INPUT_COUNT; input++)
        if (input != list.item[0] && (inputs[input].automatic_for & kind) &&
            training_set_mostly_has(set, input))
            list.item[list.count++] = input;
    return list;
}

uint32_t *training_set_rows(const struct training_set *set, const struct input_list *list,
                            size_t *count)
{
    uint32_t *rows = memory_array(set->inputs.rows, sizeof *rows);
    *count = 0;
    for (uint32_t row = 0; row < set->inputs.rows; row++)
        if (input_list_is_met(list, &set->inputs, row))
            rows[(*count)++] = row;
    return rows;
}

void training_set_clear(struct training_set *set)
{
    for (enum input input = 0; input < INPUT_COUNT; input++)
        free(set->inputs.column[input]);
    free(set->target);
    free(set->times);
    free(set->is_trimmed);
    *set = (struct training_set){0};
}
