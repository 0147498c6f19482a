/* What a plant's log says of its rows. */
#pragma once

#include "models/training/history.h"
#include "models/training/row_label.h"

/* An event if the row's time is within one, a transition if it is next to one, and else normal. */
enum row_label events_label(const struct history *history, size_t row);
