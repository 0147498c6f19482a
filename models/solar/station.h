/* From a station's history to labelled rows, and to the set that a model learns from. */
#pragma once

#include "models/solar/screen.h"
#include "models/training/fit.h"

/*
 * Finds the station's position, and notes any doubt about its clock. Fails if there is no time or
 * position, or if most of the daylight falls where the sun could not give it.
 */
bool station_settle(const struct history *history, const struct fit_request *request,
                    struct site *site, struct fit_notes *notes, struct error *error);

/* As the request says. Clear the result afterwards. */
struct screened station_screen(const struct history *history, const struct fit_request *request,
                               struct site site, struct fit_notes *notes);

/* Settles the model's facts, counts the labels, and starts and fills the set. */
bool station_prepare(const struct history *history, const struct fit_request *request,
                     struct model *model, struct training_set *set, struct fit_notes *notes,
                     struct error *error);
