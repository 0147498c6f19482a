#include "models/wind/weibull.h"

#include "base/memory.h"
#include "models/numeric/least_squares.h"
#include "models/numeric/search.h"
#include "models/numeric/statistics.h"

enum {
    LEAST_SPEEDS = 30,
    LEAST_BINS = 3,
    MAX_STEPS = 100,
};

static const double LEAST_SHAPE = 0.1, MOST_SHAPE = 100, SHAPE_TOLERANCE = 1e-12;

bool wind_sample_make(struct wind_sample *sample, const struct history *history,
                      struct error *error)
{
    *sample = (struct wind_sample){.speeds = memory_array(history->count, sizeof(double))};
    for (size_t row = 0; row < history->count; row++) {
        double speed = history_value(history, row, FIELD_WIND_SPEED);
        sample->calms += speed == 0;
        if (!(speed > 0))
            continue;
        sample->speeds[sample->count++] = speed;
        sample->frequency[(size_t)speed]++;
        sample->mean_cube += speed * speed * speed;
    }
    if (sample->count < LEAST_SPEEDS)
        return error_fail(error, ERROR_FAILED,
                          "only %zu rows have a wind_speed above zero; a distribution needs %d",
                          sample->count, LEAST_SPEEDS);
    double count = (double)sample->count;
    size_t filled = 0;
    for (size_t bin = 0; bin < WEIBULL_MAX_BINS; bin++) {
        sample->frequency[bin] /= count;
        sample->bins = sample->frequency[bin] > 0 ? bin + 1 : sample->bins;
        filled += sample->frequency[bin] > 0;
    }
    sample->mean = statistics_mean(sample->speeds, sample->count);
    sample->deviation =
        statistics_deviation(sample->speeds, sample->count) * sqrt(count / (count - 1));
    sample->mean_cube /= count;
    return filled >= LEAST_BINS ||
           error_fail(error, ERROR_FAILED,
                      "the wind varies too little: a distribution needs speeds in %d bins of 1 m/s",
                      LEAST_BINS);
}

void wind_sample_clear(struct wind_sample *sample)
{
    free(sample->speeds);
}

double weibull_share(struct weibull weibull, double low, double high)
{
    double from = pow(low / weibull.c, weibull.k), to = pow(high / weibull.c, weibull.k);
    return exp(-from) * -expm1(from - to);
}

static double miss_in_bin(struct weibull weibull, const struct wind_sample *sample, size_t bin)
{
    double speed = (double)bin + 0.5, power = pow(speed / weibull.c, weibull.k);
    return weibull.k / speed * power * exp(-power) - sample->frequency[bin];
}

static double squared_error(struct weibull weibull, const struct wind_sample *sample)
{
    double sum = 0;
    for (size_t bin = 0; bin < sample->bins; bin++)
        sum += pow(miss_in_bin(weibull, sample, bin), 2);
    return sum;
}

struct weibull_measures weibull_measure(struct weibull weibull, const struct wind_sample *sample)
{
    double bins = (double)sample->bins, mean_square = squared_error(weibull, sample) / bins;
    double mean_cube = pow(weibull.c, 3) * tgamma(1 + 3 / weibull.k);
    struct weibull_measures measures = {
        .rmse = sqrt(mean_square),
        .r2 = 1 - mean_square / pow(statistics_deviation(sample->frequency, sample->bins), 2),
        .power_density_error = 100 * (mean_cube / sample->mean_cube - 1),
    };
    for (size_t bin = 0; bin < sample->bins; bin++) {
        double share = weibull_share(weibull, (double)bin, (double)bin + 1);
        double gap = sample->frequency[bin] - share;
        measures.mae += fabs(miss_in_bin(weibull, sample, bin)) / bins;
        measures.chi2 += gap != 0 ? (double)sample->count * gap * gap / share : 0;
    }
    return measures;
}

/* The scale that gives the sample's mean. */
static struct weibull with_shape(const struct wind_sample *sample, double k)
{
    k = clamp(k, LEAST_SHAPE, MOST_SHAPE);
    return (struct weibull){k, sample->mean / tgamma(1 + 1 / k)};
}

static struct weibull fit_empirical(const struct wind_sample *sample, uint64_t seed)
{
    (void)seed;
    return with_shape(sample, pow(sample->deviation / sample->mean, -1.086));
}

static struct weibull fit_energy_pattern(const struct wind_sample *sample, uint64_t seed)
{
    (void)seed;
    return with_shape(sample, 1 + 3.69 / pow(sample->mean_cube / pow(sample->mean, 3), 2));
}

static struct weibull fit_rayleigh(const struct wind_sample *sample, uint64_t seed)
{
    (void)seed;
    return with_shape(sample, 2);
}

