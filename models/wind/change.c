#include "models/wind/change.h"

#include "base/memory.h"
#include "models/numeric/random.h"
#include "models/numeric/statistics.h"

/*
 * Errors last for days, so each side is resampled in a few long blocks, of a day at least. The
 * price of so few is Student's t in place of the normal.
 */
enum {
    LEAST_BLOCKS = 4,
    MOST_BLOCKS = 8,
    RESAMPLES = 1000,
    LEAST_ROWS_IN_BIN = 3,
};

static const double LEAST_COVERAGE = 0.5;

struct sums {
    double rows[SURVEY_BINS], residuals[SURVEY_BINS];
};

struct side_sums {
    size_t blocks;
    struct sums all, block[MOST_BLOCKS];
};

struct ledger {
    struct side_sums side[SIDES];
    double speeds[SURVEY_BINS], expected[SURVEY_BINS]; /* summed over both sides */
    double share[SURVEY_BINS];                         /* 0 for a bin that is left out */
};

static void add_rows(struct ledger *ledger, const struct like_for_like *pair, enum side side)
{
    struct side_sums *own = &ledger->side[side];
    for (size_t i = 0, at = side == AFTER ? pair->rows[BEFORE] : 0; i < pair->rows[side];
         i++, at++) {
        size_t bin = survey_bin(pair->speeds[at]);
        if (bin >= SURVEY_BINS)
            continue;
        struct sums *block = &own->block[i * own->blocks / pair->rows[side]];
        block->rows[bin]++;
        block->residuals[bin] += pair->residuals[at];
        own->all.rows[bin]++;
        own->all.residuals[bin] += pair->residuals[at];
        ledger->speeds[bin] += pair->speeds[at];
        ledger->expected[bin] += pair->expected[at];
    }
}

static double both_rows(const struct ledger *ledger, size_t bin)
{
    return ledger->side[BEFORE].all.rows[bin] + ledger->side[AFTER].all.rows[bin];
}

/* Working from one curve's residuals allows for where in the bin each side's rows happen to lie. */
static double power_in_bin(const struct ledger *ledger, const struct sums *sums, size_t bin)
{
    return ledger->expected[bin] / both_rows(ledger, bin) + sums->residuals[bin] / sums->rows[bin];
}

static void choose_bins(struct ledger *ledger, const struct history *whole, struct change *change)
{
    double total = 0;
    for (size_t row = 0; row < whole->count; row++) {
        double speed = history_value(whole, row, FIELD_WIND_SPEED);
        total += !isnan(speed);
        if (!isnan(speed) && survey_bin(speed) < SURVEY_BINS)
            ledger->share[survey_bin(speed)]++;
    }
    const struct sums *before = &ledger->side[BEFORE].all, *after = &ledger->side[AFTER].all;
    for (size_t bin = 0; bin < SURVEY_BINS; bin++) {
        bool is_shared = fmin(before->rows[bin], after->rows[bin]) >= LEAST_ROWS_IN_BIN;
        ledger->share[bin] = is_shared ? ledger->share[bin] / total : 0;
        change->coverage += ledger->share[bin];
        if (is_shared)
            change->bin[change->bins++] = (struct change_bin){
                ledger->speeds[bin] / both_rows(ledger, bin),
                ledger->share[bin],
                {power_in_bin(ledger, before, bin), power_in_bin(ledger, after, bin)},
                {(size_t)before->rows[bin], (size_t)after->rows[bin]}};
    }
}

/* A bin that a resample misses keeps the side's own mean. */
static double mean_power(const struct ledger *ledger, enum side side, const struct sums *sums)
{
    double sum = 0;
    for (size_t bin = 0; bin < SURVEY_BINS; bin++)
        if (ledger->share[bin] > 0)
            sum += ledger->share[bin] *
                   power_in_bin(ledger, sums->rows[bin] > 0 ? sums : &ledger->side[side].all, bin);
    return sum;
}

static void add_block(struct sums *sums, const struct sums *block, double times)
{
    for (size_t bin = 0; bin < SURVEY_BINS; bin++) {
        sums->rows[bin] += times * block->rows[bin];
        sums->residuals[bin] += times * block->residuals[bin];
    }
}

