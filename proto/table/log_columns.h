/* Which columns of an event log hold what. */
#pragma once

#include "proto/table/header.h"

enum log_role {
    LOG_START,
    LOG_END,
    LOG_CLASS,
    LOG_LEVEL,
    LOG_ASSET,
    LOG_CODE,
    LOG_NAME,
    LOG_ROLES
};

struct log_columns {
    struct header entry;    /* its columns are those roles' */
    struct header times[2]; /* whose time is the start, and the end */
    bool shares_date;       /* one column of dates serves both */
};

/* A sheet_judge, whose context is the sheet. */
size_t log_columns_count(const struct record *record, const void *sheet);

bool log_columns_choose(struct log_columns *columns, const struct sheet *sheet,
                        const struct sheet_top *top, struct error *error);

/* Adds them to a list for the user. */
void log_columns_describe(const struct log_columns *columns, char *out, size_t size);
