/* The dashboard's and the report's files, compiled into the program. */
#pragma once

#include "base/embedded.h"

/* Made by scripts/embed from this folder, with Chart.js as chart.min.js. */
extern const struct embedded_file web_files[];

/* NULL if there is none of that name. */
const struct embedded_file *web_file_find(const char *name);
