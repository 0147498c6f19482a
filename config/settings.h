/* The daemon's settings. One table gives their flags, variables, file keys, defaults and help. */
#pragma once

#include <limits.h>
#include <stddef.h>

#include "base/error.h"

struct address {
    char host[256];
    unsigned port;
};

enum {
    SETTING_TEXT_SIZE = 1024,
    MAX_WEBHOOKS = 8,
    MAX_LISTED = 16,
    MAX_PARTITIONS = 256,
};

/* Values add up within one source, and replace those of an earlier one. */
struct text_list {
    size_t count;
    bool is_from_earlier_source;
    char item[MAX_LISTED][SETTING_TEXT_SIZE];
};

struct settings {
    struct address listen;
    char models[PATH_MAX];
    size_t threads; /* 0 for one for each processor */
    size_t reload_interval, versions_loaded;
    size_t max_body, max_reading, max_depth, max_headers, max_in_flight, max_connections;
    size_t max_client_connections, max_rate, max_queued, min_upload_rate;
    size_t header_timeout, transfer_timeout, idle_timeout, stop_timeout;

    char token[SETTING_TEXT_SIZE], token_file[PATH_MAX], tls_cert[PATH_MAX], tls_key[PATH_MAX];
    bool allow_anonymous;
    struct text_list allowed_hosts, cors_origins;
    bool logs_json, log_requests;

    char state[PATH_MAX];
    bool state_is_given; /* rather than the default */
    char timezone[SETTING_TEXT_SIZE];
    size_t retention, silent_after, max_assets, max_streams, stream_backlog;
    struct text_list webhook;
    char webhook_secret[SETTING_TEXT_SIZE];
    size_t webhook_gather, webhook_max_age, webhook_patience;

    char nats[SETTING_TEXT_SIZE]; /* empty for a single daemon */
    char nats_user[SETTING_TEXT_SIZE], nats_password[SETTING_TEXT_SIZE],
        nats_token[SETTING_TEXT_SIZE];
    char nats_creds[PATH_MAX], nats_tls_ca[PATH_MAX], nats_tls_cert[PATH_MAX],
        nats_tls_key[PATH_MAX];
    size_t nats_replicas, partitions;
    bool publish_only_anomalies;
};

enum setting_type {
    SETTING_ADDRESS,
    SETTING_PATH,
    SETTING_TEXT,
    SETTING_FILE, /* may be empty */
    SETTING_URLS,
    SETTING_HOSTS,
    SETTING_ORIGINS,
    SETTING_SWITCH,
    SETTING_LOG_FORMAT,
    SETTING_COUNT,
    SETTING_BYTES,
    SETTING_SECONDS
};

struct setting {
    const char *key; /* "max_body" is also --max-body and SOLVANE_MAX_BODY; NULL ends the table */
    const char *initial;
    const char *help;
    enum setting_type type;
    size_t offset; /* in struct settings */
    size_t low, high;
};

extern const struct setting setting_rows[];

/* How the help names a setting's value, as in "BYTES". NULL for a switch. */
const char *setting_placeholder(const struct setting *setting);

/* The defaults. */
void settings_start(struct settings *settings);

/* The key may have dashes for its underscores. */
bool settings_set(struct settings *settings, const char *key, const char *text,
                  struct error *error);

/* Makes what comes next replace each list, rather than add to it. */
void settings_end_source(struct settings *settings);

/* Later calls win, so apply the file, then the environment, then the flags. */
bool settings_read_file(struct settings *settings, const char *path, struct error *error);
bool settings_read_environment(struct settings *settings, struct error *error);