static double bootstrap_variance(const struct ledger *ledger, enum side side, struct random *random)
{
    const struct side_sums *own = &ledger->side[side];
    double powers[RESAMPLES], blocks = (double)own->blocks;
    for (size_t resample = 0; resample < RESAMPLES; resample++) {
        struct sums sums = {0};
        for (size_t i = 0; i < own->blocks; i++)
            add_block(&sums, &own->block[random_below(random, own->blocks)], 1);
        powers[resample] = mean_power(ledger, side, &sums);
    }
    return pow(statistics_deviation(powers, RESAMPLES), 2) * blocks / (blocks - 1);
}

/*
 * The bootstrap runs narrow when a few blocks hold most of the strong wind; the jackknife
 * does not.
 */
static double jackknife_variance(const struct ledger *ledger, enum side side)
{
    const struct side_sums *own = &ledger->side[side];
    double powers[MOST_BLOCKS];
    for (size_t i = 0; i < own->blocks; i++) {
        struct sums sums = own->all;
        add_block(&sums, &own->block[i], -1);
        powers[i] = mean_power(ledger, side, &sums);
    }
    return pow(statistics_deviation(powers, own->blocks), 2) * ((double)own->blocks - 1);
}

/* The 97.5th percentile, by Fisher's series. It is 1% low at three degrees of freedom. */
static double student_t(double freedom)
{
    return 1.959964 + (2.372272 + (2.822499 + 2.555849 / freedom) / freedom) / freedom;
}

static void estimate(const struct ledger *ledger, uint64_t seed, struct change *change)
{
    struct random random = {seed};
    double power[SIDES], variance = 0, welch = 0;
    for (enum side side = 0; side < SIDES; side++) {
        power[side] = mean_power(ledger, side, &ledger->side[side].all);
        double relative =
            fmax(bootstrap_variance(ledger, side, &random), jackknife_variance(ledger, side)) /
            (power[side] * power[side]);
        variance += relative;
        welch += relative * relative / ((double)ledger->side[side].blocks - 1);
    }
    double ratio = power[AFTER] / power[BEFORE];
    double reach = welch > 0 ? student_t(variance * variance / welch) * sqrt(variance) * ratio : 0;
    change->percent = 100 * (ratio - 1);
    change->low = change->percent - 100 * reach;
    change->high = change->percent + 100 * reach;
}

static bool weigh(struct change *change, const struct like_for_like *pair,
                  const struct history *whole, uint64_t seed, struct error *error)
{
    struct ledger *ledger = memory_array(1, sizeof *ledger);
    double period = history_period(whole, SCADA_PERIOD);
    for (enum side side = 0; side < SIDES; side++) {
        change->rows[side] = pair->rows[side];
        change->days[side] =
            (double)pair->rows[side] * (period > 0 ? period : SCADA_PERIOD) / SECONDS_IN_DAY;
        ledger->side[side].blocks = (size_t)clamp(change->days[side], 1, MOST_BLOCKS);
        add_rows(ledger, pair, side);
    }
    choose_bins(ledger, whole, change);
    double days = fmin(change->days[BEFORE], change->days[AFTER]);
    bool sound = false;
    if (days < LEAST_BLOCKS)
        error_set(error, ERROR_FAILED, "one side has only %.1f days of sound rows; each needs %d",
                  floor(10 * days) / 10, LEAST_BLOCKS);
    else if (change->coverage < LEAST_COVERAGE ||
             !(mean_power(ledger, BEFORE, &ledger->side[BEFORE].all) > 0))
        error_set(error, ERROR_FAILED, "the two sides have too little working wind in common");
    else
        sound = true;
    if (sound)
        estimate(ledger, seed, change);
    free(ledger);
    return sound;
}

bool change_measure(struct change *change, const struct history *whole,
                    const struct history sides[SIDES], const struct fit_request *request,
                    struct error *error)
{
    *change = (struct change){0};
    struct like_for_like pair;
    bool sound = like_for_like_make(&pair, sides, request, error) &&
                 weigh(change, &pair, whole, request->seed, error);
    change->allowed_for = pair.allowed_for;
    like_for_like_clear(&pair);
    return sound;
}
