#include "daemon/daemon.h"

#include <jansson.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/http/listener.h"
#include "daemon/http/server.h"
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

static bool serve(struct daemon *daemon, void (*on_ready)(const char *url), struct error *error)
{
    struct service *service = &daemon->service;
    struct listener listener;
    if (!listener_open(&listener, &service->settings->listen, error))
        return false;
    daemon->server = http_server_start(service, listener.socket, routes, error);
    if (!daemon->server)
        return false;
    size_t models;
    struct catalog *catalog = registry_acquire(service->registry);
    catalog_entries(catalog, &models);
    catalog_unref(catalog);
    log_line("listening on %s (models: %zu, workers: %zu, kernels: %s)", listener.url, models,
             service->workers, kernels()->name);
    if (!listener.is_loopback)
        log_line("warning: there is no access control, so anyone who can reach it can use it");
    if (on_ready)
        on_ready(listener.url);
    uv_run(service->loop, UV_RUN_DEFAULT);
    http_server_free(daemon->server);
    log_line("stopped");
    return true;
}

bool daemon_run(const struct settings *settings, void (*on_ready)(const char *url),
                struct error *error)
{
    /* Never closed: that would give a late signal its default action, of killing the process. */
    static uv_loop_t loop;
    static struct daemon daemon;
    daemon.service = (struct service){settings, &loop, size_workers(settings->threads)};
    json_object_seed(0);
    allow_all_descriptors();
    (void)signal(SIGPIPE, SIG_IGN);
    int failure = uv_loop_init(&loop);
    if (failure)
        return error_fail(error, ERROR_FAILED, "cannot start: %s", uv_strerror(failure));
    watch_signals(&daemon);
    daemon.service.registry = registry_start(settings, error);
    bool served = daemon.service.registry && serve(&daemon, on_ready, error);
    if (daemon.service.registry)
        registry_stop(daemon.service.registry);
    return served;
}
