/* One sample of a turbine, as its faults' judges hand it on from the highest rank to the lowest. */
#pragma once

#include "models/judge/faults.h"
#include "models/model.h"

struct scene {
    struct watch *watch;
    struct sample *sample;
    const struct turbine *turbine;
    double speed, power, expected, rated;
    enum cause owner; /* the fault that has the sample so far */
    bool is_doubtful; /* it may yet turn out to be another fault's */
};

void follow_cap(struct scene *scene);

/* Both the shortfall and the excess. */
void follow_drifts(struct scene *scene);
