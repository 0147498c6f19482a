#include "daemon/cluster/members.h"

#include <math.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/heartbeat.h"
#include "daemon/cluster/routine.h"

/* Seconds. A node stops serving well before the others can give it up. */
static const double BEAT = 0.5, LEASE = 3, LAPSE = 5;
static const double SETTLING = 1.2; /* of listening, before it trusts that it knows everyone */
static const double LOOK = 0.05, UNFIT = 30;

struct member {
    struct heartbeat beat;
    double heard;
};

struct members {
    struct bus_listener listener;
    struct routine routine;
    size_t partitions;
    void (*on_wish)(void *context, size_t partition);
    void *context;
    _Atomic double lease_end;
    _Atomic enum wish wishes[MAX_PARTITIONS];

    uv_mutex_t lock; /* over the rest */
    struct member *own;
    GPtrArray *all; /* with its own, in the same order on every node */
    double steady_since, unfit_until;
    bool has_news;
    const struct member *holders[MAX_PARTITIONS];
    double last_held[MAX_PARTITIONS];
};

static struct member *member_at(const struct members *members, size_t index)
{
    return members->all->pdata[index];
}

static struct member *find(const struct members *members, uint64_t id)
{
    for (size_t i = 0; i < members->all->len; i++)
        if (member_at(members, i)->beat.id == id)
            return member_at(members, i);
    return NULL;
}

static int in_order(const void *left, const void *right)
{
    const struct heartbeat *a = &(*(struct member *const *)left)->beat;
    const struct heartbeat *b = &(*(struct member *const *)right)->beat;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->id > b->id) - (a->id < b->id);
}

static struct member *admit(struct members *members, const struct heartbeat *beat, double now)
{
    /* One of the same name has been restarted, unless it is heard again soon. */
    for (size_t i = 0; i < members->all->len; i++)
        if (strcmp(member_at(members, i)->beat.name, beat->name) == 0)
            member_at(members, i)->heard = now - LAPSE + SETTLING;
    struct member *member = memory_copy(&(struct member){*beat}, sizeof *member);
    g_ptr_array_add(members->all, member);
    g_ptr_array_sort(members->all, in_order);
    members->has_news = true;
    log_line("node %s is in the cluster", beat->name);
    if (beat->settings_mark != members->own->beat.settings_mark)
        log_warning(
            "node %s has another timezone, retention, silent_after or webhook; an asset gets "
            "those of the node that holds it, so make them the same",
            beat->name);
    return member;
}

static void hear(struct members *members, const struct heartbeat *beat, double now)
{
    struct member *member = find(members, beat->id);
    if (member == members->own) {
        members->steady_since = members->lease_end < now ? now : members->steady_since;
        members->lease_end = beat->sent + LEASE;
        return;
    }
    if (!member && beat->phase != PHASE_GONE && members->all->len < MOST_NODES)
        member = admit(members, beat, now);
    if (member)
        *member = (struct member){*beat, now};
}

/* Silence counts only while this node itself can hear. */
static void bury(struct members *members, double now)
{
    bool can_tell = now < members->lease_end && now - members->steady_since > LAPSE;
    for (size_t i = members->all->len; i-- > 0;) {
        const struct member *member = member_at(members, i);
        bool is_gone = member->beat.phase == PHASE_GONE;
        if (member == members->own || !(is_gone || (can_tell && now - member->heard > LAPSE)))
            continue;
        (is_gone ? log_line : log_warning)("node %s %s", member->beat.name,
                                           is_gone ? "has left" : "is not heard from");
        g_ptr_array_remove_index(members->all, (guint)i);
    }
}

static enum wish wish_for(const struct members *members, size_t partition,
                          const struct member *target, double now)
{
    const struct member *own = members->own, *holder = members->holders[partition];
    if (now >= members->lease_end || now - members->steady_since < SETTLING)
        return WISH_REST;
    if (holder == own)
        return target != own && target->beat.holding[partition] == HOLDING_READY ? WISH_REST
                                                                                 : WISH_HOLD;
    if (own->beat.holding[partition] > HOLDING_NONE)
        return WISH_REST;
    if (target == own)
        return holder ? WISH_FOLLOW : WISH_HOLD;
    return holder && own->beat.phase == PHASE_SERVING ? WISH_DISCARD : WISH_REST;
}

