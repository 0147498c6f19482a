#include "proto/table/title.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "proto/table/units.h"

static const char NEUTRAL_WORDS[] = "avg|ave|average|averaged|mean|med|media|medio|horaria|horario|"
                                    "hourly|measured|medida|value|valor|smp|sample|wvc|at|in|of|"
                                    "a|ao|da|de|do|em|gr";
static const char STATISTIC_WORDS[] = "std|stdev|stddev|sd|sigma|deviation|desvio|min|max|minimum|"
                                      "maximum|minima|maxima|minimo|maximo|tot|count|variance";
static const char DERIVED_WORDS[] =
    "peak|gust|rajada|reactive|reativa|apparent|aparente|factor|fator|theoretical|teorica|curve|"
    "curva|expected|esperada|potential|possible|available|disponivel|rated|nominal|setpoint|limit|"
    "source|uncert|flag|quality|qc|status|clear|clearsky|forecast|lost|loss|direction|dir|direcao";
static const char TURBINE_WORDS[] = "t|wt|wtg|wec|turbine|ag|aerogerador";
static const char BOOM_WORDS[] = "n|s|e|w|ne|nw|se|sw|b";

/* Words part at punctuation, between letters and digits, and at the capitals of "WindSpeed". */
static bool starts_word(const char *at, char before)
{
    if (g_ascii_isdigit(*at) != g_ascii_isdigit(before))
        return true;
    return g_ascii_isupper(*at) && (g_ascii_islower(before) || g_ascii_islower(at[1]));
}

void title_words(struct span text, char words[2 * TITLE_KEY_SIZE])
{
    size_t length = 0, letters = 0;
    /* Decomposed, an accent is a separate character, and so is dropped. */
    char *plain = text.length < TITLE_KEY_SIZE && g_utf8_validate(text.data, (gssize)text.length, 0)
                      ? g_utf8_normalize(text.data, (gssize)text.length, G_NORMALIZE_NFKD)
                      : NULL;
    char before = 0;
    for (const char *at = plain; at && *at && letters + 1 < TITLE_KEY_SIZE; at++) {
        bool is_decimal = *at == '.' && g_ascii_isdigit(before) && g_ascii_isdigit(at[1]);
        if ((*at & 0x80) || is_decimal)
            continue;
        if (g_ascii_isalnum(*at)) {
            if (length && (!g_ascii_isalnum(before) || starts_word(at, before)))
                words[length++] = ' ';
            words[length++] = g_ascii_tolower(*at);
            letters++;
        }
        before = *at;
    }
    words[length] = '\0';
    g_free(plain);
}

static void run_together(const char *words, char key[TITLE_KEY_SIZE])
{
    for (; *words; words++)
        if (*words != ' ')
            *key++ = *words;
    *key = '\0';
}

void title_key(struct span text, char key[TITLE_KEY_SIZE])
{
    char words[2 * TITLE_KEY_SIZE];
    title_words(text, words);
    run_together(words, key);
}

/* It is empty at the end. */
static struct span take_word(const char **words)
{
    struct span word = {*words, strcspn(*words, " ")};
    *words += word.length + (word.data[word.length] == ' ');
    return word;
}

bool title_mentions(const char *words, const char *list)
{
    const size_t most_words = 6;
    for (; *words; take_word(&words)) {
        char run[TITLE_KEY_SIZE];
        size_t length = 0;
        const char *rest = words;
        for (size_t count = 0; *rest && count < most_words; count++) {
            struct span word = take_word(&rest);
            if (length + word.length > sizeof run)
                break;
            memcpy(run + length, word.data, word.length);
            length += word.length;
            if (span_among((struct span){run, length}, list))
                return true;
        }
    }
    return false;
}

static bool is_number(struct span word)
{
    return word.length && text_is_digit(word.data[0]);
}

/* Moves past "80 m", "80 m N", "10 min" or "WTG 01". */
static bool take_qualifier(const char **words, struct title *title)
{
    const char *rest = *words;
    struct span first = take_word(&rest), second = take_word(&rest);
    const char *after_third = rest;
    struct span third = take_word(&after_third);
    if (is_number(first) && span_is(second, "m")) {
        title->has_height = true;
        *words = span_among(third, BOOM_WORDS) ? after_third : rest;
        return true;
    }
    bool is_pair = is_number(first) ? span_among(second, "min|mins|minute|minutes|h")
                                    : span_among(first, TURBINE_WORDS) && is_number(second) &&
                                          !span_is(third, "m");
    if (is_pair && !is_number(first))
        title->turbine = strtoul(second.data, NULL, 10) + 1;
    *words = is_pair ? rest : *words;
    return is_pair;
}

static void find_core(struct title *title, const char *words)
{
    size_t length = 0;
    title->has_height = title->is_derived = false;
    title->turbine = 0;
    while (*words) {
        if (take_qualifier(&words, title))
            continue;
        struct span word = take_word(&words);
        if (span_among(word, NEUTRAL_WORDS))
            continue;
        title->is_derived |= span_among(word, STATISTIC_WORDS) || span_among(word, DERIVED_WORDS);
        memcpy(title->core + length, word.data, word.length);
        length += word.length;
    }
    title->core[length] = '\0';
}

bool title_is_statistic(struct span cell)
{
    return span_among(cell, NEUTRAL_WORDS) || span_among(cell, STATISTIC_WORDS);
}

