/* For the user: how a table was read. */
#pragma once

#include "proto/table/table.h"

enum {
    TABLE_REPORT_SIZE = 3072
};

/* The columns and units taken, as a list. */
void table_report_columns(const struct table *table, char out[TABLE_REPORT_SIZE]);

/* Adds to a list what else was settled: the period, the zone, the order of dates, the asset... */
void table_report_settings(const struct table *table, char out[TABLE_REPORT_SIZE]);

/* The same for what is unusual in the text: gzip, JSON, the encoding, the delimiter. */
void table_report_form(const struct sheet *sheet, char *out, size_t size);

/* The same for how the times were read. */
void table_report_times(const struct timeline *timeline, char *out, size_t size);
