#include "config/settings.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"

#define KIB ((size_t)1024)
#define MIB (KIB * KIB)
#define GIB (KIB * MIB)
#define HOUR ((size_t)3600)
#define DAY (24 * HOUR)
#define AT(member) offsetof(struct settings, member)

const struct setting setting_rows[] = {
    {"listen", "127.0.0.1:8640", "the address to serve on; port 0 takes any free one",
     SETTING_ADDRESS, AT(listen), 0, 0},
    {"models", "models", "the folder of models", SETTING_PATH, AT(models), 0, 0},
    {"state", "state", "the folder of the database of readings and alarms", SETTING_PATH, AT(state),
     0, 0},
    {"token", "", "an admin token, besides those that `solvane token` makes", SETTING_TEXT,
     AT(token), 0, 0},
    {"token_file", "", "a file that holds that token", SETTING_FILE, AT(token_file), 0, 0},
    {"allow_anonymous", "false", "serve off loopback even with no token", SETTING_SWITCH,
     AT(allow_anonymous), 0, 0},
    {"allowed_hosts", "", "more names that a daemon with no token answers to", SETTING_HOSTS,
     AT(allowed_hosts), 0, MAX_LISTED},
    {"cors_origins", "", "web apps that may call it, such as https://app.example.com",
     SETTING_ORIGINS, AT(cors_origins), 0, MAX_LISTED},
    {"tls_cert", "", "serve HTTPS with this certificate and its chain, as PEM", SETTING_FILE,
     AT(tls_cert), 0, 0},
    {"tls_key", "", "its private key, as PEM", SETTING_FILE, AT(tls_key), 0, 0},
    {"log_format", "text", "text or json", SETTING_LOG_FORMAT, AT(logs_json), 0, 0},
    {"log_requests", "false", "log a line for each request", SETTING_SWITCH, AT(log_requests), 0,
     0},
    {"timezone", "UTC", "the plant's time zone, for its days", SETTING_TEXT, AT(timezone), 0, 0},
    {"retention", "731d", "how long readings are kept, back from their asset's newest",
     SETTING_SECONDS, AT(retention), 1, 36525 * DAY},
    {"silent_after", "0", "the wait for a reading before an alarm; 0 is 3 periods, at least 10min",
     SETTING_SECONDS, AT(silent_after), 0, 36525 * DAY},
    {"webhook", "", "where to post alarms; may be repeated", SETTING_URLS, AT(webhook), 0,
     MAX_WEBHOOKS},
    {"webhook_secret", "", "the key that signs them", SETTING_TEXT, AT(webhook_secret), 0, 0},
    {"webhook_gather", "5", "how long an alarm waits for others to share its message",
     SETTING_SECONDS, AT(webhook_gather), 0, HOUR},
    {"webhook_max_age", "1h", "an alarm that is older when it is found sends none", SETTING_SECONDS,
     AT(webhook_max_age), 1, 36525 * DAY},
    {"webhook_patience", "1d", "how long a message is retried", SETTING_SECONDS,
     AT(webhook_patience), 1, 365 * DAY},
    {"nats", "", "join the cluster on these NATS servers, with commas between", SETTING_TEXT,
     AT(nats), 0, 0},
    {"nats_user", "", "the user to sign in to NATS as", SETTING_TEXT, AT(nats_user), 0, 0},
    {"nats_password", "", "that user's password", SETTING_TEXT, AT(nats_password), 0, 0},
    {"nats_token", "", "or a NATS token", SETTING_TEXT, AT(nats_token), 0, 0},
    {"nats_creds", "", "or a NATS credentials file, with a JWT and a seed", SETTING_FILE,
     AT(nats_creds), 0, 0},
    {"nats_tls_ca", "", "use TLS to NATS, and trust this authority, as PEM", SETTING_FILE,
     AT(nats_tls_ca), 0, 0},
    {"nats_tls_cert", "", "a client certificate for NATS, as PEM", SETTING_FILE, AT(nats_tls_cert),
     0, 0},
    {"nats_tls_key", "", "its private key, as PEM", SETTING_FILE, AT(nats_tls_key), 0, 0},
    {"nats_replicas", "0", "of each new stream; 0 is 3, or 1 on a lone server", SETTING_COUNT,
     AT(nats_replicas), 0, 5},
    {"partitions", "12", "of a cluster's assets; fixed when it is made", SETTING_COUNT,
     AT(partitions), 1, MAX_PARTITIONS},
    {"publish_only_anomalies", "false",
     "keep other verdicts out of a cluster's stream and subjects", SETTING_SWITCH,
     AT(publish_only_anomalies), 0, 0},
    {"max_assets", "10000", "assets that are not retired", SETTING_COUNT, AT(max_assets), 1,
     1000000},
    {"max_streams", "2048", "readers of the event stream", SETTING_COUNT, AT(max_streams), 1,
     1000000},
    {"stream_backlog", "50000", "events kept for readers that lag or resume", SETTING_COUNT,
     AT(stream_backlog), 100, 10000000},
    {"threads", "0", "threads that score, and that train; 0 is one for each processor",
     SETTING_COUNT, AT(threads), 0, 256},
    {"reload_interval", "1", "how often to look for changed models; 0 is only on SIGHUP",
     SETTING_SECONDS, AT(reload_interval), 0, 86400},
    {"versions_loaded", "10", "how many versions of a model can be asked for as name@version",
     SETTING_COUNT, AT(versions_loaded), 1, 1000000},
    {"max_body", "64MiB", "the largest request body", SETTING_BYTES, AT(max_body), 1, 2 * GIB},
    {"max_reading", "64KiB", "the largest single reading", SETTING_BYTES, AT(max_reading), 64,
     16 * MIB},
    {"max_depth", "16", "levels of nesting in a JSON reading", SETTING_COUNT, AT(max_depth), 1,
     512},
    /* libmicrohttpd zeroes this much for every request, so a small one is measurably faster. */
    {"max_headers", "12KiB", "room for the headers of a request and of its reply", SETTING_BYTES,
     AT(max_headers), 4 * KIB, MIB},
    {"max_in_flight", "512MiB", "memory for all requests under way; more get 503", SETTING_BYTES,
     AT(max_in_flight), 1, SIZE_MAX / 2},
    {"max_connections", "4096", "open connections; more get 503", SETTING_COUNT,
     AT(max_connections), 1, 1000000},
    {"max_client_connections", "0", "those of one address; more get 429; 0 is no limit",
     SETTING_COUNT, AT(max_client_connections), 0, 1000000},
    {"max_rate", "0", "requests a second from a token or an address; more get 429; 0 is no limit",
     SETTING_COUNT, AT(max_rate), 0, 1000000},
    {"max_queued", "1024", "requests that wait for work; more get 503", SETTING_COUNT,
     AT(max_queued), 1, 1000000},
    {"header_timeout", "10", "how long a request's headers may take, and its body to start",
     SETTING_SECONDS, AT(header_timeout), 1, HOUR},
    {"min_upload_rate", "1KiB", "the least that a body must then bring each second", SETTING_BYTES,
     AT(min_upload_rate), 0, GIB},
    {"transfer_timeout", "5min", "how long a body, or a reply other than the stream, may take",
     SETTING_SECONDS, AT(transfer_timeout), 1, DAY},
    {"idle_timeout", "60", "how long a silent connection is kept", SETTING_SECONDS,
     AT(idle_timeout), 1, 86400},
    {"stop_timeout", "8", "how long requests under way get to finish at a stop", SETTING_SECONDS,
     AT(stop_timeout), 0, 3600},
    {0},
};

