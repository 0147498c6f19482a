#include "cli/meter.h"

#include <pthread.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"

enum {
    TICKS_IN_SECOND = 5,
    QUIET_TICKS = 2, /* a quick job shows nothing */
    NANOSECONDS = 1000000000,
};

struct meter {
    char doing[48]; /* with the rest of the line, it fits a narrow terminal */
    bool is_ticking, is_stopped;
    pthread_t ticker;
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    size_t parts;
    struct progress part[];
};

static void show(struct meter *meter, int seconds)
{
    double share = 0;
    for (size_t i = 0; i < meter->parts; i++)
        share += atomic_load(&meter->part[i].share) / (double)meter->parts;
    char line[96];
    text_format(line, sizeof line, "%s: %d%%, %d s", meter->doing, (int)(100 * share), seconds);
    log_status(line);
}

static void *tick(void *context)
{
    struct meter *meter = context;
    pthread_mutex_lock(&meter->lock);
    for (int ticks = 0; !meter->is_stopped; ticks++) {
        if (ticks >= QUIET_TICKS)
            show(meter, ticks / TICKS_IN_SECOND);
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += NANOSECONDS / TICKS_IN_SECOND;
        until.tv_sec += until.tv_nsec / NANOSECONDS;
        until.tv_nsec %= NANOSECONDS;
        pthread_cond_timedwait(&meter->stopped, &meter->lock, &until);
    }
    pthread_mutex_unlock(&meter->lock);
    log_status(NULL);
    return NULL;
}

struct meter *meter_start(const char *doing, size_t parts)
{
    struct meter *meter = memory_array(1, sizeof *meter + parts * sizeof *meter->part);
    text_format(meter->doing, sizeof meter->doing, "%s", doing);
    meter->parts = parts;
    pthread_mutex_init(&meter->lock, NULL);
    pthread_cond_init(&meter->stopped, NULL);
    meter->is_ticking = isatty(STDERR_FILENO) && !pthread_create(&meter->ticker, NULL, tick, meter);
    return meter;
}

struct progress *meter_part(struct meter *meter, size_t part)
{
    return &meter->part[part];
}

void meter_stop(struct meter *meter)
{
    pthread_mutex_lock(&meter->lock);
    meter->is_stopped = true;
    pthread_cond_signal(&meter->stopped);
    pthread_mutex_unlock(&meter->lock);
    if (meter->is_ticking)
        pthread_join(meter->ticker, NULL);
    pthread_cond_destroy(&meter->stopped);
    pthread_mutex_destroy(&meter->lock);
    free(meter);
}
