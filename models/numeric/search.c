#include "models/numeric/search.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"

enum {
    LINE_STOPS = 24,
    GOLDEN_SECTIONS = 10,
    INDIVIDUALS = 150,
    MAX_GENERATIONS = 300,
    PARTICLES = 24,
    FLIGHTS = 60,
    NESTS = 25,
    MAX_SEASONS = 5000,
};

static const double MUTATION_FACTOR = 0.9, CROSSOVER_RATE = 0.8;
static const double INERTIA = 0.7298, ATTRACTION = 1.4962; /* Clerc and Kennedy's constriction */
static const double LEVY_INDEX = 1.5, LEVY_STEP = 0.01, DISCOVERY_RATE = 0.25;

/* A population has settled when its costs agree to this share. */
static const double EVOLUTION_SETTLED = 1e-5, NESTS_SETTLED = 1e-13;

struct member {
    double cost, point[SEARCH_MAX_DIMENSIONS];
};

struct population {
    const struct search *search;
    size_t count;
    struct member *members, *best;
};

static double cost_at(const struct search *search, const double *point)
{
    double cost = search->cost(point, search->context);
    return isnan(cost) ? INFINITY : cost;
}

/* Moves the member to `point`, held to the box, if that is no worse. */
static void offer(struct population *population, struct member *member, double *point)
{
    const struct search *search = population->search;
    for (size_t j = 0; j < search->dimensions; j++)
        point[j] = clamp(point[j], search->low[j], search->high[j]);
    double cost = cost_at(search, point);
    if (cost > member->cost)
        return;
    member->cost = cost;
    memcpy(member->point, point, search->dimensions * sizeof *point);
    if (cost < population->best->cost)
        population->best = member;
}

static struct population scatter(const struct search *search, size_t count, struct random *random)
{
    struct member *members = memory_array(count, sizeof *members);
    struct population population = {search, count, members, members};
    for (size_t i = 0; i < count; i++) {
        double point[SEARCH_MAX_DIMENSIONS] = {0};
        for (size_t j = 0; j < search->dimensions; j++)
            point[j] = random_uniform(random, search->low[j], search->high[j]);
        members[i].cost = INFINITY;
        offer(&population, &members[i], point);
    }
    return population;
}

static const double *any_point(const struct population *population, struct random *random)
{
    return population->members[random_below(random, population->count)].point;
}

static bool has_settled(const struct population *population, double share)
{
    for (size_t i = 0; i < population->count; i++)
        if (population->members[i].cost > population->best->cost * (1 + share))
            return false;
    return true;
}

static void finish(struct population *population, double *best)
{
    memcpy(best, population->best->point, population->search->dimensions * sizeof *best);
    free(population->members);
}

void search_line(const struct search *search, double *best)
{
    double stride = (search->high[0] - search->low[0]) / LINE_STOPS, least = INFINITY;
    *best = search->low[0];
    for (int stop = 0; stop <= LINE_STOPS; stop++) {
        double at = search->low[0] + stop * stride, cost = cost_at(search, &at);
        *best = cost < least ? at : *best;
        least = fmin(cost, least);
    }
    double left = fmax(*best - stride, search->low[0]),
           right = fmin(*best + stride, search->high[0]);
    for (int section = 0; section < GOLDEN_SECTIONS; section++) {
        bool goes_right = right - *best > *best - left;
        double at = *best + (3 - sqrt(5)) / 2 * ((goes_right ? right : left) - *best);
        double cost = cost_at(search, &at);
        if (cost < least) {
            *(goes_right ? &left : &right) = *best;
            *best = at;
            least = cost;
        } else {
            *(goes_right ? &right : &left) = at;
        }
    }
}

void search_evolution(const struct search *search, struct random *random, double *best)
{
    struct population all = scatter(search, INDIVIDUALS, random);
    for (int age = 0; age < MAX_GENERATIONS && !has_settled(&all, EVOLUTION_SETTLED); age++) {
        for (struct member *member = all.members; member < all.members + all.count; member++) {
            const double *one = any_point(&all, random), *other = any_point(&all, random);
            size_t surely = random_below(random, search->dimensions);
            double child[SEARCH_MAX_DIMENSIONS] = {0};
            for (size_t j = 0; j < search->dimensions; j++)
                child[j] = j == surely || random_uniform(random, 0, 1) < CROSSOVER_RATE
                               ? all.best->point[j] + MUTATION_FACTOR * (one[j] - other[j])
                               : member->point[j];
            offer(&all, member, child);
        }
    }
    finish(&all, best);
}

/* The population is each particle's memory of its own best place. */
void search_swarm(const struct search *search, struct random *random, double *best)
{
    struct population all = scatter(search, PARTICLES, random);
    offer(&all, all.members, best);
    double place[PARTICLES][SEARCH_MAX_DIMENSIONS], speed[PARTICLES][SEARCH_MAX_DIMENSIONS] = {0};
    for (size_t i = 0; i < PARTICLES; i++)
        memcpy(place[i], all.members[i].point, sizeof place[i]);
    for (int flight = 0; flight < FLIGHTS; flight++) {
        for (size_t i = 0; i < PARTICLES; i++) {
            for (size_t j = 0; j < search->dimensions; j++) {
                double to_own = all.members[i].point[j] - place[i][j];
                double to_best = all.best->point[j] - place[i][j];
                speed[i][j] =
                    INERTIA * speed[i][j] + random_uniform(random, 0, ATTRACTION) * to_own;
                speed[i][j] += random_uniform(random, 0, ATTRACTION) * to_best;
                place[i][j] += speed[i][j];
            }
            offer(&all, &all.members[i], place[i]);
        }
    }
    finish(&all, best);
}

/* Mantegna's method: the deviation of the numerator of a Lévy step. */
static double levy_deviation(void)
{
    const double beta = LEVY_INDEX;
    return pow(tgamma(1 + beta) * sin(M_PI * beta / 2) /
                   (tgamma((1 + beta) / 2) * beta * pow(2, (beta - 1) / 2)),
               1 / beta);
}

void search_cuckoo(const struct search *search, struct random *random, double *best)
{
    struct population all = scatter(search, NESTS, random);
    double deviation = levy_deviation(), egg[SEARCH_MAX_DIMENSIONS] = {0};
    for (int season = 0; season < MAX_SEASONS && !has_settled(&all, NESTS_SETTLED); season++) {
        for (struct member *nest = all.members; nest < all.members + all.count; nest++) {
            for (size_t j = 0; j < search->dimensions; j++) {
                double step = deviation * random_normal(random);
                step /= pow(fabs(random_normal(random)), 1 / LEVY_INDEX);
                egg[j] = nest->point[j] + LEVY_STEP * step * (nest->point[j] - all.best->point[j]);
            }
            offer(&all, nest, egg);
            /* A host that finds the egg builds again, by a random walk. */
            if (random_uniform(random, 0, 1) >= DISCOVERY_RATE)
                continue;
            const double *one = any_point(&all, random), *other = any_point(&all, random);
            for (size_t j = 0; j < search->dimensions; j++)
                egg[j] = nest->point[j] + random_uniform(random, 0, 1) * (one[j] - other[j]);
            offer(&all, nest, egg);
        }
    }
    finish(&all, best);
}
