/* Prints one asset's comparison. */
#pragma once

#include <jansson.h>

#include "models/training/comparison.h"

/* `reference` names the entrant whose residuals the others' were tested against. */
void compare_report(const char *asset, const struct comparison *comparison, const char *reference,
                    bool as_json);

/* A ranked entrant's line of JSON. */
json_t *compare_describe(const char *asset, const struct comparison *comparison,
                         const struct entrant *entrant, const char *reference);
