#include "daemon/monitor/alarms.h"

#include "proto/json/document.h"

/* By default, an asset is silent after this many missed readings, and no sooner than this. */
static const double SILENT_PERIODS = 3, SILENT_LEAST_SECONDS = 600;

static void stream(struct ledger *ledger, const struct stored_alarm *stored)
{
    struct buffer json = {0};
    document_write(&json, store_describe_alarm(ledger->store, stored), DOCUMENT_FOR_PEOPLE);
    struct news_item item = {0, true, span_of(stored->asset), {json.data, json.length - 1}};
    news_add_alarm(&ledger->news, item);
    buffer_free(&json);
}

/* A receiver hears of an end only if it heard of the start. `time` is what it is as old as. */
static void notify(struct ledger *ledger, struct asset *asset, struct stored_alarm *stored,
                   double time)
{
    bool is_open = stored->alarm.is_open;
    if (!ledger->settings->webhook.count || stored->receivers_think_open == is_open)
        return;
    if (asset->stored.shelved_until > ledger->now ||
        (is_open && ledger->now - time > (double)ledger->settings->webhook_max_age)) {
        asset->has_told_all = false;
        return;
    }
    store_add_notice(ledger->store, stored->id, !is_open, ledger->now);
    stored->receivers_think_open = is_open;
    store_mark_alarm(ledger->store, stored);
}

static void announce(struct ledger *ledger, struct asset *asset, const struct alarm *alarm)
{
    char id[ALARM_ID_SIZE];
    struct stored_alarm stored;
    alarm_id(asset->stored.name, alarm, id);
    store_put_alarm(ledger->store, asset->stored.name, alarm);
    if (!store_find_alarm(ledger->store, id, &stored))
        return;
    stream(ledger, &stored);
    notify(ledger, asset, &stored, alarm->raised);
}

struct claimant {
    struct ledger *ledger;
    struct asset *asset;
    enum cause cause;
};

static void claim_stretch(void *context, const struct stretch *stretch)
{
    const struct claimant *claim = context;
    struct stretch claimed = *stretch;
    claimed.cause = claim->cause;
    if (stretch_yields_to(stretch, claim->cause))
        ledger_rebook(claim->ledger, claim->asset, stretch, &claimed);
}

void alarms_hear(struct ledger *ledger, struct asset *asset, const struct alarm *alarm,
                 enum alarm_change change, struct interval claimed)
{
    if (claimed.start <= claimed.end)
        store_each_stretch(ledger->store, asset->stored.id, claimed, claim_stretch,
                           &(struct claimant){ledger, asset, alarm->cause});
    if (change != ALARM_BRIDGED)
        announce(ledger, asset, alarm);
}

static void end_silence(struct ledger *ledger, struct asset *asset)
{
    if (isnan(asset->stored.silent_since))
        return;
    char id[ALARM_ID_SIZE];
    struct stored_alarm stored;
    alarm_id(asset->stored.name,
             &(struct alarm){CAUSE_SILENT, .raised = asset->stored.silent_since}, id);
    asset->stored.silent_since = NAN;
    if (!store_find_alarm(ledger->store, id, &stored))
        return;
    stored.alarm.is_open = false;
    stored.alarm.last = fmax(ledger->now, stored.alarm.raised);
    announce(ledger, asset, &stored.alarm);
}

void alarms_break_silence(struct ledger *ledger, struct asset *asset)
{
    asset->heard = ledger->uptime;
    end_silence(ledger, asset);
}

static void check_silence(struct ledger *ledger, struct asset *asset)
{
    const struct pace *pace = &asset->stored.watch.pace;
    double patience = ledger->settings->silent_after
                          ? (double)ledger->settings->silent_after
                          : fmax(SILENT_PERIODS * pace->spacing, SILENT_LEAST_SECONDS);
    if (ledger->uptime - asset->heard < patience || asset->stored.is_retired ||
        !isnan(asset->stored.silent_since))
        return;
    asset->stored.silent_since = ledger->now;
    ledger_touch(ledger, asset);
    announce(ledger, asset,
             &(struct alarm){CAUSE_SILENT, .start = fmin(pace->newest, ledger->now),
                             .last = ledger->now, .raised = ledger->now, .is_open = true});
}