/* A line through ln(-ln(1 - F)) against ln v, at the tops of the bins. */
static struct weibull fit_graphical(const struct wind_sample *sample, uint64_t seed)
{
    (void)seed;
    size_t first = 0;
    while (sample->frequency[first] == 0)
        first++;
    size_t count = sample->bins - 1 - first;
    double design[2 * WEIBULL_MAX_BINS], heights[WEIBULL_MAX_BINS], line[2] = {NAN, NAN}, below = 0;
    for (size_t i = 0; i < count; i++) {
        below += sample->frequency[first + i];
        design[i] = 1;
        design[count + i] = log((double)(first + i + 1));
        heights[i] = log(-log1p(-below));
    }
    least_squares_fit(design, heights, count, 2, LOSS_OLS, line);
    return (struct weibull){line[1], exp(-line[0] / line[1])};
}

static struct weibull fit_moments(const struct wind_sample *sample, uint64_t seed)
{
    (void)seed;
    double wanted = 1 + pow(sample->deviation / sample->mean, 2);
    double low = LEAST_SHAPE, high = MOST_SHAPE;
    while (high - low > SHAPE_TOLERANCE) {
        double k = (low + high) / 2;
        *(tgamma(1 + 2 / k) / pow(tgamma(1 + 1 / k), 2) > wanted ? &low : &high) = k;
    }
    return with_shape(sample, low);
}

/* Newton's method on the likelihood equation. `weights` add up to one, or are NULL for equal. */
static struct weibull most_likely(const double *speeds, const double *weights, size_t count)
{
    double slowest, fastest, mean_log = 0, k = 2, total = 1;
    statistics_range(speeds, count, &slowest, &fastest);
    double *logs = memory_array(count, sizeof *logs), equal = 1 / (double)count;
    for (size_t i = 0; i < count; i++) {
        logs[i] = log(speeds[i]) - log(fastest);
        mean_log += (weights ? weights[i] : equal) * logs[i];
    }
    for (int step = 0; step < MAX_STEPS; step++) {
        double first = 0, second = 0;
        total = 0;
        for (size_t i = 0; i < count; i++) {
            double term = (weights ? weights[i] : equal) * exp(k * logs[i]);
            total += term;
            first += term * logs[i];
            second += term * logs[i] * logs[i];
        }
        double excess = first / total - 1 / k - mean_log;
        double slope = second / total - pow(first / total, 2) + 1 / (k * k);
        double next = clamp(k - excess / slope, k / 2, MOST_SHAPE);
        if (fabs(next - k) <= SHAPE_TOLERANCE)
            break;
        k = next;
    }
    free(logs);
    return (struct weibull){k, fastest * pow(total, 1 / k)};
}

static struct weibull fit_mle(const struct wind_sample *sample, uint64_t seed)
{
    (void)seed;
    return most_likely(sample->speeds, NULL, sample->count);
}

static struct weibull fit_modified_mle(const struct wind_sample *sample, uint64_t seed)
{
    (void)seed;
    double centres[WEIBULL_MAX_BINS];
    for (size_t bin = 0; bin < WEIBULL_MAX_BINS; bin++)
        centres[bin] = (double)bin + 0.5;
    return most_likely(centres, sample->frequency, sample->bins);
}

/* A nest holds the logarithms of the shape and the scale. */
static double cost_of_nest(const double *nest, void *sample)
{
    return squared_error((struct weibull){exp(nest[0]), exp(nest[1])}, sample);
}

static struct weibull fit_cuckoo(const struct wind_sample *sample, uint64_t seed)
{
    struct search search = {2,
                            {log(LEAST_SHAPE), log(sample->mean / 4)},
                            {log(MOST_SHAPE), log(sample->mean * 4)},
                            cost_of_nest,
                            (void *)sample};
    double nest[2];
    search_cuckoo(&search, &(struct random){seed}, nest);
    return (struct weibull){exp(nest[0]), exp(nest[1])};
}

const struct weibull_method weibull_methods[] = {
    {"empirical", fit_empirical},
    {"energy-pattern", fit_energy_pattern},
    {"graphical", fit_graphical},
    {"moments", fit_moments},
    {"mle", fit_mle},
    {"modified-mle", fit_modified_mle},
    {"cuckoo", fit_cuckoo},
    {"rayleigh", fit_rayleigh, .only_if_asked = true},
    {0},
};

const struct weibull_method *weibull_find_method(const char *name, struct error *error)
{
    char known[256] = "";
    for (const struct weibull_method *method = weibull_methods; method->name; method++) {
        if (span_is(span_of(name), method->name))
            return method;
        text_list_add(known, sizeof known, "%s", method->name);
    }
    error_set(error, ERROR_USAGE, "unknown method \"%.60s\"; there are %s", name, known);
    return NULL;
}
