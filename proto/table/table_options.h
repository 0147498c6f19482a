/* What a user may say about a table: the same rows serve as flags and as query parameters. */
#pragma once

#include "base/error.h"
#include "models/model.h"

enum date_order {
    DATE_ORDER_UNKNOWN,
    DATE_ORDER_DMY,
    DATE_ORDER_MDY,
    DATE_ORDER_YMD
};

enum {
    MAX_HEADER_BYTES = 127
};

struct table_options {
    char asset[MAX_ASSET_BYTES + 1];          /* of every row; empty if not given */
    char fallback_asset[MAX_ASSET_BYTES + 1]; /* for a table with no asset column */
    char model[MAX_LABEL_BYTES + 1];
    uint32_t named;                                 /* FIELD_BITs with a header below */
    char header[FIELD_COUNT][MAX_HEADER_BYTES + 1]; /* empty to leave the field out */
    char timezone[64];
    enum date_order date_order;
    double stamp_to_end; /* periods from a row's time to the end of its period */
    struct site site;    /* for rows that give none */
    double period;       /* NaN to take the spacing of the rows */
};

struct table_option {
    const char *name; /* NULL ends the table */
    const char *value;
    const char *help; /* NULL for one that is a flag of only some commands */
    bool (*set)(struct table_options *options, const char *text, struct error *error);
};

extern const struct table_option table_option_rows[];

void table_options_start(struct table_options *options);

/* Takes "date-order" or "date_order". NULL if there is no such option. */
const struct table_option *table_option_find(const char *name);

bool table_options_set(struct table_options *options, const char *name, const char *text,
                       struct error *error);
