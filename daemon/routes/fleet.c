/* GET /api/v1/assets, and one of them. */
#include "base/memory.h"
#include "daemon/monitor/recall.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"
#include "daemon/training/trainer.h"
#include "proto/json/document.h"
#include "proto/json/totals_json.h"
#include "proto/reading_write.h"

struct member {
    int64_t id;
    char name[MAX_ASSET_BYTES + 1];
    double first, newest, spacing, shelved_until, lifetime_hours;
    bool is_retired;
    struct totals totals; /* over the span */
    grade own;
    size_t open_alarms;
    enum cause worst; /* of those */
};

struct roster {
    struct errand *errand;
    struct interval span;
    size_t count;
    struct member *members; /* in order of name */
    grade *grades;          /* of all of them, sorted */
};

static void add_member(void *context, const struct stored_asset *asset)
{
    struct roster *roster = context;
    roster->members = memory_grow(roster->members, roster->count, sizeof *roster->members);
    struct member *member = &roster->members[roster->count++];
    *member = (struct member){
        .id = asset->id,
        .first = asset->first,
        .newest = asset->watch.pace.newest,
        .spacing = asset->watch.pace.spacing,
        .shelved_until = asset->shelved_until,
        .lifetime_hours = asset->totals.of[TOTAL_SECONDS] / 3600,
        .is_retired = asset->is_retired,
        .totals = recall_totals(roster->errand->store, roster->errand->monitor->zone, asset,
                                roster->span),
    };
    memcpy(member->name, asset->name, sizeof member->name);
    /* To the six decimals that are shown. */
    double availability = asset->is_retired ? NAN : totals_energy_availability(&member->totals);
    member->own = isnan(availability) ? 0 : 1 + (grade)llround(CLAMP(availability, 0, 1) * 1e6);
}

static int match_name(const void *name, const void *member)
{
    return strcmp(name, ((const struct member *)member)->name);
}

static struct member *find_member(const struct roster *roster, const char *name)
{
    return roster->count
               ? bsearch(name, roster->members, roster->count, sizeof *roster->members, match_name)
               : NULL;
}

/* While an asset is silent, its other alarms are old news. */
static int urgency(enum cause cause)
{
    return cause == CAUSE_SILENT ? CAUSE_COUNT : cause ? cause_rank(cause) : -1;
}

static bool add_alarm(void *roster, const struct stored_alarm *stored)
{
    struct member *member = find_member(roster, stored->asset);
    if (member && urgency(stored->alarm.cause) > urgency(member->worst))
        member->worst = stored->alarm.cause;
    if (member)
        member->open_alarms++;
    return true;
}

static bool take_roster(struct errand *errand, struct roster *roster)
{
    *roster = (struct roster){errand};
    if (!parameter_span(errand, &roster->span))
        return false;
    store_each_asset(errand->store, add_member, roster);
    store_each_alarm(errand->store, &(struct alarm_filter){.only_open = true, .span = ALL_TIME},
                     add_alarm, roster);
    roster->grades = memory_array(roster->count, sizeof *roster->grades);
    for (size_t i = 0; i < roster->count; i++) {
        roster->grades[i] = roster->members[i].own;
        if (errand->is_part)
            pages_add_rival(errand, roster->grades[i]);
    }
    pages_sort_grades(roster->grades, roster->count);
    return true;
}

static void clear_roster(struct roster *roster)
{
    free(roster->members);
    free(roster->grades);
}

static double coverage(const struct member *member, struct interval span)
{
    double start = isinf(span.start) ? member->first - member->spacing : span.start;
    double end = isinf(span.end) ? member->newest : fmin(span.end, (double)time(NULL));
    return end > start ? fmin(member->totals.of[TOTAL_SECONDS] / (end - start), 1) : NAN;
}

static json_t *describe_model(const struct roster *roster, const struct member *member,
                              const struct catalog *catalog, bool is_turbine)
{
    const struct model *model = catalog_for_asset(catalog, span_of(member->name));
    if (model)
        return json_pack("{ss si sb so}", "model", model->name, "version", (int)model->version,
                         "provisional", model_is_provisional(model), "candidate",
                         route_describe_candidate(catalog_entry(catalog, span_of(model->name))));
    json_t *learning = NULL;
    if (is_turbine) {
        double clean = trainer_clean_hours(roster->errand->monitor->trainer, member->name);
        learning =
            json_pack("{so so sf}", "hours", document_rounded(member->lifetime_hours, 1),
                      "clean_hours", document_rounded(clean, 1), "needed_hours", LEARNING_HOURS);
    }
    return json_pack("{sn sn so*}", "model", "version", "learning", learning);
}