const char *setting_placeholder(const struct setting *setting)
{
    static const char *const names[] = {
        [SETTING_ADDRESS] = "HOST:PORT", [SETTING_PATH] = "DIR",          [SETTING_COUNT] = "N",
        [SETTING_BYTES] = "BYTES",       [SETTING_SECONDS] = "SECONDS",   [SETTING_TEXT] = "TEXT",
        [SETTING_URLS] = "URL",          [SETTING_FILE] = "FILE",         [SETTING_HOSTS] = "NAMES",
        [SETTING_ORIGINS] = "ORIGINS",   [SETTING_LOG_FORMAT] = "FORMAT",
    };
    return names[setting->type];
}

static bool parse_address(const char *text, struct address *address, struct error *error)
{
    const char *colon = strrchr(text, ':');
    struct span host = {text, colon ? (size_t)(colon - text) : 0};
    if (host.length > 2 && text[0] == '[' && colon[-1] == ']')
        host = (struct span){text + 1, host.length - 2};
    uint64_t port;
    if (!host.length || host.length >= sizeof address->host ||
        !number_parse_whole(span_of(colon + 1), 0, UINT16_MAX, &port))
        return error_fail(
            error, ERROR_USAGE,
            "it must be HOST:PORT, such as 127.0.0.1:8640, [::1]:8640 or 0.0.0.0:8640");
    text_format(address->host, sizeof address->host, "%.*s", (int)host.length, host.data);
    address->port = (unsigned)port;
    return true;
}

