#include "daemon/daemon.h"

#include <jansson.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/crew.h"
#include "daemon/http/listener.h"
#include "daemon/http/server.h"
#include "daemon/monitor/monitor.h"
#include "daemon/routes/routes.h"
#include "models/numeric/kernels.h"

static const int SIGNALS[] = {SIGTERM, SIGINT, SIGHUP};

struct daemon {
    struct service service;
    struct http_server *server;
    uv_signal_t signals[COUNT_OF(SIGNALS)];
};

static void on_signal(uv_signal_t *handle, int number)
{
    struct daemon *daemon = handle->data;
    if (number == SIGHUP) {
        log_line("reloading the models");
        registry_reload(daemon->service.registry);
        return;
    }
    /* A second Ctrl-C does not wait. Supervisors repeat SIGTERM without meaning that. */
    if (daemon->service.stopping && number == SIGTERM)
        return;
    uint64_t patience_ms =
        daemon->service.stopping ? 0 : daemon->service.settings->stop_timeout * 1000;
    log_line("stopping");
    daemon->service.stopping = true;
    if (daemon->service.monitor)
        stream_end(daemon->service.monitor->stream);
    http_server_stop(daemon->server, patience_ms);
}

/* libuv sizes its pool from this variable, once, when it is first given work. */
static size_t size_workers(size_t wanted)
{
    size_t workers = wanted ? wanted : uv_available_parallelism();
    char text[32];
    text_format(text, sizeof text, "%zu", workers);
    setenv("UV_THREADPOOL_SIZE", text, 1);
    return workers;
}

static void allow_all_descriptors(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        (void)setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* The signals do not keep the loop alive, so it ends when the server and its work have. */
static void watch_signals(struct daemon *daemon)
{
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        uv_signal_init(daemon->service.loop, &daemon->signals[i]);
        daemon->signals[i].data = daemon;
        uv_signal_start(&daemon->signals[i], on_signal, SIGNALS[i]);
        uv_unref((uv_handle_t *)&daemon->signals[i]);
    }
}

static bool serve(struct daemon *daemon, const struct daemon_extras *extras, struct error *error)
{
    struct service *service = &daemon->service;
    struct listener listener;
    if (!listener_open(&listener, &service->settings->listen, error))
        return false;
    daemon->server = http_server_start(service, listener.socket, routes, error);
    if (!daemon->server)
        return false;
    service->crew = crew_start(service->loop);
    struct feeder *feeder =
        extras && service->monitor ? feeder_start(service, &extras->feed) : NULL;
    size_t models;
    struct catalog *catalog = registry_acquire(service->registry);
    catalog_entries(catalog, &models);
    catalog_unref(catalog);
    log_line("listening on %s (models: %zu, workers: %zu, kernels: %s)", listener.url, models,
             service->workers, kernels()->name);
    if (!listener.is_loopback)
        log_line("warning: there is no access control, so anyone who can reach it can use it");
    if (extras)
        extras->on_ready(listener.url);
    uv_run(service->loop, UV_RUN_DEFAULT);
    if (feeder)
        feeder_stop(feeder);
    crew_stop(service->crew);
    http_server_free(daemon->server);
    return true;
}

/* Scoring needs no state, so a folder that nobody asked for must not keep it from starting. */
static bool start_monitor(struct service *service, const struct zone *zone, struct error *error)
{
    const struct settings *settings = service->settings;
    struct store *store = store_open_writer(settings->state, error);
    if (store)
        return (service->monitor = monitor_start(service, store, zone, error));
    if (settings->state_is_given || settings->webhook.count)
        return false;
    error_set(&service->why_stateless, ERROR_STORAGE,
              "this daemon stores nothing, because %s; give it a folder with --state",
              error->message);
    log_line("warning: %s", service->why_stateless.message);
    return true;
}

bool daemon_run(const struct settings *settings, const struct daemon_extras *extras,
                struct error *error)
{
    /* Never closed: that would give a late signal its default action, of killing the process. */
    static uv_loop_t loop;
    static struct daemon daemon;
    daemon.service = (struct service){settings, &loop, size_workers(settings->threads)};
    json_object_seed(0);
    allow_all_descriptors();
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is just a full disk */
    int failure = uv_loop_init(&loop);
    if (failure)
        return error_fail(error, ERROR_FAILED, "cannot start: %s", uv_strerror(failure));
    watch_signals(&daemon);
    struct service *service = &daemon.service;
    struct zone *zone = NULL;
    if (zone_open(&zone, settings->timezone, error))
        service->registry = registry_start(settings, error);
    bool served =
        service->registry && start_monitor(service, zone, error) && serve(&daemon, extras, error);
    if (service->monitor)
        monitor_stop(service->monitor);
    if (service->registry)
        registry_stop(service->registry);
    zone_close(zone);
    if (served)
        log_line("stopped");
    return served;
}
