#include "models/judge/judge.h"

#include "base/word.h"
#include "models/judge/group.h"
#include "models/wind/air.h"

static bool has_same_label(const struct readings *readings, size_t row, enum field field)
{
    const struct label *now = field == FIELD_ASSET ? &readings->asset[row] : &readings->model[row];
    bool given = readings_has(readings, row, field);
    if (!given || !readings_has(readings, row - 1, field))
        return given == readings_has(readings, row - 1, field);
    return now->length == now[-1].length && words_equal(now->text, now[-1].text, now->length);
}

/* The rows before this one have their verdicts' models already. */
static const struct model *find_model(const struct catalog *catalog, struct readings *readings,
                                      const struct verdict *verdicts, size_t row)
{
    if (readings->rejected[row])
        return NULL;
    if (row && verdicts[row - 1].model && has_same_label(readings, row, FIELD_ASSET) &&
        has_same_label(readings, row, FIELD_MODEL))
        return verdicts[row - 1].model;
    if (readings_has(readings, row, FIELD_MODEL)) {
        struct error error;
        const struct model *model =
            catalog_resolve(catalog, label_span(&readings->model[row]), &error);
        if (!model)
            readings_reject(readings, row, "%s", error.message);
        return model;
    }
    if (readings_has(readings, row, FIELD_ASSET))
        return catalog_for_asset(catalog, label_span(&readings->asset[row]));
    return NULL;
}

/* A bad thermometer is reported, but must not hide a stop that the main sensors show. */
static void blame_other_sensors(const struct group *group)
{
    for (size_t member = 0; member < group->count; member++) {
        size_t row = group->rows[member];
        struct verdict *verdict = &group->verdicts[row];
        enum field sensor = readings_faulty_sensor(group->readings, row, group->model->kind);
        if (sensor != FIELD_NONE && verdict->status != STATUS_ANOMALY &&
            verdict->cause != CAUSE_MISSING_INPUT)
            verdict_blame(verdict, sensor);
    }
}

static void work_out_densities(const struct group *group, double *densities)
{
    const struct readings *readings = group->readings;
    for (size_t member = 0; member < group->count; member++) {
        size_t row = group->rows[member];
        densities[member] = readings_value(readings, row, FIELD_AIR_DENSITY);
        if (isnan(densities[member]))
            densities[member] = air_density(readings_value(readings, row, FIELD_AIR_TEMPERATURE),
                                            readings_value(readings, row, FIELD_AIR_PRESSURE),
                                            readings_value(readings, row, FIELD_RELATIVE_HUMIDITY));
    }
}

static void judge_group(struct group *group, double columns[INPUT_COUNT][BATCH_ROWS])
{
    const struct input_list *wanted = &group->model->inputs;
    group->inputs.rows = group->count;
    for (size_t i = 0; i < wanted->count; i++) {
        enum input input = wanted->item[i];
        enum field field = inputs[input].field;
        group->inputs.column[input] = columns[input];
        if (input == INPUT_AIR_DENSITY)
            work_out_densities(group, columns[input]);
        else if (field != FIELD_NONE)
            for (size_t member = 0; member < group->count; member++)
                columns[input][member] =
                    readings_value(group->readings, group->rows[member], field);
    }
    if (group->model->kind == KIND_WIND)
        judge_wind(group);
    else
        judge_solar(group);
    blame_other_sensors(group);
}

void judge_choose_models(const struct catalog *catalog, struct readings *readings,
                         struct verdict *verdicts)
{
    const struct verdict blank = verdict_unjudged(NULL);
    for (size_t row = 0; row < readings->count; row++) {
        verdicts[row] = blank;
        verdicts[row].model = find_model(catalog, readings, verdicts, row);
        if (readings->rejected[row])
            verdict_say(&verdicts[row], STATUS_REJECTED, CAUSE_NONE);
    }
}

/* The rows of each model, as a chain in their order. */
struct chains {
    size_t count;
    uint32_t first[BATCH_ROWS], last[BATCH_ROWS];
    uint32_t next[BATCH_ROWS]; /* by row; 0 ends a chain */
};

static void chain_rows(const struct verdict *verdicts, size_t first, size_t end,
                       struct chains *chains)
{
    _Static_assert(BATCH_ROWS < UINT8_MAX, "a slot holds a chain's number");
    uint8_t slots[4 * (UINT8_MAX + 1)] = {0}; /* a hash table by model, of chains counted from 1 */
    chains->count = 0;
    for (uint32_t row = (uint32_t)first; row < end; row++) {
        const struct model *model = verdicts[row].model;
        if (!model)
            continue;
        size_t slot = ((uintptr_t)model * UINT64_C(0x9E3779B97F4A7C15) >> 32) % sizeof slots;
        while (slots[slot] && verdicts[chains->first[slots[slot] - 1]].model != model)
            slot = (slot + 1) % sizeof slots;
        if (slots[slot]) {
            chains->next[chains->last[slots[slot] - 1]] = row;
        } else {
            chains->first[chains->count++] = row;
            slots[slot] = (uint8_t)chains->count;
        }
        chains->last[slots[slot] - 1] = row;
        chains->next[row] = 0;
    }
}

void judge_rows(const struct readings *readings, size_t first, size_t end,
                struct watch *const *watches, struct verdict *verdicts)
{
    uint32_t members[BATCH_ROWS];
    double columns[INPUT_COUNT][BATCH_ROWS];
    struct chains chains;
    chain_rows(verdicts, first, end, &chains);
    for (size_t i = 0; i < chains.count; i++) {
        uint32_t row = chains.first[i];
        struct group group = {verdicts[row].model, readings, verdicts, .rows = members,
                              .watches = watches};
        do
            members[group.count++] = row;
        while ((row = chains.next[row]));
        judge_group(&group, columns);
    }
}

void judge_readings(const struct catalog *catalog, struct readings *readings,
                    struct verdict *verdicts)
{
    judge_choose_models(catalog, readings, verdicts);
    judge_rows(readings, 0, readings->count, NULL, verdicts);
}

void judge_by_model(const struct model *model, const struct readings *readings,
                    struct verdict *verdicts)
{
    const struct verdict blank = verdict_unjudged(model);
    for (size_t row = 0; row < readings->count; row++) {
        verdicts[row] = readings->rejected[row] ? verdict_unjudged(NULL) : blank;
        if (readings->rejected[row])
            verdict_say(&verdicts[row], STATUS_REJECTED, CAUSE_NONE);
    }
    judge_rows(readings, 0, readings->count, NULL, verdicts);
}
