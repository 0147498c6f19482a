/* Cuts a body's readings into slices, each of which starts and ends between two of them. */
#pragma once

#include "proto/body.h"

void slices_add(struct body *body, struct cursor slice);

/* `rest` starts at the first reading of the `whole` text. It checks an array's grammar. */
bool slices_cut(struct body *body, struct cursor whole, struct cursor rest, struct error *error);
