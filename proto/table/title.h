/* A column's title, taken apart: "Avg Wind Speed @ 80m [km/h]". */
#pragma once

#include "proto/table/table_options.h"

enum {
    TITLE_KEY_SIZE = MAX_HEADER_BYTES + 1
};

struct title {
    struct span whole;
    size_t number;          /* of its column, from 1; or 0 */
    struct span name, note; /* the second is a unit, a zone or a format, or empty: "km/h" */
    bool is_note_bracketed;
    /* Of the name, in lower-case letters and digits with no accents. */
    char words[2 * TITLE_KEY_SIZE]; /* "avg wind speed 80 m" */
    char key[TITLE_KEY_SIZE];       /* "avgwindspeed80m" */
    char core[TITLE_KEY_SIZE]; /* less the words that leave the quantity as it is: "windspeed" */
    bool has_height;
    unsigned long turbine; /* one more than the number in "WTG01"; else 0 */
    bool is_derived;       /* a word such as "max" or "theoretical" makes it no plain measurement */
};

void title_read(struct title *title, struct span cell);

/* Those of a header, with their numbers. Release them with free(). */
struct title *title_read_all(const struct span *cells, size_t count);

/* The same forms of any text. They are empty if it is longer than a title may be. */
void title_key(struct span text, char key[TITLE_KEY_SIZE]);
void title_words(struct span text, char words[2 * TITLE_KEY_SIZE]);

/* Whether some of the words, run together, are in a list such as "windspeed|ws". */
bool title_mentions(const char *words, const char *list);

/* Whether a cell only says how a column was worked out, as "Avg" or "Max" does. */
bool title_is_statistic(struct span cell);
