/* What a user may say about a table: the same rows serve as flags and as query parameters. */
#pragma once

#include "base/error.h"
#include "models/model.h"
#include "proto/table/units.h"

enum date_order {
    DATE_ORDER_UNKNOWN,
    DATE_ORDER_DMY,
    DATE_ORDER_MDY,
    DATE_ORDER_YMD
};

enum {
    MAX_HEADER_BYTES = 127,
    MAX_ZONE_BYTES = 63,
};

struct table_options {
    char asset[MAX_ASSET_BYTES + 1];          /* of every row; empty if not given */
    char fallback_asset[MAX_ASSET_BYTES + 1]; /* for a table with no asset column */
    char model[MAX_LABEL_BYTES + 1];
    uint32_t named; /* FIELD_BITs with a header below */
    /* Empty to leave the field out. The place after the fields is for a column of dates. */
    char header[FIELD_COUNT + 1][MAX_HEADER_BYTES + 1];
    const struct unit *unit[NUMBER_FIELDS]; /* NULL to go by the table */
    char timezone[MAX_ZONE_BYTES + 1];
    enum date_order date_order;
    char decimal_mark;    /* '.' or ','; 0 to go by the table */
    double stamp_to_end;  /* periods from a row's time to the end of its period; NaN if not given */
    struct site site;     /* for rows that give none */
    double period;        /* NaN to take the spacing of the rows */
    bool is_judged_alone; /* so rows may share a time */
};

struct table_option {
    const char *name; /* NULL ends the table */
    const char *value;
    const char *help; /* NULL for one that is a flag of only some commands */
    bool (*set)(struct table_options *options, const char *text, struct error *error);
};

extern const struct table_option table_option_rows[];

void table_options_start(struct table_options *options);

/* For a table that names no asset: the path without its folders and its suffix. */
void table_options_name_after_file(struct table_options *options, const char *path);

/* Takes "date-order" or "date_order". NULL if there is no such option. */
const struct table_option *table_option_find(const char *name);

bool table_options_set(struct table_options *options, const char *name, const char *text,
                       struct error *error);