static bool parse_amount(const struct setting *setting, const char *text, size_t *amount,
                         struct error *error)
{
    static const struct {
        enum setting_type type;
        const char *suffixes;
        size_t scale;
    } units[] = {
        {SETTING_BYTES, "b", 1},           {SETTING_BYTES, "k|kib", KIB},
        {SETTING_BYTES, "m|mib", MIB},     {SETTING_BYTES, "g|gib", GIB},
        {SETTING_BYTES, "kb", 1000},       {SETTING_BYTES, "mb", 1000000},
        {SETTING_BYTES, "gb", 1000000000}, {SETTING_SECONDS, "s", 1},
        {SETTING_SECONDS, "min", 60},      {SETTING_SECONDS, "h", HOUR},
        {SETTING_SECONDS, "d", DAY},
    };
    struct span digits = {text, strspn(text, "0123456789")};
    struct span suffix = span_trim(span_of(text + digits.length));
    size_t scale = suffix.length == 0;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (units[i].type == setting->type && span_among(suffix, units[i].suffixes))
            scale = units[i].scale;
    uint64_t number;
    if (!scale || !number_parse_whole(digits, 0, setting->high / scale, &number) ||
        number * scale < setting->low)
        return error_fail(error, ERROR_USAGE, "it must be a whole number from %zu to %zu%s",
                          setting->low, setting->high,
                          setting->type == SETTING_BYTES     ? " bytes; KiB, MiB or GiB may follow"
                          : setting->type == SETTING_SECONDS ? " seconds; min, h or d may follow"
                                                             : "");
    *amount = number * scale;
    return true;
}

/* NULL, or what an item must be. An origin loses a last slash, which a browser does not send. */
static const char *item_fault(enum setting_type type, struct span *item)
{
    size_t scheme = strcspn(item->data, ":");
    bool is_url = span_among((struct span){item->data, scheme}, "http|https") &&
                  item->length > scheme + 3 && strncmp(item->data + scheme, "://", 3) == 0;
    if (type == SETTING_URLS)
        return is_url ? NULL : "an http:// or https:// URL";
    if (type == SETTING_HOSTS)
        return strcspn(item->data, "/*") >= item->length
                   ? NULL
                   : "a host's name, such as scada.example.com";
    item->length -= is_url && item->data[item->length - 1] == '/';
    bool is_origin = is_url && scheme + 3 + strcspn(item->data + scheme + 3, "/*?") >= item->length;
    return is_origin || span_is(*item, "*")
               ? NULL
               : "an origin with no path, such as https://app.example.com";
}

