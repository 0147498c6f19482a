#include "proto/table/match.h"

#include <string.h>

#include "base/number.h"
#include "proto/table/units.h"
#include "proto/table/zone_words.h"

static const struct {
    const char *name, *headers;
} parts[COLUMN_ROLES - COLUMN_DATE] = {
    {"date", "data|datum"},
    {"year", "ano|yr|yyyy"},
    {"month", "mes|mo"},
    {"day", "dia|dy"},
    {"day_of_year", "doy|julianday|jday|diadoano|diajuliano"},
    {"minute", "minuto|min"},
    {"second", "segundo|sec"},
    {"AM/PM", "ampm|meridiem"},
    {"zone", "timezone|tz|utcoffset|fuso|fusohorario"},
};

/* These name a field only beside a height or one of its units: "T2m", "Speed (m/s)". */
static const char *const stems[NUMBER_FIELDS] = {
    [FIELD_WIND_SPEED] = "spd|speed|wind|v|vel|velocidade|vento",
    [FIELD_POWER] = "p",
    [FIELD_WIND_DIRECTION] = "dir|direction|direcao",
    [FIELD_AIR_TEMPERATURE] = "t",
    [FIELD_AIR_PRESSURE] = "p|pres|press|baro",
};

static const char *const hints[NUMBER_FIELDS] = {
    [FIELD_WIND_SPEED] = "windspeed|anemometer|anemometro",
    [FIELD_POWER] = "power",
    [FIELD_GHI] = "ghi|irradiance|radiation|irradiation|irradiancia|radiacao|pyranometer",
    [FIELD_DHI] = "dhi",
};

/* An hour is often just a copy of part of a timestamp. */
static const char CLOCKS[] = "hour|hora|horario|hhmm|hourending";
static const char PERIOD_EDGES[] =
    "start|starttime|timestart|timestampstart|periodstart|intervalstart|inicio|from|"
    "end|endtime|timeend|timestampend|periodend|intervalend|fim|to";

const char *match_role_name(size_t role)
{
    return role < FIELD_COUNT ? fields[role].name.data : parts[role - COLUMN_DATE].name;
}

bool match_names_station(struct span title)
{
    char words[2 * TITLE_KEY_SIZE];
    title_words(title, words);
    return title_mentions(words, "station|estacao");
}

static bool is_own_name(const char *key, const char *name)
{
    for (; *name; name++)
        if (*name != '_' && *name != *key++)
            return false;
    return !*key;
}

static enum match match_asked(const struct title *title, const char *asked)
{
    uint64_t number;
    if (!*asked)
        return MATCH_NONE;
    if (*asked == '#' && number_parse_whole(span_of(asked + 1), 1, UINT32_MAX, &number))
        return title->number == number ? MATCH_ASKED : MATCH_NONE;
    if (span_is(title->whole, asked) || span_is(title->name, asked))
        return span_is(title->whole, asked) ? MATCH_ASKED : MATCH_ASKED_BY_NAME;
    char key[TITLE_KEY_SIZE], whole[TITLE_KEY_SIZE];
    title_key(span_of(asked), key);
    title_key(title->whole, whole);
    bool is_same = *key && (strcmp(key, title->key) == 0 || strcmp(key, whole) == 0);
    return is_same ? MATCH_ASKED_LOOSELY : MATCH_NONE;
}

/* A column that the user gave to one field is not guessed to be another. */
static bool is_spoken_for(const struct title *title, const struct table_options *options)
{
    for (uint32_t left = options->named; left; left &= left - 1)
        if (match_asked(title, options->header[__builtin_ctz(left)]) == MATCH_ASKED)
            return true;
    return false;
}

static bool has_stem(const struct title *title, enum field field)
{
    if (!stems[field] || !span_among(span_of(title->core), stems[field]))
        return false;
    if (!title->note.length)
        return title->has_height && field != FIELD_POWER;
    const struct unit *unit = unit_find(field, title->note);
    return unit && !unit->is_percent_of_rated;
}

enum match match_title(const struct title *title, size_t role, const struct table_options *options)
{
    if (options->named & FIELD_BIT(role))
        return match_asked(title, options->header[role]);
    if (!*title->key || is_spoken_for(title, options))
        return MATCH_NONE;
    /* "Power_C" is more likely a phase than a mistake for a unit. */
    bool is_measured = match_is_measured(role);
    if ((role == FIELD_TIME || role >= COLUMN_DATE) && title->is_note_bracketed &&
        unit_is_known(title->note, false) && !span_among(title->note, "ms|-"))
        return MATCH_NONE;
    if (is_measured && !title->is_note_bracketed && !unit_find((enum field)role, title->note))
        return MATCH_NONE;
    const char *name = match_role_name(role);
    const char *others =
        role < FIELD_COUNT ? fields[role].headers : parts[role - COLUMN_DATE].headers;
    struct span key = span_of(title->key), core = span_of(title->core);
    if (is_own_name(title->key, name))
        return MATCH_OWN_NAME;
    if (span_among(key, others))
        return MATCH_OTHER_SPELLING;
    if (role == FIELD_TIME && span_among(key, PERIOD_EDGES))
        return MATCH_LOOSE;
    if (role == FIELD_TIME && (span_among(key, CLOCKS) || zone_words_heading(title->key)))
        return MATCH_LAST_RESORT;
    bool is_loose = is_measured && fields[role].sensor_of &&
                    (is_own_name(title->core, name) || span_among(core, others) ||
                     has_stem(title, (enum field)role));
    return is_loose ? MATCH_LOOSE : MATCH_NONE;
}

bool match_is_hint(const struct title *title, enum field field, const struct table_options *options)
{
    bool is_other_unit = title->note.length && unit_is_known(title->note, false) &&
                         title->is_note_bracketed && !unit_find(field, title->note);
    return !(options->named & FIELD_BIT(field)) && !title->is_derived && !is_other_unit &&
           !is_spoken_for(title, options) &&
           (title_mentions(title->words, hints[field]) ||
            title_mentions(title->words, fields[field].headers));
}
