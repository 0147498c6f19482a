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
    {"timezone", "UTC", "the plant's time zone, for its days", SETTING_TEXT, AT(timezone), 0, 0},
    {"retention", "731d", "how long readings are kept, back from their asset's newest",
     SETTING_SECONDS, AT(retention), 1, 36525 * DAY},
    {"silent_after", "0", "the wait for a reading before an alarm; 0 is 3 periods, at least 10min",
     SETTING_SECONDS, AT(silent_after), 0, 36525 * DAY},
    {"webhook", "", "where to post alarms; may be repeated", SETTING_URLS, AT(webhook), 0, 0},
    {"webhook_secret", "", "the key that signs them", SETTING_TEXT, AT(webhook_secret), 0, 0},
    {"webhook_gather", "5", "how long an alarm waits for others to share its message",
     SETTING_SECONDS, AT(webhook_gather), 0, HOUR},
    {"webhook_max_age", "1h", "an alarm that is older when it is found sends none", SETTING_SECONDS,
     AT(webhook_max_age), 1, 36525 * DAY},
    {"webhook_patience", "1d", "how long a message is retried", SETTING_SECONDS,
     AT(webhook_patience), 1, 365 * DAY},
    {"max_assets", "10000", "assets that are not retired", SETTING_COUNT, AT(max_assets), 1,
     1000000},
    {"max_streams", "2048", "readers of the event stream", SETTING_COUNT, AT(max_streams), 1,
     1000000},
    {"stream_backlog", "50000", "events kept for readers that lag or resume", SETTING_COUNT,
     AT(stream_backlog), 100, 10000000},
    {"threads", "0", "worker threads; 0 is one for each processor", SETTING_COUNT, AT(threads), 0,
     256},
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
    {"max_connections", "4096", "open connections; more wait their turn", SETTING_COUNT,
     AT(max_connections), 1, 1000000},
    {"idle_timeout", "60", "how long a silent connection is kept", SETTING_SECONDS,
     AT(idle_timeout), 1, 86400},
    {"stop_timeout", "8", "how long requests under way get to finish at a stop", SETTING_SECONDS,
     AT(stop_timeout), 0, 3600},
    {0},
};

const char *setting_placeholder(const struct setting *setting)
{
    static const char *const names[] = {
        [SETTING_ADDRESS] = "HOST:PORT", [SETTING_PATH] = "DIR",        [SETTING_COUNT] = "N",
        [SETTING_BYTES] = "BYTES",       [SETTING_SECONDS] = "SECONDS", [SETTING_TEXT] = "TEXT",
        [SETTING_URLS] = "URL",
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

/* Several may be given at once, with spaces between. */
static bool parse_urls(const char *text, struct url_list *list, struct error *error)
{
    if (list->is_from_earlier_source)
        *list = (struct url_list){0};
    for (size_t length; *(text += strspn(text, " \t")); text += length) {
        length = strcspn(text, " \t");
        size_t scheme = strcspn(text, ":");
        if (!span_among((struct span){text, scheme}, "http|https") || length <= scheme + 3 ||
            strncmp(text + scheme, "://", 3) != 0 || length >= SETTING_TEXT_SIZE)
            return error_fail(error, ERROR_USAGE,
                              "it must be an http:// or https:// URL of under %d bytes",
                              SETTING_TEXT_SIZE);
        bool is_listed = false;
        for (size_t i = 0; i < list->count; i++)
            is_listed |= span_is((struct span){text, length}, list->item[i]);
        if (!is_listed && list->count == MAX_WEBHOOKS)
            return error_fail(error, ERROR_USAGE, "there may be at most %d", MAX_WEBHOOKS);
        if (!is_listed)
            *(char *)mempcpy(list->item[list->count++], text, length) = '\0';
    }
    return true;
}

static bool parse(struct settings *settings, const struct setting *setting, const char *text,
                  struct error *error)
{
    void *value = (char *)settings + setting->offset;
    if (setting->type == SETTING_ADDRESS)
        return parse_address(text, value, error);
    if (setting->type == SETTING_URLS)
        return parse_urls(text, value, error);
    if (setting->type != SETTING_PATH && setting->type != SETTING_TEXT)
        return parse_amount(setting, text, value, error);
    if (setting->type == SETTING_PATH && (!*text || strlen(text) >= PATH_MAX))
        return error_fail(error, ERROR_USAGE, "it must be a path");
    if (setting->type == SETTING_TEXT && strlen(text) >= SETTING_TEXT_SIZE)
        return error_fail(error, ERROR_USAGE, "it must be under %d bytes", SETTING_TEXT_SIZE);
    memcpy(value, text, strlen(text) + 1);
    return true;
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
