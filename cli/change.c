#include "models/wind/change.h"
#include "base/log.h"
#include "base/memory.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "cli/results.h"
#include "cli/table_file.h"
#include "cli/years.h"
#include "proto/table/timeline.h"
#include "proto/timestamp.h"

/* With less on either side, the two may well be in different seasons. */
static const double DAYS_FOR_ALL_SEASONS = 270;
static const double NEARLY_FULL = 0.75;

static const struct flag flags[] = {
    {"at", "TIME", "compare the rows after it with those before, as in 2024-03-01"},
    {"yearly", NULL, "compare each calendar year with the first full one"},
    {"no-clean", NULL, "use every complete row, faults and all"},
    {"seed", "N", "for the bootstrap (default 1)"},
    {"json", NULL, "print a line of JSON for each comparison"},
    {0},
};

struct analyst {
    bool as_json;
    double at; /* NaN for year by year */
    struct fit_request request;
    struct fleet fleet;
};

struct result {
    size_t count;
    struct line {
        int year[SIDES]; /* 0 across a date */
        struct change change;
    } * lines;
};

static bool add_line(const struct analyst *analyst, const struct history *history,
                     struct year before, struct year after, struct result *result,
                     struct error *error)
{
    struct history sides[SIDES] = {history_slice(history, before.first, before.end),
                                   history_slice(history, after.first, after.end)};
    struct line line = {{before.number, after.number}};
    if (!change_measure(&line.change, history, sides, &analyst->request, error))
        return false;
    result->lines = memory_grow(result->lines, result->count, sizeof line);
    result->lines[result->count++] = line;
    return true;
}

/* The first year that is nearly as full as any before the last, and so not a stub of one season. */
static struct year find_baseline(const struct history *history)
{
    /* A lone row, stamped at the midnight that opens a file, closes the year before. */
    size_t timed = history_row_after(history, INFINITY), most = 2;
    struct year year = {0};
    while (years_next(history, &year) && year.end < timed)
        most = year.end - year.first > most ? year.end - year.first : most;
    year = (struct year){0};
    while (years_next(history, &year) &&
           (double)(year.end - year.first) < NEARLY_FULL * (double)most)
        if (year.end - year.first > 1)
            log_line("%s: %d is left out, as it has few rows", history->asset, year.number);
    return year;
}

static bool compare_years(const struct analyst *analyst, const struct history *history,
                          struct result *result, struct progress *progress, struct error *error)
{
    const struct year baseline = find_baseline(history);
    for (struct year year = baseline; years_next(history, &year);) {
        if (!add_line(analyst, history, baseline, year, result, error))
            log_line("%s: %d is left out: %s", history->asset, year.number, error->message);
        progress_set(progress, (double)year.end / (double)history->count);
    }
    return result->count ||
           error_fail(error, ERROR_FAILED, "--yearly needs sound rows in two calendar years");
}

static bool analyse(void *context, size_t asset, void *result, struct progress *progress,
                    struct error *error)
{
    const struct analyst *analyst = context;
    const struct history *history = analyst->fleet.histories[asset];
    size_t timed = history_row_after(history, INFINITY);
    if (!timed || !history->column[FIELD_WIND_SPEED] || !history->column[FIELD_POWER])
        return error_fail(error, ERROR_FAILED,
                          "a change needs rows with time, wind_speed and power");
    if (isnan(analyst->at))
        return compare_years(analyst, history, result, progress, error);
    size_t split = history_row_after(history, analyst->at);
    if (split > 0 && split < timed)
        return add_line(analyst, history, (struct year){0, 0, split},
                        (struct year){0, split, timed}, result, error);
    char first[TIMESTAMP_TEXT_SIZE + 1], last[TIMESTAMP_TEXT_SIZE + 1];
    *timestamp_write(first, history->column[FIELD_TIME][0]) = '\0';
    *timestamp_write(last, history->column[FIELD_TIME][timed - 1]) = '\0';
    return error_fail(error, ERROR_FAILED, "--at is outside the history, which runs from %s to %s",
                      first, last);
}

