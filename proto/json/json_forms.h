/*
 * The three ways to send JSON readings: one object, an array, or a line each. `whole` is
 * the body.
 */
#pragma once

#include "proto/body.h"

/* Object or array; with `any_form`, also NDJSON, or CSV for what is not JSON at all. */
enum body_form json_guess_form(struct cursor whole, const struct body_limits *limits,
                               bool any_form);

bool json_object_read(struct cursor *whole, const struct body_limits *limits,
                      struct readings *readings, struct error *error);

/* An array's cursor stands at an item, or at the end of the body once the array has closed. */
bool json_array_enter(struct cursor whole, struct cursor *cursor, struct error *error);
bool json_array_skip(struct cursor whole, struct cursor *cursor, const struct body_limits *limits,
                     struct error *error);
bool json_array_read(struct cursor whole, struct cursor *cursor, const struct body_limits *limits,
                     struct readings *readings, struct error *error);

/* The next line, without its line break. An indented object, as jq writes it, counts as one. */
struct span json_next_line(struct cursor *cursor);

/* A broken line is rejected, and the rest go on. */
void json_lines_read(struct cursor *cursor, const struct body_limits *limits,
                     struct readings *readings);