/* "(max)" and "(80 m)" are part of the name. */
static bool is_part_of_name(struct span note)
{
    struct title part;
    title_words(note, part.words);
    find_core(&part, part.words);
    return *part.words && !memchr(note.data, '/', note.length) &&
           (!*part.core || span_among(span_of(part.core), STATISTIC_WORDS) ||
            span_among(span_of(part.core), DERIVED_WORDS));
}

/* The length of one of these brackets, or of the full-width one, if it stands at `at`; else 0. */
static size_t bracket_at(struct span cell, size_t at, const char *brackets, struct span wide)
{
    if (cell.length - at >= wide.length && !memcmp(cell.data + at, wide.data, wide.length))
        return wide.length;
    return cell.data[at] && strchr(brackets, cell.data[at]);
}

/* The last bracket that holds a unit; else one at the end. Brackets may nest. */
static void find_bracket(struct title *title, bool is_period)
{
    struct span cell = title->whole;
    for (size_t i = 0, open = 0, first = 0, depth = 0; i < cell.length; i++) {
        size_t opening = bracket_at(cell, i, "([{", span_of("\uFF08"));
        size_t closing = bracket_at(cell, i, ")]}", span_of("\uFF09"));
        if (opening && depth++ == 0)
            first = (open = i) + opening;
        if (!closing || !depth || --depth)
            continue;
        struct span inside = span_trim((struct span){cell.data + first, i - first});
        bool is_last = i + closing == cell.length && !title->is_note_bracketed;
        if (unit_is_known(inside, is_period) || (is_last && !is_part_of_name(inside))) {
            title->name = span_trim((struct span){cell.data, open});
            title->note = inside;
            title->is_note_bracketed = true;
        }
    }
}

static size_t last_word_start(struct span text, size_t end)
{
    while (end && text.data[end - 1] != '_' && text.data[end - 1] != ' ')
        end--;
    return end;
}

static bool is_zone_word(struct span word)
{
    return span_among(word, "local") ||
           (word.length >= 3 && span_among((struct span){word.data, 3}, "utc|gmt"));
}

/* IEC 61400-25's "WTUR_W" is in kW, whatever it looks like. */
static bool is_other_spelling(struct span cell)
{
    char key[TITLE_KEY_SIZE];
    title_key(cell, key);
    bool found = false;
    for (enum field field = FIELD_TIME + 1; field < NUMBER_FIELDS; field++)
        found |= span_among(span_of(key), fields[field].headers);
    return found;
}

/* "PowerMW", "PowerkW" and "WindSpeedKmh" */
static void find_joined_unit(struct title *title)
{
    struct span cell = title->whole;
    for (size_t start = 3; start < cell.length && !title->note.length; start++) {
        struct span rest = {cell.data + start, cell.length - start};
        const char *at = rest.data;
        bool is_prefix = (*at == 'k' || *at == 'h') && rest.length > 1 && g_ascii_isupper(at[1]);
        if (g_ascii_islower(at[-1]) && g_ascii_isalpha(at[-2]) &&
            (g_ascii_isupper(*at) || is_prefix) && unit_is_known(rest, false) &&
            !is_other_spelling(cell)) {
            title->name = (struct span){cell.data, start};
            title->note = rest;
        }
    }
}

/* As in "power_kw", "Wind speed m/s", "ws_km_h_avg" and "time_utc". */
static void find_trailing_note(struct title *title, bool is_period)
{
    struct span cell = title->whole;
    size_t end = cell.length, start = last_word_start(cell, end);
    if (start > 1 && span_among((struct span){cell.data + start, end - start}, NEUTRAL_WORDS))
        start = last_word_start(cell, end = start - 1);
    size_t earlier = start > 1 ? last_word_start(cell, start - 1) : 0;
    struct span one = {cell.data + start, end - start}, two = {cell.data + earlier, end - earlier};
    bool is_two =
        earlier > 1 && !text_is_digit(cell.data[earlier - 2]) && unit_is_known(two, is_period);
    if (!is_two && (start <= 1 || !(unit_is_known(one, is_period) || is_zone_word(one))))
        return;
    if (is_other_spelling(cell))
        return;
    title->note = is_two ? two : one;
    title->name = span_trim((struct span){cell.data, (is_two ? earlier : start) - 1});
}

void title_read(struct title *title, struct span cell)
{
    title->whole = title->name = cell;
    title->note = (struct span){cell.data + cell.length, 0};
    title->is_note_bracketed = false;
    title->number = 0;
    bool is_period = cell.length > 6 && span_among((struct span){cell.data, 6}, "period");
    if (cell.length < TITLE_KEY_SIZE)
        find_bracket(title, is_period);
    if (cell.length < TITLE_KEY_SIZE && !title->is_note_bracketed)
        find_trailing_note(title, is_period);
    if (cell.length < TITLE_KEY_SIZE && !title->is_note_bracketed)
        find_joined_unit(title);
    /* What follows the note belongs to the name too, as in "Power (kW) max". */
    const char *after = title->note.data + title->note.length;
    char name[TITLE_KEY_SIZE + 1];
    text_format(name, sizeof name, "%.*s %.*s", (int)MIN(title->name.length, sizeof name),
                title->name.data, (int)(cell.data + cell.length - after), after);
    title_words(span_trim(span_of(name)), title->words);
    run_together(title->words, title->key);
    find_core(title, title->words);
}

struct title *title_read_all(const struct span *cells, size_t count)
{
    struct title *titles = memory_array(count, sizeof *titles);
    for (size_t i = 0; i < count; i++) {
        title_read(&titles[i], cells[i]);
        titles[i].number = i + 1;
    }
    return titles;
}
