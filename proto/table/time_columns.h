/* Which columns make up a row's time, as the first rows show. */
#pragma once

#include "proto/table/header.h"

/*
 * Drops the columns that only repeat part of a full timestamp. Where no title named the time, it
 * takes the one column that holds dates, whatever its title.
 */
bool time_columns_settle(struct header *header, const struct title *titles, struct cursor rows,
                         const struct table_options *options, struct error *error);
