/* The sequence judge on a simulated turbine whose faults come thick and overlap. */
#include "models/judge/sequence.h"
#include "base/memory.h"
#include "models/numeric/kernels.h"
#include "models/numeric/random.h"
#include "models/simulation/plant.h"
#include "models/training/fit.h"
#include "tests/unit/unit.h"

enum {
    RATED = 2000,
    DAYS = 100,
    ROWS = DAYS * 144,
    MOST_ALARMS = 2000,
    START = 1700000400,
};

/* What a host hears, with each reading booked as it is told to. */
struct record {
    struct watch watch;
    size_t verdict_count, stretch_count, alarm_count;
    struct verdict verdicts[ROWS];
    struct stretch stretches[ROWS];
    struct alarm alarms[MOST_ALARMS];
};

static struct watch *find(void *context, struct readings *readings, size_t row,
                          const struct model *model)
{
    (void)readings, (void)row, (void)model;
    return &((struct record *)context)->watch;
}

static void hear(void *context, size_t row, const struct alarm *alarm, enum alarm_change change,
                 struct interval claimed)
{
    struct record *record = context;
    (void)row;
    if (change == ALARM_ENDED && record->alarm_count < MOST_ALARMS)
        record->alarms[record->alarm_count++] = *alarm;
    for (size_t i = record->stretch_count;
         i-- > 0 && record->stretches[i].row_time >= claimed.start;) {
        struct stretch *stretch = &record->stretches[i];
        if (stretch->row_time <= claimed.end &&
            cause_rank(stretch->cause) < cause_rank(alarm->cause))
            stretch->cause = alarm->cause;
    }
}

static void count(void *context, size_t row, const struct stretch *stretch)
{
    struct record *record = context;
    (void)row;
    record->stretches[record->stretch_count++] = *stretch;
}

static void finish(void *context, const struct readings *readings, size_t row,
                   struct verdict *verdict, bool is_in_order)
{
    struct record *record = context;
    (void)readings, (void)row;
    REQUIRE(is_in_order, "a reading was taken as late");
    record->verdicts[record->verdict_count++] = *verdict;
}

static struct catalog *train(void)
{
    kernels_start();
    struct history history = {.asset = "T"};
    simulation_turbine(&history, RATED, START, 30, 1);
    struct fit_request request = fit_request_initial();
    request.inputs = (struct input_list){1, {INPUT_WIND_SPEED}};
    struct error error;
    struct model *model = fit_model(&history, &request, &(struct fit_notes){0}, &error);
    ck_assert_msg(model, "%s", error.message);
    struct catalog *catalog = catalog_create();
    catalog_add_version(catalog_add(catalog, "T"), 1, model);
    catalog_seal(catalog);
    model_unref(model);
    history_clear(&history);
    return catalog;
}

static void plant(struct history *history, unsigned fault, size_t first, size_t length)
{
    double *speed = history->column[FIELD_WIND_SPEED], *power = history->column[FIELD_POWER];
    for (size_t row = first; row < first + length && row < history->count; row++) {
        if (fault == 0 || fault == 1)
            power[row] *= fault ? 0.5 : 0.7;
        if (fault == 1)
            history_set(history, row, FIELD_AIR_TEMPERATURE, -5);
        if (fault == 2 || fault == 3)
            power[row] = fmin(power[row], fault == 2 ? 0.2 * RATED : 0);
        if (fault == 4)
            speed[row] = speed[first];
    }
}

/* A shortfall, ice, a cap, a stop and a frozen anemometer, each over those before it. */
static struct history troubled_turbine(double spacing)
{
    struct history history = {.asset = "T"};
    simulation_turbine(&history, RATED, START, DAYS, 2);
    struct random dice = {3};
    for (unsigned fault = 0; fault < 5; fault++)
        for (unsigned planted = 0; planted < 30; planted++)
            plant(&history, fault, random_below(&dice, ROWS),
                  2 + random_below(&dice, fault ? 60 : 400));
    for (size_t row = 0; row < history.count; row++) {
        history.column[FIELD_TIME][row] = START + spacing * (double)row;
        history_set(&history, row, FIELD_PERIOD, NAN);
    }
    return history;
}