static json_t *describe_now(const struct roster *roster, const struct member *member,
                            const struct catalog *catalog)
{
    struct stored_reading latest;
    json_t *reading = NULL;
    bool is_turbine = false, is_unjudged = true, lacks_data = false;
    if (store_find_reading(roster->errand->store, member->id, member->newest, &latest)) {
        struct buffer text = {0};
        reading_write_judged(&text, member->name, &latest.values, &latest.verdict);
        reading = json_loadb(text.data, text.length, 0, NULL);
        buffer_free(&text);
        is_turbine = recall_kind(&latest) == KIND_WIND;
        is_unjudged = !latest.verdict.model;
        lacks_data = latest.verdict.cause == CAUSE_MISSING_INPUT ||
                     (is_turbine && latest.verdict.status == STATUS_ESTIMATE);
    }
    json_t *model = describe_model(roster, member, catalog, is_turbine && is_unjudged);
    bool has_no_model = is_unjudged && json_is_null(json_object_get(model, "model"));
    const char *state = member->is_retired ? "retired"
                        : member->worst    ? cause_names[member->worst].data
                        : lacks_data       ? "missing_input"
                        : !has_no_model    ? "normal"
                        : is_turbine       ? "learning"
                                           : "no_model";
    json_t *json = json_pack("{ss ss ss sI so sb so?}", "asset", member->name, "kind",
                             kind_name(is_turbine || !reading ? KIND_WIND : KIND_SOLAR), "state",
                             state, "open_alarms", (json_int_t)member->open_alarms, "shelved_until",
                             document_time(member->shelved_until), "retired", member->is_retired,
                             "latest", reading);
    json_object_update_new(json, model);
    return json;
}

static json_t *describe(const struct roster *roster, const struct member *member,
                        const struct catalog *catalog)
{
    const struct totals *totals = &member->totals;
    json_t *json = describe_now(roster, member, catalog);
    json_object_update_new(json, totals_to_json(totals));
    json_object_update_new(
        json,
        json_pack("{so so so so so}", "first", document_time(member->first), "newest",
                  document_time(member->newest), "time_availability",
                  document_rounded(totals_time_availability(totals), 6), "energy_availability",
                  document_rounded(totals_energy_availability(totals), 6), "coverage",
                  document_rounded(coverage(member, roster->span), 6)));
    if (!roster->errand->is_part)
        json_object_set_new(json, "rank", pages_rank(roster->grades, roster->count, member->own));
    return json;
}

/* Each is written as it is made, as a tree of the whole fleet would be many times its text. */
static void write_page(const struct roster *roster, const struct page *page, bool lists_retired,
                       const char *after)
{
    struct catalog *catalog = registry_acquire(roster->errand->service->registry);
    char cursor[CURSOR_SIZE] = "";
    size_t count = 0;
    pages_open(roster->errand);
    for (size_t i = 0; i < roster->count; i++) {
        const struct member *member = &roster->members[i];
        if (member->is_retired != lists_retired || strcmp(member->name, after) <= 0)
            continue;
        if (count++ == page->limit)
            break;
        pages_write_name(cursor, member->name);
        pages_add(roster->errand, describe(roster, member, catalog), cursor, member->own);
    }
    pages_close(roster->errand, count > page->limit ? cursor : NULL);
    catalog_unref(catalog);
}

bool route_list_assets(struct errand *errand)
{
    struct roster roster;
    struct page page;
    char after[MAX_ASSET_BYTES + 1] = "";
    bool lists_retired = false;
    if (!parameter_page(errand, PAGES_USUAL_LIMIT, &page) ||
        (page.cursor && !pages_read_name(span_of(page.cursor), after) &&
         !parameter_refuse_cursor(errand)) ||
        !parameter_flag(errand, "retired", &lists_retired) || !take_roster(errand, &roster))
        return false;
    write_page(&roster, &page, lists_retired, after);
    clear_roster(&roster);
    return true;
}

bool route_show_asset(struct errand *errand)
{
    struct roster roster;
    if (!take_roster(errand, &roster))
        return false;
    const struct member *member = find_member(&roster, errand->subject);
    struct catalog *catalog = registry_acquire(errand->service->registry);
    if (member && errand->is_part)
        pages_add(errand, describe(&roster, member, catalog), "", member->own);
    else if (member)
        errand_answer(errand, describe(&roster, member, catalog));
    catalog_unref(catalog);
    clear_roster(&roster);
    return member || errand->is_part || parameter_refuse_asset(errand, errand->subject);
}