void alarms_check_clock(struct ledger *ledger)
{
    GHashTableIter walk;
    g_hash_table_iter_init(&walk, ledger->assets);
    for (void *value; g_hash_table_iter_next(&walk, NULL, &value);) {
        struct asset *asset = value;
        if (asset->stored.shelved_until <= ledger->now)
            alarms_shelve(ledger, asset, NAN);
        check_silence(ledger, asset);
    }
}

json_t *alarms_acknowledge(struct ledger *ledger, const char *id, const char *note, const char *by)
{
    struct stored_alarm stored;
    if (!store_find_alarm(ledger->store, id, &stored))
        return NULL;
    if (isnan(stored.acknowledged) || (*note && strcmp(note, stored.note) != 0)) {
        stored.acknowledged = ledger->now;
        g_strlcpy(stored.note, note, sizeof stored.note);
        g_strlcpy(stored.by, by, sizeof stored.by);
        store_mark_alarm(ledger->store, &stored);
        stream(ledger, &stored);
    }
    return store_describe_alarm(ledger->store, &stored);
}

/* What a listener needs. */
struct subject {
    struct ledger *ledger;
    struct asset *asset;
};

static bool notify_if_unheard(void *context, const struct stored_alarm *found)
{
    const struct subject *subject = context;
    struct stored_alarm stored = *found;
    bool is_silent = stored.alarm.cause == CAUSE_SILENT;
    if (!stored.alarm.is_open || isnan(stored.acknowledged))
        notify(subject->ledger, subject->asset, &stored,
               is_silent ? subject->ledger->now : subject->asset->stored.watch.pace.newest);
    return true;
}

static void tell_all(struct ledger *ledger, struct asset *asset, bool only_open)
{
    asset->has_told_all = true;
    struct alarm_filter filter = {asset->stored.name, .only_open = only_open, .span = ALL_TIME};
    store_each_alarm(ledger->store, &filter, notify_if_unheard, &(struct subject){ledger, asset});
}

void alarms_catch_up(struct ledger *ledger)
{
    for (size_t i = 0; ledger->settings->webhook.count && i < ledger->changed->len; i++) {
        struct asset *asset = ledger->changed->pdata[i];
        double age = ledger->now - asset->stored.watch.pace.newest;
        if (!asset->has_told_all && isnan(asset->stored.shelved_until) &&
            age <= (double)ledger->settings->webhook_max_age)
            tell_all(ledger, asset, true);
    }
}

void alarms_shelve(struct ledger *ledger, struct asset *asset, double until)
{
    bool ends = !isnan(asset->stored.shelved_until) && !(until > ledger->now);
    asset->stored.shelved_until = until > ledger->now ? until : NAN;
    ledger_touch(ledger, asset);
    /* Receivers hear of what was repaired meanwhile, and of what is still down. */
    if (ends)
        tell_all(ledger, asset, false);
}

static void hear_end(void *context, const struct alarm *alarm, enum alarm_change change,
                     struct interval claimed)
{
    const struct subject *subject = context;
    alarms_hear(subject->ledger, subject->asset, alarm, change, claimed);
}

bool alarms_retire(struct ledger *ledger, struct asset *asset, bool is_retired, struct error *error)
{
    if (is_retired == asset->stored.is_retired)
        return true;
    if (!is_retired && !ledger_has_room(ledger, error))
        return false;
    ledger->watched = is_retired ? ledger->watched - 1 : ledger->watched + 1;
    asset->stored.is_retired = is_retired;
    ledger_touch(ledger, asset);
    alarms_break_silence(ledger, asset);
    watch_end_alarms(&asset->stored.watch,
                     &(struct alarm_listener){hear_end, &(struct subject){ledger, asset}});
    return true;
}
