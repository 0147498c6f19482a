#include "daemon/cluster/import.h"

#include <stdio.h>

#include "base/log.h"
#include "cli/settings_flags.h"
#include "daemon/cluster/shelf.h"

static const struct flag flags[] = {
    {"nats", "URL", "the cluster's NATS servers (default: as for `serve`)"},
    {"state", "DIR", "the single daemon's state folder (default: as for `serve`)"},
    {"models", "DIR", "its models folder (default: as for `serve`)"},
    {"config", "FILE", "settings to find those in, and NATS's credentials"},
    {0},
};

static bool forget(struct bus *bus, const char *name, struct error *error)
{
    struct shelf *shelf = shelf_create(bus, NULL);
    bool is_done = shelf_pull(shelf, BUCKET_NEWEST, error) && shelf_forget(shelf, name, error);
    shelf_destroy(shelf);
    if (is_done)
        log_line("the cluster no longer has the model %s", name);
    return is_done;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct span verb = span_of(arguments->files[0]);
    bool imports = span_is(verb, "import");
    if ((!imports && !span_is(verb, "forget")) || arguments->file_count != (imports ? 1 : 2))
        return error_fail(error, ERROR_USAGE, "say import, or forget MODEL");
    struct settings settings;
    if (!settings_flags_read(arguments, &settings, error))
        return false;
    if (!*settings.nats)
        return error_fail(error, ERROR_USAGE, "--nats is missing; give the cluster's NATS servers");
    struct bus *bus = bus_create(&settings, error);
    if (!bus)
        return false;
    bool is_done =
        bus_connect(bus, error) && layout_check(bus, error) &&
        (imports ? import_run(bus, &settings, error) : forget(bus, arguments->files[1], error));
    bus_destroy(bus);
    return is_done;
}

static void print_more_help(void)
{
    puts(
        "\nimport copies a stopped daemon's readings, alarms, totals, events, changes, models and\n"
        "tokens into a cluster that is running. It can be repeated. forget removes every version\n"
        "of a model from every node.");
}

const struct command command_cluster = {
    .name = "cluster",
    .usage = "import [--state DIR] [--models DIR] | forget MODEL",
    .summary = "Move a single daemon's data into a cluster, or remove a model from one",
    .flags = flags,
    .operand = "what to do: import, or forget MODEL",
    .more_operands = 1,
    .print_more_help = print_more_help,
    .run = run,
};
