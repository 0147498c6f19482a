/* The units that a table may give a field in. */
#pragma once

#include "models/field.h"

/* value in the field's own unit = value in this one * scale + offset */
struct unit {
    const char *of; /* the field's own unit, as the table of fields gives it */
    const char *name;
    const char *spellings; /* without spaces or underscores, in any case */
    double scale, offset;
    bool is_percent_of_rated; /* then only the turbine can give the scale */
    bool is_total;            /* over the row's period, by whose seconds it is then divided */
    bool must_be_stated;      /* by the user, not by a file */
};

/* NULL if the text is no unit of this field. Empty text is the field's own unit. */
const struct unit *unit_find(enum field field, struct span text);

/* The same for the user's own word. */
const struct unit *unit_find_stated(enum field field, struct span text);

/* Adds those to a list. */
void unit_list(enum field field, char *out, size_t size);

/* Whether it is a unit of any measurement, or with `of_period` of time. */
bool unit_is_known(struct span text, bool of_period);
