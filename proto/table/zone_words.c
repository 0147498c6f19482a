#include "proto/table/zone_words.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

/* A name of NULL leaves it to the system's rules, which for CET and its kin have summer time. */
static const struct {
    const char *abbreviations;
    int hours;
    const char *name;
} fixed_zones[] = {
    {"wet", 0},
    {"cet", 1},
    {"eet", 2},
    {"west", 1, "+01:00"},
    {"cest", 2},
    {"eest", 3},
    {"brst", -2, "-02:00"},
    {"brt", -3, "-03:00"},
    {"edt", -4},
    {"mdt", -6},
    {"mst", -7, "-07:00"},
    {"pdt", -7},
    {"pst", -8, "-08:00"},
};

static const char OTHER_ABBREVIATIONS[] = "est|cst|cdt|hst|bst|ist|jst|aest|aedt|sast|nzst|lst|lt";
static const char AREAS[] = "africa|america|antarctica|asia|atlantic|australia|europe|indian|"
                            "pacific|etc|us|brazil|canada";

bool zone_words_offset(struct span abbreviation, int *offset)
{
    for (size_t i = 0; i < COUNT_OF(fixed_zones); i++) {
        if (span_among(abbreviation, fixed_zones[i].abbreviations)) {
            *offset = 3600 * fixed_zones[i].hours;
            return true;
        }
    }
    return false;
}

/* As NREL's MIDC heads them, in standard time all year. */
const char *zone_words_heading(const char *key)
{
    static const char *const zones[][2] = {{"utc", "UTC"},    {"gmt", "UTC"},    {"est", "-05:00"},
                                           {"cst", "-06:00"}, {"mst", "-07:00"}, {"pst", "-08:00"},
                                           {"hst", "-10:00"}};
    for (size_t i = 0; i < COUNT_OF(zones); i++)
        if (strcmp(key, zones[i][0]) == 0)
            return zones[i][1];
    return NULL;
}

/* "5:30", "0530", "5.5" and "5.30" are the same, and so is "330". -1 if it is no offset. */
static int take_minutes(const char **at)
{
    size_t digits = strspn(*at, "0123456789");
    int whole = digits && digits <= 4 ? (int)strtol(*at, NULL, 10) : -1;
    bool is_hhmm = digits == 4;
    *at += digits;
    if (whole < 0 || !**at || !strchr(":.,", **at) || !text_is_digit((*at)[1]))
        return is_hhmm ? whole / 100 * 60 + whole % 100 : whole > 14 ? whole : whole * 60;
    struct span rest = {*at + 1, strspn(*at + 1, "0123456789")};
    *at += rest.length + 1;
    int minutes = span_among(rest, "0|00")      ? 0
                  : span_among(rest, "30|5|50") ? 30
                  : span_among(rest, "45|75")   ? 45
                                                : -1;
    return minutes < 0 ? -1 : 60 * whole + minutes;
}

/* Moves past an offset, if one follows. One that makes no sense is named "?". */
static bool take_offset(const char **text, bool needs_sign, char *name)
{
    const char *at = *text + strspn(*text, " ");
    bool is_west = *at == '-' || g_str_has_prefix(at, "\u2212") || g_str_has_prefix(at, "\u2013");
    bool has_sign = is_west || *at == '+';
    at = has_sign ? g_utf8_next_char(at) : at;
    at += strspn(at, " ");
    if (!text_is_digit(*at) || (needs_sign && !has_sign))
        return false;
    int minutes = take_minutes(&at);
    *text = at;
    if (minutes < 0 || minutes > 14 * 60 || minutes % 15)
        text_format(name, MAX_ZONE_BYTES + 1, "?");
    else
        text_format(name, MAX_ZONE_BYTES + 1, "%c%02d:%02d", is_west ? '-' : '+', minutes / 60,
                    minutes % 60);
    return true;
}

/* What a word says: a zone, or only that there is one, which any named beside it settles. */
enum mention {
    MENTION_NONE,
    MENTION_VAGUE,
    MENTION_CITY,
    MENTION_ZONE,
};

static enum mention take_word(const char **text, char *name)
{
    struct span word = {*text, 0};
    while (g_ascii_isalpha(word.data[word.length]) ||
           g_str_has_prefix(word.data + word.length, "í"))
        word.length += word.data[word.length] & 0x80 ? strlen("í") : 1;
    if (span_among(word, AREAS) && word.data[word.length] == '/')
        word.length += strcspn(word.data + word.length, " ,;.()[]\"\t");
    *text += MAX(word.length, 1);
    text_format(name, MAX_ZONE_BYTES + 1, "%.*s", SPAN_QUOTED(word));
    if (span_among(word, "utc|gmt")) {
        if (!take_offset(text, true, name))
            text_format(name, MAX_ZONE_BYTES + 1, "UTC");
        return MENTION_ZONE;
    }
    if (span_among(word, "brasilia|brasília")) {
        text_format(name, MAX_ZONE_BYTES + 1, "America/Sao_Paulo");
        return MENTION_CITY;
    }
    bool is_capitals = word.length && g_ascii_isupper(word.data[word.length - 1]);
    for (size_t i = 0; is_capitals && i < COUNT_OF(fixed_zones); i++) {
        if (!span_among(word, fixed_zones[i].abbreviations))
            continue;
        if (fixed_zones[i].name)
            text_format(name, MAX_ZONE_BYTES + 1, "%s", fixed_zones[i].name);
        return MENTION_ZONE;
    }
    if (memchr(word.data, '/', word.length) ||
        (is_capitals && span_among(word, OTHER_ABBREVIATIONS)))
        return span_among(word, "lst|lt") ? MENTION_VAGUE : MENTION_ZONE;
    bool is_standard = span_among(word, "standard") && !g_ascii_strncasecmp(*text, " time", 5);
    return is_standard || span_among(word, "local|locais|daylight|dst") ? MENTION_VAGUE
                                                                        : MENTION_NONE;
}

bool zone_words_find(struct span text, bool is_value, char name[MAX_ZONE_BYTES + 1])
{
    char copy[ERROR_MESSAGE_SIZE], other[MAX_ZONE_BYTES + 1];
    text_format(copy, sizeof copy, "%.*s", (int)MIN(text.length, sizeof copy), text.data);
    const char *at = copy;
    enum mention best = is_value && take_offset(&at, false, name) ? MENTION_ZONE : MENTION_NONE;
    bool is_clear = true;
    while (*at) {
        enum mention mention = take_word(&at, other);
        is_clear &= !span_among(span_of(other), "not");
        /* "Europe/Oslo (UTC+1)" is plain; "UTC+1 (CET)" leaves the summer in doubt. */
        bool has_city = best == MENTION_ZONE && strchr(name, '/');
        if (mention > best || (mention == MENTION_ZONE && !has_city && strchr(other, '/')))
            memcpy(name, other, sizeof other);
        else if (mention == MENTION_ZONE && strcmp(name, other) != 0)
            is_clear &= has_city && !strchr(other, '/');
        best = MAX(best, mention);
    }
    /* Windows lists "(UTC+01:00) Amsterdam, Berlin" for a zone with summer time. */
    is_clear &= !(is_value && g_str_has_prefix(copy, "(UTC") && !g_str_has_suffix(copy, ")") &&
                  strcmp(name, "UTC") != 0);
    if ((best && !is_clear) || best == MENTION_VAGUE || (best && *name == '?') ||
        (is_value && !best))
        text_format(name, MAX_ZONE_BYTES + 1, "%.*s", SPAN_QUOTED(span_trim(text)));
    return best || is_value;
}