/* Several may be given at once, with spaces between; or commas, but for URLs. */
static bool parse_list(const struct setting *setting, const char *text, struct text_list *list,
                       struct error *error)
{
    const char *marks = setting->type == SETTING_URLS ? " \t" : " \t,";
    if (list->is_from_earlier_source)
        list->count = list->is_from_earlier_source = false;
    for (size_t length; *(text += strspn(text, marks)); text += length) {
        length = strcspn(text, marks);
        struct span item = {text, length};
        const char *fault = item_fault(setting->type, &item);
        if (fault || length >= SETTING_TEXT_SIZE)
            return error_fail(error, ERROR_USAGE, "it must be %s, of under %d bytes",
                              fault ? fault : "shorter", SETTING_TEXT_SIZE);
        bool is_listed = false;
        for (size_t i = 0; i < list->count; i++)
            is_listed |= span_is(item, list->item[i]);
        if (!is_listed && list->count == setting->high)
            return error_fail(error, ERROR_USAGE, "there may be at most %zu", setting->high);
        if (!is_listed)
            *(char *)mempcpy(list->item[list->count++], text, item.length) = '\0';
    }
    return true;
}

static bool parse_choice(const char *text, const char *yes, const char *no, bool *value)
{
    *value = span_among(span_of(text), yes);
    return *value || span_among(span_of(text), no);
}

static bool parse_text(const struct setting *setting, const char *text, char *value,
                       struct error *error)
{
    size_t size = setting->type == SETTING_TEXT ? SETTING_TEXT_SIZE : PATH_MAX;
    if (setting->type == SETTING_PATH && !*text)
        return error_fail(error, ERROR_USAGE, "it must be a path");
    if (strlen(text) >= size)
        return error_fail(error, ERROR_USAGE, "it must be under %zu bytes", size);
    memcpy(value, text, strlen(text) + 1);
    return true;
}

static bool parse(struct settings *settings, const struct setting *setting, const char *text,
                  struct error *error)
{
    void *value = (char *)settings + setting->offset;
    switch (setting->type) {
    case SETTING_ADDRESS:
        return parse_address(text, value, error);
    case SETTING_URLS:
    case SETTING_HOSTS:
    case SETTING_ORIGINS:
        return parse_list(setting, text, value, error);
    case SETTING_PATH:
    case SETTING_FILE:
    case SETTING_TEXT:
        return parse_text(setting, text, value, error);
    case SETTING_SWITCH:
        return parse_choice(text, "true|yes|on|1", "false|no|off|0", value) ||
               error_fail(error, ERROR_USAGE, "it must be true or false");
    case SETTING_LOG_FORMAT:
        return parse_choice(text, "json", "text", value) ||
               error_fail(error, ERROR_USAGE, "it must be text or json");
    default:
        return parse_amount(setting, text, value, error);
    }
}

void settings_end_source(struct settings *settings)
{
    settings->webhook.is_from_earlier_source = true;
    settings->allowed_hosts.is_from_earlier_source = true;
    settings->cors_origins.is_from_earlier_source = true;
}

static bool is_key(const char *written, const char *key)
{
    for (; *key; key++, written++)
        if (*written != *key && !(*written == '-' && *key == '_'))
            return false;
    return !*written;
}

void settings_start(struct settings *settings)
{
    struct error none;
    *settings = (struct settings){0};
    for (const struct setting *setting = setting_rows; setting->key; setting++)
        parse(settings, setting, setting->initial, &none);
}

bool settings_set(struct settings *settings, const char *key, const char *text, struct error *error)
{
    const struct setting *setting = setting_rows;
    while (setting->key && !is_key(key, setting->key))
        setting++;
    if (!setting->key)
        return error_fail(error, ERROR_USAGE,
                          "there is no setting \"%s\"; `solvane serve --help` lists them", key);
    settings->state_is_given |= setting->offset == AT(state);
    if (parse(settings, setting, text, error))
        return true;
    /* A secret, or a URL that may hold one, stays out of the log. */
    if (setting->type == SETTING_TEXT || setting->type == SETTING_URLS)
        error_prefix(error, "%s: ", key);
    else
        error_prefix(error, "%s cannot be \"%.*s\": ", key, SPAN_QUOTED(span_of(text)));
    return false;
}