static struct record *judge(const struct catalog *catalog, const struct history *history,
                            size_t batch_rows, bool reloads)
{
    struct record *record = memory_array(1, sizeof *record);
    struct sequence_host host = {record, false, find, hear, count, finish};
    static struct readings readings;
    struct verdict verdicts[BATCH_ROWS];
    for (size_t first = 0; first < history->count; first += batch_rows) {
        size_t end = first + batch_rows < history->count ? first + batch_rows : history->count;
        struct history part = history_slice(history, first, end);
        history_fill_batch(&part, 0, &readings);
        sequence_judge(&host, catalog, &readings, verdicts);
        unsigned char bytes[WATCH_MOST_BYTES];
        if (reloads)
            REQUIRE(watch_load(&record->watch, bytes, watch_save(&record->watch, bytes)),
                    "the watch did not load after row %zu", first);
    }
    return record;
}

static bool is_same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static void require_same(const struct record *one, const struct record *other)
{
    ck_assert_uint_eq(one->verdict_count, ROWS);
    ck_assert_uint_eq(other->verdict_count, ROWS);
    for (size_t row = 0; row < ROWS; row++) {
        const struct verdict *a = &one->verdicts[row], *b = &other->verdicts[row];
        REQUIRE(a->status == b->status && a->cause == b->cause, "the cause of row %zu", row);
        for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
            REQUIRE(is_same(a->figure[figure], b->figure[figure]), "a figure of row %zu", row);
        REQUIRE(one->stretches[row].cause == other->stretches[row].cause, "stretch %zu", row);
    }
    ck_assert_uint_eq(one->alarm_count, other->alarm_count);
    for (size_t i = 0; i < one->alarm_count; i++) {
        const struct alarm *a = &one->alarms[i], *b = &other->alarms[i];
        REQUIRE(a->cause == b->cause && a->start == b->start && a->raised == b->raised &&
                    a->last == b->last && a->readings == b->readings && a->lost_kwh == b->lost_kwh,
                "alarm %zu", i);
    }
}

TEST(neither_batching_nor_a_restart_changes_a_verdict_or_an_alarm)
{
    struct catalog *catalog = train();
    const double spacings[] = {600, 120};
    for (size_t i = 0; i < 2; i++) {
        struct history history = troubled_turbine(spacings[i]);
        struct record *whole = judge(catalog, &history, BATCH_ROWS, false);
        ck_assert_uint_gt(whole->alarm_count, 10);
        for (size_t rows = 1; rows <= 7; rows += 6) {
            struct record *parted = judge(catalog, &history, rows, true);
            require_same(whole, parted);
            free(parted);
        }
        free(whole);
        history_clear(&history);
    }
    catalog_unref(catalog);
}

TEST(an_alarm_loses_what_its_readings_are_booked_with)
{
    struct catalog *catalog = train();
    struct history history = troubled_turbine(600);
    struct record *record = judge(catalog, &history, BATCH_ROWS, false);
    size_t seen[CAUSE_COUNT] = {0};
    for (const struct alarm *alarm = record->alarms; alarm < record->alarms + record->alarm_count;
         alarm++) {
        double booked = 0;
        for (const struct stretch *stretch = record->stretches; stretch < record->stretches + ROWS;
             stretch++)
            if (stretch->row_time >= alarm->start && stretch->row_time <= alarm->last &&
                stretch->cause == alarm->cause && !isnan(stretch->shortfall_kwh))
                booked += stretch->shortfall_kwh;
        booked = cause_loses_energy(alarm->cause) ? fmax(booked, 0) : 0;
        REQUIRE(fabs(booked - alarm->lost_kwh) < 1e-6, "%s from %.0f: %.3f kWh, but %.3f booked",
                cause_names[alarm->cause].data, alarm->start, alarm->lost_kwh, booked);
        seen[alarm->cause]++;
    }
    for (enum cause cause = CAUSE_STOP; cause <= CAUSE_SENSOR_FAULT; cause++)
        ck_assert_uint_ge(seen[cause], cause == CAUSE_OVERPERFORMANCE ? 0 : 5);
    free(record);
    history_clear(&history);
    catalog_unref(catalog);
}
