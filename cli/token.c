#include <glib.h>
#include <math.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "cli/results.h"
#include "cli/settings_flags.h"
#include "daemon/keyring.h"
#include "proto/json/document.h"
#include "proto/model/model_dir.h"
#include "proto/timestamp.h"

static const struct flag flags[] = {
    {"role", "read|ingest|admin", "of a new token (default read)"},
    {"state", "DIR", "the daemon's state folder (default: as for `serve`)"},
    {"config", "FILE", "the daemon's settings, to find that in"},
    {"json", NULL, "print each token as JSON"},
    {0},
};

struct order {
    const char *folder, *name;
    enum role role;
    bool as_json;
};

static json_t *describe(const struct bearer *token)
{
    return json_pack("{ss ss so so}", "name", token->name, "role", role_names[token->role],
                     "created", document_time(token->created), "revoked",
                     document_time(token->revoked));
}

static struct bearer *find_valid(const struct tokens *tokens, const char *name)
{
    for (size_t i = 0; i < tokens->count; i++)
        if (isnan(tokens->items[i].revoked) && strcmp(tokens->items[i].name, name) == 0)
            return &tokens->items[i];
    return NULL;
}

/* By its return, a running daemon has seen the change. */
static bool save(const struct tokens *tokens, const struct order *order, struct error *error)
{
    if (!tokens_save(tokens, order->folder, error))
        return false;
    g_usleep(2 * KEYRING_LOOK_MICROSECONDS);
    return true;
}

static bool create(struct tokens *tokens, const struct order *order, struct error *error)
{
    if (!model_name_is_valid(order->name) ||
        span_among(span_of(order->name), ANONYMOUS "|" GIVEN_TOKEN))
        return error_fail(
            error, ERROR_USAGE,
            "a token's name is up to 64 letters, digits, '.', '_' and '-', starts with a "
            "letter or digit, and is not " ANONYMOUS " or " GIVEN_TOKEN);
    if (find_valid(tokens, order->name))
        return error_fail(error, ERROR_FAILED,
                          "there is already a token %s; revoke it, or choose another name",
                          order->name);
    struct bearer token = {.role = order->role, .created = (double)time(NULL), .revoked = NAN};
    char secret[BEARER_SECRET_SIZE];
    g_strlcpy(token.name, order->name, sizeof token.name);
    if (!bearer_make_secret(&token, secret, error))
        return false;
    tokens_add(tokens, &token);
    if (!save(tokens, order, error))
        return false;
    log_line("made the %s token %s for the daemon of %s; keep it, as it is shown only now",
             role_names[token.role], token.name, order->folder);
    if (!order->as_json)
        return puts(secret) >= 0 || error_fail(error, ERROR_FAILED, "cannot print the token");
    json_t *json = describe(&token);
    json_object_set_new(json, "token", json_string(secret));
    results_write_json(stdout, json);
    return true;
}

static bool revoke_token(struct tokens *tokens, const struct order *order, struct error *error)
{
    struct bearer *token = find_valid(tokens, order->name);
    if (!token)
        return error_fail(error, ERROR_FAILED,
                          "%s has no valid token \"%.*s\"; see `solvane token list`", order->folder,
                          SPAN_QUOTED(span_of(order->name)));
    /* Two nodes of a cluster can each have made one of that name. */
    for (struct bearer *each = token; each; each = find_valid(tokens, order->name))
        each->revoked = (double)time(NULL);
    if (!save(tokens, order, error))
        return false;
    log_line("revoked the token %s", token->name);
    if (order->as_json)
        results_write_json(stdout, describe(token));
    return true;
}

static void print_row(const struct bearer *token)
{
    char created[TIMESTAMP_TEXT_SIZE + 1] = "", revoked[TIMESTAMP_TEXT_SIZE + 1] = "";
    if (!isnan(token->created))
        *timestamp_write(created, token->created) = '\0';
    if (!isnan(token->revoked))
        *timestamp_write(revoked, token->revoked) = '\0';
    printf("%-24s %-7s %s%s%s\n", token->name, role_names[token->role], created,
           *revoked ? "  revoked " : "", revoked);
}

static bool list(struct tokens *tokens, const struct order *order, struct error *error)
{
    (void)error;
    if (!tokens->count)
        log_line("%s has no tokens", order->folder);
    else if (!order->as_json)
        printf("%-24s %-7s %s\n", "name", "role", "created");
    for (size_t i = 0; i < tokens->count; i++)
        if (order->as_json)
            results_write_json(stdout, describe(&tokens->items[i]));
        else
            print_row(&tokens->items[i]);
    return true;
}

typedef bool action(struct tokens *tokens, const struct order *order, struct error *error);

static bool carry_out(action *act, const struct order *order, struct error *error)
{
    if (act == create)
        (void)g_mkdir_with_parents(order->folder, 0777);
    int folder = tokens_lock(order->folder, error);
    if (folder < 0)
        return false;
    struct tokens tokens = {0};
    bool is_done = tokens_load(&tokens, order->folder, error) && act(&tokens, order, error);
    tokens_clear(&tokens);
    close(folder);
    return is_done;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct span verb = span_of(arguments->files[0]);
    action *act = span_among(verb, "create|add") ? create
                  : span_is(verb, "revoke")      ? revoke_token
                  : span_is(verb, "list")        ? list
                                                 : NULL;
    if (!act || arguments->file_count != (act == list ? 1 : 2))
        return error_fail(error, ERROR_USAGE, "say create NAME, revoke NAME or list");
    const char *role = arguments_get(arguments, "role");
    if (role && (act != create || role_find(role) == ROLE_NONE))
        return error_fail(error, ERROR_USAGE, "--role is for create, and is read, ingest or admin");
    struct settings settings;
    if (!settings_flags_find_state(arguments, &settings, error))
        return false;
    char *folder = g_canonicalize_filename(settings.state, NULL);
    struct order order = {folder, arguments->files[arguments->file_count - 1],
                          role ? role_find(role) : ROLE_READ, arguments_get(arguments, "json")};
    bool is_done = carry_out(act, &order, error);
    g_free(folder);
    return is_done;
}

static void print_more_help(void)
{
    puts(
        "\nA read token may query and score. An ingest token may also store readings and events. "
        "An\n"
        "admin token may also change models, alarms and assets. Once there is a token, the daemon\n"
        "needs one for all but its probes. It need not be restarted.");
}

const struct command command_token = {
    .name = "token",
    .usage = "create NAME [--role ROLE] | revoke NAME | list",
    .summary = "Make, revoke and list the daemon's bearer tokens",
    .flags = flags,
    .operand = "what to do: create NAME, revoke NAME or list",
    .more_operands = 1,
    .print_more_help = print_more_help,
    .run = run,
};
