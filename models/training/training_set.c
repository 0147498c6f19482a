#include "models/training/training_set.h"

#include "base/memory.h"

void training_set_start(struct training_set *set, const struct model *model,
                        const struct history *history)
{
    *set = (struct training_set){.model = model};
    set->target = memory_array(history->count, sizeof(double));
    for (enum input input = 0; input < INPUT_COUNT; input++) {
        enum field field = inputs[input].field;
        if ((inputs[input].kinds & model->kind) && (field == FIELD_NONE || history->column[field]))
            set->inputs.column[input] = memory_array(history->count, sizeof(double));
    }
}

size_t training_set_add(struct training_set *set, const struct history *history, size_t row,
                        double target)
{
    size_t added = set->inputs.rows++;
    set->target[added] = target;
    for (enum input input = 0; input < INPUT_COUNT; input++)
        if (set->inputs.column[input] && inputs[input].field != FIELD_NONE)
            set->inputs.column[input][added] = history_value(history, row, inputs[input].field);
    return added;
}

void training_set_clear(struct training_set *set)
{
    for (enum input input = 0; input < INPUT_COUNT; input++)
        free(set->inputs.column[input]);
    free(set->target);
    *set = (struct training_set){0};
}
