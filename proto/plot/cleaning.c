#include "proto/plot/cleaning.h"

#include "models/training/labels.h"
#include "proto/plot/scatter.h"

enum {
    MOST_KEPT = 5000,
    MOST_REMOVED = 2500, /* for each reason */
};

_Static_assert((int)LABEL_COUNT <= SCATTER_MOST_GROUPS, "each label is a group");

json_t *cleaning_describe(const struct history *history, const enum row_label *labels)
{
    bool is_station = labels_is_station(history);
    enum field x = is_station ? FIELD_GHI : FIELD_WIND_SPEED,
               y = is_station ? FIELD_DHI : FIELD_POWER;
    struct scatter scatter = {{{fields[x].name.data, 2}, {fields[y].name.data, 1}}};
    for (size_t row = 0; row < history->count; row++)
        scatter_add(&scatter, row_label_names[labels[row]],
                    labels[row] == LABEL_NORMAL ? MOST_KEPT : MOST_REMOVED,
                    (double[]){history_value(history, row, x), history_value(history, row, y)});
    return json_pack("{ss ss so}", "asset", history->asset, "kind",
                     kind_name(is_station ? KIND_SOLAR : KIND_WIND), "labels",
                     scatter_finish(&scatter));
}
