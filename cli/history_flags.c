#include "cli/history_flags.h"

#include <string.h>

#include "base/number.h"
#include "base/parallel.h"

const struct flag history_flags[] = {
    {"events", "FILE", "a log of stops and curtailments, as CSV; may be repeated"},
    {"rated-power", "KW", "the turbine's rating (default: estimated)"},
    {"cut-in", "M/S", "the wind in which it starts (default: estimated)"},
    {"cut-out", "M/S", "the wind in which it shuts down (default: unknown unless seen)"},
    {"drop-idle", NULL, "leave out negative power, and power below cut-in"},
    {"eps", "RADIUS", "for DBSCAN, in raw m/s and kW (default: scaled to the turbine)"},
    {"neighbours", "N", "that make a row dense (default: 5, or more for a long history)"},
    {"paper", NULL,
     "clean exactly as Abrantes (2022) does a turbine, or Bassetto (2018) a station"},
    {"threads", "N", "how many may work at once (default: one for each core)"},
    {0},
};

const struct flag station_flags[] = {
    {"shadow-ring", "isotropic|anisotropic",
     "correct dhi for a Melo-Escobedo ring, here and in the model"},
    {"ring-width", "METRES", "of that ring (default 0.1)"},
    {"ring-radius", "METRES", "of that ring (default 0.4)"},
    {"cloudy-below", "KT",
     "the clearness of a cloudy sky, for the anisotropic correction (default 0.3)"},
    {"clear-from", "KT", "the same, of a clear sky (default 0.65)"},
    {0},
};

/* Leaves `value` alone if the flag was not given. */
static bool read_whole(const struct arguments *arguments, const char *name, uint64_t low,
                       uint64_t high, uint64_t *value, struct error *error)
{
    const char *text = arguments_get(arguments, name);
    return !text || number_read_whole(name, text, low, high, value, error) ||
           arguments_refuse(error);
}

static bool read_option(const struct arguments *arguments, const char *name,
                        struct fit_request *request, struct error *error)
{
    const char *text = arguments_get(arguments, name);
    return !text || fit_options_set(request, name, text, error) || arguments_refuse(error);
}

bool history_flags_seed(const struct arguments *arguments, uint64_t *seed, struct error *error)
{
    struct fit_request request = fit_request_initial();
    bool sound = read_option(arguments, "seed", &request, error);
    *seed = request.seed;
    return sound;
}

bool history_flags_average(const struct arguments *arguments, double *seconds, struct error *error)
{
    struct fit_request request = fit_request_initial();
    bool sound = read_option(arguments, "average", &request, error);
    *seconds = request.average;
    return sound;
}

static bool read_input_set(const struct arguments *arguments, struct fit_request *request,
                           struct error *error)
{
    const char *text = arguments_get(arguments, "input-set");
    if (text && request->inputs.count)
        return error_fail(error, ERROR_USAGE, "give --inputs or --input-set, not both");
    uint64_t number = THESIS_INPUT_SETS;
    if (text && strcmp(text, "all") != 0 &&
        !read_whole(arguments, "input-set", 1, THESIS_INPUT_SETS, &number, error))
        return false;
    request->inputs = text ? input_list_of_thesis((size_t)number) : request->inputs;
    request->skips_absent = text;
    return true;
}

static bool read_ring(const struct arguments *arguments, struct ring *ring, struct error *error)
{
    const char *correction = arguments_get(arguments, "shadow-ring");
    for (const struct flag *flag = station_flags + 1; !correction && flag->name; flag++)
        if (arguments_get(arguments, flag->name))
            return error_fail(error, ERROR_USAGE, "--%s needs --shadow-ring", flag->name);
    ring->correction = correction ? ring_correction_find(correction) : RING_NONE;
    if (ring->correction == RING_CORRECTIONS)
        return error_fail(error, ERROR_USAGE, "--shadow-ring must be isotropic or anisotropic");
    return arguments_number(arguments, "ring-width", 0.001, 1000, &ring->width, error) &&
           arguments_number(arguments, "ring-radius", 0.001, 1000, &ring->radius, error) &&
           arguments_number(arguments, "cloudy-below", 0, 1, &ring->cloudy_below, error) &&
           arguments_number(arguments, "clear-from", 0, 1, &ring->clear_from, error) &&
           ring_check(ring, NAN, error);
}

static bool read_cleaning(const struct arguments *arguments, struct fit_request *request,
                          struct error *error)
{
    static const char *const stages[] = {"events", "drop-idle", "eps", "neighbours", "paper", NULL};
    request->clean = !arguments_get(arguments, "no-clean");
    for (const char *const *name = stages; !request->clean && *name; name++)
        if (arguments_get(arguments, *name))
            return error_fail(error, ERROR_USAGE,
                              "--%s is for cleaning, which --no-clean turns off", *name);
    struct cleaning *cleaning = &request->cleaning;
    cleaning->as_paper = arguments_get(arguments, "paper");
    cleaning->drops_idle = arguments_get(arguments, "drop-idle");
    uint64_t neighbours = 0;
    bool sound = arguments_number(arguments, "eps", 0.001, 1e6, &cleaning->eps, error) &&
                 read_whole(arguments, "neighbours", 1, 1000, &neighbours, error);
    cleaning->neighbours = (size_t)neighbours;
    return sound;
}

bool history_flags_read(const struct arguments *arguments, struct fit_request *request,
                        struct error *error)
{
    *request = fit_request_initial();
    uint64_t threads = parallel_cores();
    if (!read_whole(arguments, "threads", 1, 1024, &threads, error))
        return false;
    parallel_allow((size_t)threads);
    for (const char *const *name = fit_option_names; *name; name++)
        if (!read_option(arguments, *name, request, error))
            return false;
    return read_input_set(arguments, request, error) &&
           read_ring(arguments, &request->ring, error) && read_cleaning(arguments, request, error);
}