static void decide(struct members *members, double now)
{
    struct candidate nodes[MOST_NODES];
    int targets[MAX_PARTITIONS];
    size_t count = members->all->len;
    enum phase fittest = PHASE_UNFIT;
    for (size_t i = 0; i < count; i++)
        fittest = MIN(fittest, member_at(members, i)->beat.phase);
    for (size_t i = 0; i < count; i++)
        nodes[i] = (struct candidate){member_at(members, i)->beat.phase == fittest,
                                      member_at(members, i)->beat.holding};
    placement_decide(nodes, count, members->partitions, targets);
    for (size_t i = 0; i < members->partitions; i++) {
        int holder = placement_holder(nodes, count, i);
        const struct member *target =
            targets[i] == NOBODY ? NULL : member_at(members, (size_t)targets[i]);
        members->holders[i] = holder == NOBODY ? NULL : member_at(members, (size_t)holder);
        if (holder != NOBODY && now < members->lease_end)
            members->last_held[i] = now;
        enum wish wish = target ? wish_for(members, i, target, now) : WISH_REST;
        if (atomic_exchange(&members->wishes[i], wish) != wish && members->on_wish)
            members->on_wish(members->context, i);
    }
}

static void beat(struct members *members, double now)
{
    struct buffer bytes = {0};
    struct heartbeat *own = &members->own->beat;
    uv_mutex_lock(&members->lock);
    if (own->phase <= PHASE_UNFIT)
        own->phase = now < members->unfit_until ? PHASE_UNFIT : PHASE_SERVING;
    if (members->has_news || now - own->sent >= BEAT) {
        members->has_news = false;
        own->sent = now;
        own->breaks = bus_breaks(members->listener.bus);
        heartbeat_write(&bytes, own, members->partitions);
    }
    uv_mutex_unlock(&members->lock);
    if (bytes.length)
        bus_send(members->listener.bus, members->listener.subject, buffer_span(&bytes));
    buffer_free(&bytes);
}

static double step(void *context)
{
    struct members *members = context;
    struct bus_message message;
    struct heartbeat heard;
    bool is_heard = bus_hear(&members->listener, LOOK, &message) &&
                    heartbeat_read(message.data, &heard, members->partitions);
    bus_message_clear(&message);
    double now = routine_clock();
    uv_mutex_lock(&members->lock);
    if (is_heard)
        hear(members, &heard, now);
    bury(members, now);
    decide(members, now);
    uv_mutex_unlock(&members->lock);
    if (members->listener.own)
        beat(members, now);
    return 0;
}

struct members *members_create(struct bus *bus, const struct settings *settings, const char *name)
{
    struct members *members = memory_array(1, sizeof *members);
    members->listener = (struct bus_listener){bus, OWN_SUBJECT "heartbeats"};
    members->partitions = settings->partitions;
    uv_mutex_init(&members->lock);
    members->own = memory_array(1, sizeof *members->own);
    struct heartbeat *own = &members->own->beat;
    *own = (struct heartbeat){.version = SOLVANE_VERSION,
                              .settings_mark = heartbeat_mark_settings(settings)};
    uv_random(NULL, NULL, &own->id, sizeof own->id, 0, NULL);
    text_format(own->name, sizeof own->name, "%s", name);
    members->all = g_ptr_array_new_with_free_func(free);
    g_ptr_array_add(members->all, members->own);
    return members;
}

void members_start(struct members *members, const char *url,
                   void (*on_wish)(void *context, size_t partition), void *context)
{
    uv_mutex_lock(&members->lock);
    text_format(members->own->beat.url, sizeof members->own->beat.url, "%s", url);
    members->on_wish = on_wish;
    members->context = context;
    for (size_t i = 0; bus_is_live(members->listener.bus) && i < members->partitions; i++)
        members->last_held[i] = routine_clock();
    uv_mutex_unlock(&members->lock);
    routine_start(&members->routine, "members", step, members);
}

static void enter(struct members *members, enum phase phase)
{
    uv_mutex_lock(&members->lock);
    members->own->beat.phase = phase;
    members->has_news = true;
    uv_mutex_unlock(&members->lock);
}

void members_leave(struct members *members)
{
    enter(members, PHASE_LEAVING);
}

void members_stop(struct members *members)
{
    routine_free(&members->routine);
    bus_stop_listening(&members->listener);
}

