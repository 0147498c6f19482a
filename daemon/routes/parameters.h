/* Reading an errand's parameters. A reader leaves its value alone if the parameter is absent. */
#pragma once

#include "daemon/routes/errand.h"

/* The last one of that name, or NULL. */
const char *parameter_text(const struct errand *errand, const char *name);

/*
 * Adds the members of the body, if it is not empty, which must be a JSON object. Null is empty
 * text. With `may_nest`, an array gives one for each item, and an object one KEY=VALUE for each.
 */
bool parameters_from_body(struct errand *errand, bool may_nest);

/* The same without nesting, as a route's first step. */
bool parameters_read(struct errand *errand);

/* A parameter with no value is true. */
bool parameter_flag(struct errand *errand, const char *name, bool *value);

/* A time as in a reading, or the start or the end of a date in the plant's zone. */
bool parameter_time(struct errand *errand, const char *name, bool is_end, double *time);

/* `from` and `to`. All time by default. */
bool parameter_span(struct errand *errand, struct interval *span);

struct page {
    size_t limit;
    const char *cursor; /* NULL at the start */
    bool newest_first;
};

/* `limit`, `cursor`, and `order` where the list has one. */
bool parameter_page(struct errand *errand, size_t usual_limit, struct page *page);
bool parameter_order(struct errand *errand, struct page *page);

/* Sets the error for a cursor that this list did not give, and returns false. */
bool parameter_refuse_cursor(struct errand *errand);

/* Sets the error for a path that names no stored asset, and returns false. */
bool parameter_refuse_asset(struct errand *errand, const char *name);

/* The asset that the path names, and the span. For a GET. */
bool parameter_asset(struct errand *errand, struct stored_asset *asset, struct interval *span);
