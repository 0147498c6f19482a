#include "daemon/daemon.h"

#include <jansson.h>
#include <signal.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "daemon/cluster/steward.h"
#include "daemon/crew.h"
#include "daemon/http/listener.h"
#include "daemon/http/server.h"
#include "daemon/http/tls.h"
#include "daemon/keyring.h"
#include "daemon/metrics.h"
#include "daemon/monitor/monitor.h"
#include "daemon/routes/forward.h"
#include "daemon/routes/routes.h"
#include "daemon/supervisor.h"
#include "models/numeric/kernels.h"

static const int SIGNALS[] = {SIGTERM, SIGINT, SIGHUP};

struct daemon {
    struct service service;
    struct http_server *server;
    uv_signal_t signals[COUNT_OF(SIGNALS)];
    struct chore reload;
    size_t reloads_asked; /* since the one under way began, with it */
};

static void reload(void *context)
{
    const struct service *service = &((struct daemon *)context)->service;
    struct error error;
    registry_reload(service->registry);
    if (service->cluster)
        steward_look(service->cluster->steward);
    if (!tls_load(service->settings, &error))
        log_error("%s; the certificate stays as it was", error.message);
}

static void after_reload(void *context)
{
    struct daemon *daemon = context;
    daemon->reloads_asked = daemon->reloads_asked > 1 && !daemon->service.stopping;
    if (daemon->reloads_asked) {
        crew_submit(daemon->service.crew, &daemon->reload);
    } else if (!daemon->service.stopping) {
        log_line("reloaded");
        supervisor_ready();
    }
}

static void on_signal(uv_signal_t *handle, int number)
{
    struct daemon *daemon = handle->data;
    if (number == SIGHUP) {
        if (daemon->service.stopping || daemon->reloads_asked++)
            return;
        log_line("reloading the models%s",
                 *daemon->service.settings->tls_cert ? " and the certificate" : "");
        supervisor_reloading();
        daemon->reload = (struct chore){reload, after_reload, daemon, .is_urgent = true};
        crew_submit(daemon->service.crew, &daemon->reload);
        return;
    }
    /* A second Ctrl-C does not wait. Supervisors repeat SIGTERM without meaning that. */
    if (daemon->service.stopping && number == SIGTERM)
        return;
    uint64_t patience_ms =
        daemon->service.stopping ? 0 : daemon->service.settings->stop_timeout * 1000;
    log_line("stopping");
    supervisor_stopping();
    daemon->service.stopping = true;
    if (daemon->service.cluster)
        cluster_leave(daemon->service.cluster);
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

static bool check_exposure(const struct service *service, const struct listener *listener,
                           struct error *error)
{
    const struct settings *settings = service->settings;
    bool is_locked = keyring_is_locked(service->keyring);
    if (listener->is_loopback)
        return true;
    if (!is_locked && !settings->allow_anonymous)
        return error_fail(
            error, ERROR_FAILED,
            "%s can be reached from other machines, and there is no token; make one with "
            "`solvane token create NAME --role admin`, set SOLVANE_TOKEN, or pass "
            "--allow-anonymous",
            listener->url);
    if (!is_locked)
        log_warning("there is no token, so anyone who can reach the daemon can use and change it");
    else if (!*settings->tls_cert)
        log_warning(
            "with no tls_cert, tokens cross the network in the clear unless a proxy adds TLS");
    return true;
}

static bool serve(struct daemon *daemon, const struct zone *zone,
                  const struct daemon_extras *extras, struct error *error)
{
    struct service *service = &daemon->service;
    struct listener listener;
    if (!listener_open(&listener, service->settings, error))
        return false;
    if (check_exposure(service, &listener, error))
        daemon->server = http_server_start(service, &listener, routes, error);
    if (!daemon->server)
        return false;
    service->crew = crew_start(service->loop);
    if (service->cluster)
        cluster_start(service->cluster, service, zone, listener.url, forward_serve);
    struct feeder *feeder =
        extras && service->monitor ? feeder_start(service, &extras->feed) : NULL;
    size_t models;
    struct catalog *catalog = registry_acquire(service->registry);
    catalog_entries(catalog, &models);
    catalog_unref(catalog);
    log_line("listening on %s (models: %zu, workers: %zu, kernels: %s)", listener.url, models,
             service->workers, kernels()->name);
    supervisor_start_watchdog(service->loop);
    supervisor_ready();
    if (extras)
        extras->on_ready(listener.url);
    uv_run(service->loop, UV_RUN_DEFAULT);
    if (feeder)
        feeder_stop(feeder);
    if (service->cluster)
        cluster_stop(service->cluster);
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
    log_warning("%s", service->why_stateless.message);
    return true;
}

/* A cluster comes first, as it brings the tokens and the models. */
static bool start_parts(struct service *service, const struct zone *zone, struct error *error)
{
    const struct settings *settings = service->settings;
    if (settings->webhook.count && !*settings->webhook_secret)
        log_warning("there is no webhook_secret, so webhooks go unsigned");
    if (!tls_load(settings, error) ||
        (*settings->nats && !(service->cluster = cluster_open(settings, error))))
        return false;
    service->models = service->cluster ? service->cluster->home.models : settings->models;
    return (service->keyring = keyring_start(settings, error)) &&
           (service->registry = registry_start(settings, service->models, error)) &&
           (service->cluster || start_monitor(service, zone, error));
}

bool daemon_run(const struct settings *settings, const struct daemon_extras *extras,
                struct error *error)
{
    /* Never closed: that would give a late signal its default action, of killing the process. */
    static uv_loop_t loop;
    static struct daemon daemon;
    daemon.service = (struct service){settings, &loop, size_workers(settings->threads)};
    parallel_allow(daemon.service.workers);
    parallel_be_courteous();
    json_object_seed(0);
    if (settings->logs_json)
        log_use_json();
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is just a full disk */
    int failure = uv_loop_init(&loop);
    if (failure)
        return error_fail(error, ERROR_FAILED, "cannot start: %s", uv_strerror(failure));
    watch_signals(&daemon);
    struct service *service = &daemon.service;
    struct zone *zone = NULL;
    service->metrics = metrics_create(routes);
    bool served = zone_open(&zone, settings->timezone, error) &&
                  start_parts(service, zone, error) && serve(&daemon, zone, extras, error);
    if (service->monitor) {
        monitor_stop_writers(service->monitor);
        monitor_stop(service->monitor);
    }
    if (service->registry)
        registry_stop(service->registry);
    if (service->keyring)
        keyring_stop(service->keyring);
    g_clear_pointer(&service->cluster, cluster_close);
    metrics_destroy(service->metrics);
    tls_unload();
    zone_close(zone);
    if (served)
        log_line("stopped");
    return served;
}