void members_destroy(struct members *members)
{
    g_ptr_array_free(members->all, true);
    uv_mutex_destroy(&members->lock);
    free(members);
}

void members_say_gone(struct members *members)
{
    enter(members, PHASE_GONE);
    beat(members, routine_clock());
}

uint64_t members_own_id(const struct members *members)
{
    return members->own->beat.id;
}

bool members_has_lease(const struct members *members)
{
    return routine_clock() < members->lease_end;
}

enum wish members_wish(const struct members *members, size_t partition)
{
    return members_has_lease(members) ? members->wishes[partition] : WISH_REST;
}

void members_set_holding(struct members *members, size_t partition, int64_t holding)
{
    uv_mutex_lock(&members->lock);
    int64_t *held = &members->own->beat.holding[partition];
    if (*held > HOLDING_NONE)
        members->wishes[partition] = WISH_REST;
    members->has_news |= *held != holding;
    *held = holding;
    uv_mutex_unlock(&members->lock);
}

void members_set_unfit(struct members *members)
{
    uv_mutex_lock(&members->lock);
    members->unfit_until = routine_clock() + UNFIT;
    uv_mutex_unlock(&members->lock);
}

size_t members_count_assets(struct members *members, size_t partition, size_t watched)
{
    size_t others = 0;
    uv_mutex_lock(&members->lock);
    members->own->beat.assets[partition] = watched;
    for (size_t i = 0; i < members->partitions; i++)
        others += i != partition && members->holders[i] ? members->holders[i]->beat.assets[i] : 0;
    uv_mutex_unlock(&members->lock);
    return others;
}

static bool as_peer(const struct members *members, const struct member *member, struct peer *peer)
{
    if (!member || !members_has_lease(members))
        return false;
    unsigned breaks = member->beat.breaks + bus_breaks(members->listener.bus);
    *peer = (struct peer){member->beat.id, breaks};
    return true;
}

bool members_find_holder(struct members *members, size_t partition, struct peer *peer,
                         double *vacant)
{
    uv_mutex_lock(&members->lock);
    bool is_found = as_peer(members, members->holders[partition], peer);
    *vacant = is_found ? 0 : routine_clock() - members->last_held[partition];
    uv_mutex_unlock(&members->lock);
    return is_found;
}

bool members_find(struct members *members, uint64_t id, struct peer *peer)
{
    uv_mutex_lock(&members->lock);
    bool is_found = as_peer(members, find(members, id), peer);
    uv_mutex_unlock(&members->lock);
    return is_found;
}

size_t members_list(struct members *members, uint64_t ids[MOST_NODES])
{
    uv_mutex_lock(&members->lock);
    size_t count = members->all->len;
    for (size_t i = 0; i < count; i++)
        ids[i] = member_at(members, i)->beat.id;
    uv_mutex_unlock(&members->lock);
    return count;
}

struct head_count members_count(struct members *members)
{
    bool has_lease = members_has_lease(members);
    uv_mutex_lock(&members->lock);
    struct head_count heads = {has_lease ? members->all->len : 0};
    for (size_t i = 0; i < members->partitions; i++) {
        heads.held += has_lease && members->holders[i] == members->own;
        heads.vacant += !has_lease || !members->holders[i];
    }
    uv_mutex_unlock(&members->lock);
    return heads;
}

json_t *members_describe(struct members *members)
{
    static const char *const phases[] = {"serving", "unfit", "leaving", "leaving"};
    json_t *list = json_array();
    uv_mutex_lock(&members->lock);
    for (size_t i = 0; members_has_lease(members) && i < members->all->len; i++) {
        const struct member *member = member_at(members, i);
        const struct heartbeat *beat = &member->beat;
        json_t *held = json_array();
        size_t assets = 0;
        for (size_t partition = 0; partition < members->partitions; partition++) {
            if (members->holders[partition] != member)
                continue;
            json_array_append_new(held, json_integer((json_int_t)partition));
            assets += beat->assets[partition];
        }
        json_array_append_new(list,
                              json_pack("{ss ss ss ss so sI}", "name", beat->name, "url", beat->url,
                                        "version", beat->version, "state", phases[beat->phase],
                                        "partitions", held, "assets", (json_int_t)assets));
    }
    uv_mutex_unlock(&members->lock);
    return list;
}
