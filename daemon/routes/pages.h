/*
 * A long list, written item by item. Cursors sort as bytes in the list's own order, so the parts
 * that a cluster's partitions give can be merged without being read.
 */
#pragma once

#include "daemon/routes/parameters.h"

enum {
    PAGES_USUAL_LIMIT = 1000,
    CURSOR_SIZE = 2 * MAX_ASSET_BYTES + 64,
};

/* What an asset is ranked by: higher is better, and 0 has no rank. */
typedef uint64_t grade;

/* Takes an array as a whole page. `next` may be NULL. */
bool pages_answer(struct errand *errand, json_t *items, const char *next);

void pages_open(struct errand *errand);

/* After an item has been appended to the reply as a line. Such a list cannot be merged. */
void pages_end_item(struct errand *errand);

/* Takes the item. */
void pages_add(struct errand *errand, json_t *item, const char *cursor, grade own);

/* In a part: an asset to rank the items among, whether or not it is one of them. */
void pages_add_rival(struct errand *errand, grade rival);

/* A cursor needs no escapes. */
void pages_close(struct errand *errand, const char *next);

/* Sorts them for pages_rank(), which gives null for no grade. */
void pages_sort_grades(grade *grades, size_t count);
json_t *pages_rank(const grade *sorted, size_t count, grade own);

/* An asset's name as a part of a cursor. The first returns the end. */
char *pages_write_name(char *at, const char *name);
bool pages_read_name(struct span text, char name[MAX_ASSET_BYTES + 1]);

/* Answers with a page of the parts' items; or, if `page` is NULL, with their one item, if any. */
void pages_merge(struct errand *errand, const struct span *parts, size_t count,
                 const struct page *page, bool is_ranked);
