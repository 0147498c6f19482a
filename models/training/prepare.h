/* The first steps of training: those that both kinds share, and a turbine's. */
#pragma once

#include "models/training/fit.h"
#include "models/training/training_set.h"

/* Settles the model's facts, counts the labels, and starts and fills the set. */
bool prepare_wind(const struct history *history, const struct fit_request *request,
                  struct model *model, struct training_set *set, struct fit_notes *notes,
                  struct error *error);

/* Starts an empty set for a power curve. */
void wind_start_set(struct training_set *set, const struct history *history);

/* Takes an input as missing wherever it does not change for a day. */
void wind_blank_frozen_inputs(struct training_set *set, const struct history *history);

/* Fails for an estimated rating that no turbine has. */
bool wind_check_rating(double rated_power_kw, const struct nameplate *nameplate,
                       struct error *error);

/* Normal if the row has a possible value for each of the `needed` FIELD_BITs. */
enum row_label prepare_label(const struct history *history, size_t row, uint32_t needed);

/* Fails when too few rows `satisfy` something, as in "have both wind_speed and power". */
bool prepare_check_rows(size_t count, const char *satisfy, struct error *error);
