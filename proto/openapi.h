/* The API's description, compiled into the program. */
#pragma once

#include "base/embedded.h"

/* Made by scripts/embed from openapi.json, which is its one file. */
extern const struct embedded_file openapi_files[];
