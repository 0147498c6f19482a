/* Sees whether a history's daylight comes when its times and position say that it should. */
#pragma once

#include "base/error.h"
#include "models/solar/sun.h"
#include "models/training/history.h"

/* False, with the likely causes and their flags as the message, if it does not. */
bool clock_agrees(const struct history *history, struct site site, struct error *doubt);
