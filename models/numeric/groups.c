#include "models/numeric/groups.h"

#include "base/memory.h"
#include "models/numeric/statistics.h"

static size_t bin_of(double value, double origin, double width, size_t bins)
{
    return (size_t)(long)clamp((value - origin) / width, 0, (double)(long)bins - 1);
}

struct groups groups_make(const double *values, size_t count, double origin, double width,
                          size_t bins)
{
    struct groups groups = {bins, memory_array(bins + 2, sizeof(size_t)),
                            memory_array(count, sizeof(size_t))};
    for (size_t i = 0; i < count; i++)
        groups.start[bin_of(values[i], origin, width, bins) + 2]++;
    for (size_t bin = 2; bin < bins + 2; bin++)
        groups.start[bin] += groups.start[bin - 1];
    /*
     * Filling a bin moves its start up to the next one's, which is why they are counted one
     * along.
     */
    for (size_t i = 0; i < count; i++)
        groups.rows[groups.start[bin_of(values[i], origin, width, bins) + 1]++] = i;
    return groups;
}

void groups_free(struct groups *groups)
{
    free(groups->start);
    free(groups->rows);
}