static void print_json(const char *asset, const struct line *line)
{
    const struct change *change = &line->change;
    json_t *curve = json_array();
    for (const struct change_bin *bin = change->bin; bin < change->bin + change->bins; bin++)
        json_array_append_new(curve, json_pack("{sf sf sf sf sI sI}", "wind_speed", bin->speed,
                                               "share", bin->share, "before", bin->power[BEFORE],
                                               "after", bin->power[AFTER], "rows_before",
                                               (json_int_t)bin->rows[BEFORE], "rows_after",
                                               (json_int_t)bin->rows[AFTER]));
    json_t *json = json_pack("{ss}", "asset", asset);
    if (line->year[AFTER])
        json_object_update_new(json, json_pack("{si si}", "year", line->year[AFTER],
                                               "baseline_year", line->year[BEFORE]));
    json_object_update_new(
        json, json_pack("{sf sf sf sI sI sf so so}", "change_percent", change->percent, "low",
                        change->low, "high", change->high, "rows_before",
                        (json_int_t)change->rows[BEFORE], "rows_after",
                        (json_int_t)change->rows[AFTER], "coverage", change->coverage,
                        "allowed_for", results_inputs(&change->allowed_for), "curve", curve));
    results_write_json(stdout, json);
}

static void print_text(const char *asset, const struct line *line)
{
    const struct change *change = &line->change;
    char years[32] = "", names[256];
    if (line->year[AFTER])
        text_format(years, sizeof years, ", %d against %d", line->year[AFTER], line->year[BEFORE]);
    printf("%s%s: %+.2f%% of energy, and from %+.2f%% to %+.2f%% with 95%% confidence\n", asset,
           years, change->percent, change->low, change->high);
    results_name_inputs(&change->allowed_for, names, sizeof names);
    printf("  %zu rows before and %zu after, over %.0f%% of the wind%s%s\n", change->rows[BEFORE],
           change->rows[AFTER], 100 * change->coverage, *names ? "; allowing for " : "", names);
    puts("    m/s  before, kW   after, kW");
    for (const struct change_bin *bin = change->bin; bin < change->bin + change->bins; bin++)
        printf("  %5.1f %11.2f %11.2f\n", bin->speed, bin->power[BEFORE], bin->power[AFTER]);
}

static void report(void *context, size_t asset, void *space)
{
    const struct analyst *analyst = context;
    const struct result *result = space;
    const char *name = analyst->fleet.histories[asset]->asset;
    bool is_seasonal = false, knows_air = true;
    for (const struct line *line = result->lines; line < result->lines + result->count; line++) {
        const struct change *change = &line->change;
        (analyst->as_json ? print_json : print_text)(name, line);
        is_seasonal |= fmin(change->days[BEFORE], change->days[AFTER]) < DAYS_FOR_ALL_SEASONS;
        knows_air &= input_list_has(&change->allowed_for, INPUT_AIR_DENSITY) ||
                     input_list_has(&change->allowed_for, INPUT_AIR_TEMPERATURE);
    }
    (void)fflush(stdout);
    if (is_seasonal)
        log_line("%s: a side is well short of a year, so the seasons may show as a change", name);
    if (!knows_air)
        log_line(
            "%s: without a sound air_density or air_temperature on both sides, a change in the "
            "air may show as one in the turbine",
            name);
    free(result->lines);
}

static bool read_time(const struct arguments *arguments, double *at, struct error *error)
{
    const char *text = arguments_get(arguments, "at");
    *at = NAN;
    if (!text == !arguments_get(arguments, "yearly"))
        return error_fail(error, ERROR_USAGE, "pass either --at TIME or --yearly");
    struct table_options options;
    if (!text || (table_file_options(arguments, &options, error) &&
                  timeline_read_one(span_of(text), &options, at, error)))
        return true;
    error->code = ERROR_USAGE;
    return false;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct analyst analyst = {arguments_get(arguments, "json")};
    struct fleet_job job = {"measuring", &analyst, sizeof(struct result), analyse, report};
    bool done =
        history_flags_read(arguments, &analyst.request, error) &&
        read_time(arguments, &analyst.at, error) &&
        fleet_read(&analyst.fleet, arguments, analyst.request.nameplate.rated_power_kw, error) &&
        fleet_job_run(&job, &analyst.fleet, error);
    fleet_clear(&analyst.fleet);
    return done;
}

const struct command command_change = {
    .name = "change",
    .usage = "FILE... --at TIME | --yearly [FLAG]...",
    .summary = "Measure how a power curve moved across a date, or from year to year",
    .flags = flags,
    .more_flags = {history_flags},
    .shared = TABLE_FLAGS,
    .run = run,
};
