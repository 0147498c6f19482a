#include "proto/plot/scatter.h"

#include <string.h>

#include "base/memory.h"
#include "proto/json/document.h"

static struct scatter_group *find_group(struct scatter *scatter, const char *name, size_t most)
{
    for (size_t i = 0; i < scatter->group_count; i++)
        if (scatter->group[i].name == name)
            return &scatter->group[i];
    struct scatter_group *group = &scatter->group[scatter->group_count++];
    *group = (struct scatter_group){name, .stride = 1};
    group->points = memory_resize(NULL, most, sizeof *group->points);
    return group;
}

void scatter_add(struct scatter *scatter, const char *name, size_t most, const double *point)
{
    struct scatter_group *group = find_group(scatter, name, most);
    size_t place = group->seen++;
    if (place % group->stride == 0 && group->kept == most) {
        group->kept = (most + 1) / 2;
        group->stride *= 2;
        for (size_t i = 1; i < group->kept; i++)
            memcpy(group->points[i], group->points[2 * i], sizeof *group->points);
    }
    if (place % group->stride)
        return;
    for (size_t i = 0; scatter->column[i].name; i++)
        group->points[group->kept][i] = point[i];
    group->kept++;
}

json_t *scatter_finish(struct scatter *scatter)
{
    json_t *groups = json_object();
    for (struct scatter_group *group = scatter->group;
         group < scatter->group + scatter->group_count; group++) {
        json_t *json = json_pack("{sI}", "count", (json_int_t)group->seen);
        for (size_t i = 0; scatter->column[i].name; i++) {
            json_t *values = json_array();
            for (size_t row = 0; row < group->kept; row++)
                json_array_append_new(
                    values, document_rounded(group->points[row][i], scatter->column[i].decimals));
            json_object_set_new(json, scatter->column[i].name, values);
        }
        json_object_set_new(groups, group->name, json);
        free(group->points);
    }
    scatter->group_count = 0;
    return groups;
}
