#pragma once

#include "models/field.h"

/*
 * A latitude or a longitude as people write it: "-15,79", "N 55.79", "47.9° W" or 55°47'26"N. NaN
 * if it is not one.
 */
double degrees_read(struct span text, enum field field);
