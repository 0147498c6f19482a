/* What a table's first lines state, above its header. */
#pragma once

#include "proto/table/table_options.h"

struct preamble {
    char asset[MAX_ASSET_BYTES + 1];
    char place[MAX_ASSET_BYTES + 1]; /* a site's name: a station's own, but shared by turbines */
    char zone[MAX_ZONE_BYTES + 1];   /* as written; it may be no known zone */
    size_t zone_line;
    struct site site;    /* NaN where not stated */
    double stamp_to_end; /* the same */
    /* Those that a sentence mentions, as "power in MW" does. It is only cause for a question. */
    const struct unit *unit[NUMBER_FIELDS];
};

void preamble_read(struct preamble *preamble, struct span text, char delimiter);

/* What a later one states otherwise, such as "asset"; or NULL. */
const char *preamble_conflict(const struct preamble *first, const struct preamble *later);

/* From words such as "period start", as title_words() gives them. NaN if they do not say. */
double preamble_stamp_in(const char *words);
