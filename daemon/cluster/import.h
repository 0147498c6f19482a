/*
 * Moves a single daemon's data into a running cluster. Any node takes the pieces, and passes each
 * to its partition's holder. A request is its kind as a word, the asset, the zone of its days, and
 * the piece; an answer is an outcome, and then whether it had all come before.
 */
#pragma once

#include "daemon/cluster/calls.h"

#define IMPORT_SUBJECT OWN_SUBJECT "import"

enum import_kind {
    IMPORT_ROWS,
    IMPORT_CHANGE
};

/* The command's side. It can be repeated, and leaves the daemon's files as they are. */
bool import_run(struct bus *bus, const struct settings *settings, struct error *error);

/* A node's side. Stop it after the calls. */
struct importer *importer_start(struct cluster *cluster);
void importer_stop(struct importer *importer);
call_server importer_serve;
