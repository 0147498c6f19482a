/* How surely a title names a field, or a part of a time. */
#pragma once

#include "proto/table/title.h"

/* What a column may hold: a field, or one of these, which make up the time with its column. */
enum {
    COLUMN_DATE = FIELD_COUNT,
    COLUMN_YEAR,
    COLUMN_MONTH,
    COLUMN_DAY,
    COLUMN_DAY_OF_YEAR,
    COLUMN_MINUTE,
    COLUMN_SECOND,
    COLUMN_MERIDIEM,
    COLUMN_ZONE, /* not read, but a sign that the times are not UTC */
    COLUMN_ROLES
};

_Static_assert(COLUMN_ROLES <= 32, "a set of roles is a mask of FIELD_BITs");

/* Every table has at least one of these. */
#define MAIN_FIELDS                                                                                \
    (FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_POWER) | FIELD_BIT(FIELD_GHI) |                 \
     FIELD_BIT(FIELD_DHI))

enum match {
    MATCH_NONE,
    MATCH_LAST_RESORT,
    MATCH_LOOSE, /* once words such as "Avg" and "80m" are dropped */
    MATCH_OTHER_SPELLING,
    MATCH_OWN_NAME,
    MATCH_ASKED_LOOSELY,
    MATCH_ASKED_BY_NAME,
    MATCH_ASKED,
};

const char *match_role_name(size_t role);

enum match match_title(const struct title *title, size_t role, const struct table_options *options);

/* Whether it has a main field's name among other words, as "Grid power" has. That is never enough.
 */
bool match_is_hint(const struct title *title, enum field field,
                   const struct table_options *options);

/* Whether a title of the asset is "Station" or the like, which for turbines is their farm. */
bool match_names_station(struct span title);

static inline bool match_is_measured(size_t role)
{
    return role > FIELD_TIME && role < NUMBER_FIELDS;
}
