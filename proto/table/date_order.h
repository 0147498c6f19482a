/* Settles once, from all of a table's dates, whether the day or the month comes first. */
#pragma once

#include "proto/table/written_time.h"

struct date_evidence {
    enum date_order order; /* so far */
    bool is_given;         /* by the user, and so not in question */
    size_t settled_line;   /* the header's, if its title gives the format */
    bool has_format;       /* that is so */
    size_t doubtful_line;  /* the first that reads two ways, or 0 */
    char doubtful[48];
    int last[3];
    double earliest[2], latest[2]; /* read day first, and month first */
};

/* `format` is a title or a note that may hold one, such as "Date (MM/DD/YYYY)". */
struct date_evidence date_evidence_start(enum date_order given, const char *format, size_t line);

/* Fails if the dates contradict each other. */
bool date_evidence_add(struct date_evidence *evidence, const struct written_time *written,
                       struct span cell, size_t line, struct error *error);

/* Fails if some date still reads two ways. */
bool date_evidence_check(const struct date_evidence *evidence, struct error *error);
