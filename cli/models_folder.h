#pragma once

#include "cli/command.h"
#include "proto/model/model_loader.h"

/* Loads --models, logs its faults, and checks that any --model is there. NULL on failure. */
struct model_loader *models_folder_load(const struct arguments *arguments, struct error *error);
