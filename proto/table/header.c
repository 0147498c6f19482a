#include "proto/table/header.h"

#include <glib.h>
#include <string.h>

#include "base/number.h"

enum {
    BYTES_SEARCHED = 1024 * 1024 /* no header is longer */
};

static const char DATE_HEADERS[] = "date|data";
static const char HOUR_HEADERS[] = "hour|hora"; /* often just a copy of part of a timestamp */

/* How surely a title names a field. */
enum match {
    MATCH_NONE,
    MATCH_LAST_RESORT,
    MATCH_OTHER_SPELLING,
    MATCH_OWN_NAME,
    MATCH_ASKED
};

/* "Wind Speed (m/s)" is the key "windspeed" and the unit "m/s". */
struct title {
    struct span whole, name, unit;
    char key[MAX_HEADER_BYTES + 1];
};

static void make_key(struct span name, char *key, size_t size)
{
    size_t length = 0;
    if (name.length < size && g_utf8_validate(name.data, (gssize)name.length, NULL)) {
        /* Decomposed, an accent is a separate character, and so is dropped with the punctuation. */
        char *plain = g_utf8_normalize(name.data, (gssize)name.length, G_NORMALIZE_NFKD);
        for (const char *at = plain; *at && length + 1 < size; at++)
            if (g_ascii_isalnum(*at))
                key[length++] = g_ascii_tolower(*at);
        g_free(plain);
    }
    key[length] = '\0';
}

/* As in "power_kw" and "Wind speed m/s". */
static void split_trailing_unit(struct title *title)
{
    struct span cell = title->whole;
    size_t start = cell.length;
    while (start && cell.data[start - 1] != '_' && cell.data[start - 1] != ' ')
        start--;
    struct span word = {cell.data + start, cell.length - start};
    for (enum field field = 0; start > 1 && word.length && field < NUMBER_FIELDS; field++) {
        if (unit_find(field, word)) {
            title->name = (struct span){cell.data, start - 1};
            title->unit = word;
        }
    }
}

static void split_title(struct span cell, struct title *title)
{
    title->whole = title->name = cell;
    title->unit = (struct span){"", 0};
    int last = cell.length ? cell.data[cell.length - 1] : 0;
    const char *open = last == ')' || last == ']'
                           ? memrchr(cell.data, last == ')' ? '(' : '[', cell.length)
                           : NULL;
    if (open) {
        size_t before = (size_t)(open - cell.data);
        title->name = span_trim((struct span){cell.data, before});
        title->unit = (struct span){open + 1, cell.length - before - 2};
    } else {
        split_trailing_unit(title);
    }
    make_key(title->name, title->key, sizeof title->key);
}

struct span header_key(struct span cell, char key[MAX_HEADER_BYTES + 1])
{
    struct title title;
    split_title(cell, &title);
    memcpy(key, title.key, sizeof title.key);
    return title.unit;
}

static bool is_own_name(const char *key, const char *name)
{
    for (; *name; name++)
        if (*name != '_' && *name != *key++)
            return false;
    return !*key;
}

static enum match match_title(const struct title *title, size_t role,
                              const struct table_options *options)
{
    if (role != COLUMN_DATE && (options->named & FIELD_BIT(role))) {
        const char *asked = options->header[role];
        return !*asked                        ? MATCH_NONE
               : span_is(title->whole, asked) ? MATCH_ASKED
               : span_is(title->name, asked)  ? MATCH_OWN_NAME
                                              : MATCH_NONE;
    }
    /* A column that the user gave to one field is not guessed to be another. */
    for (enum field field = 0; options->named && field < FIELD_COUNT; field++)
        if (span_is(title->whole, options->header[field]))
            return MATCH_NONE;
    if (role != COLUMN_DATE && is_own_name(title->key, fields[role].name.data))
        return MATCH_OWN_NAME;
    if (role == FIELD_TIME && span_among(span_of(title->key), HOUR_HEADERS))
        return MATCH_LAST_RESORT;
    const char *others = role == COLUMN_DATE ? DATE_HEADERS : fields[role].headers;
    return span_among(span_of(title->key), others) ? MATCH_OTHER_SPELLING : MATCH_NONE;
}

static size_t count_fields(const struct record *record, const struct table_options *options)
{
    uint32_t found = 0;
    for (size_t i = 0; i < record->filled && i < CSV_MAX_COLUMNS; i++) {
        struct title title;
        double number;
        if (!record->cell[i].length || number_parse(record->cell[i], &number))
            continue;
        split_title(record->cell[i], &title);
        for (size_t role = 0; role < COLUMN_ROLES; role++)
            found |= match_title(&title, role, options) ? FIELD_BIT(role) : 0;
    }
    /* A note such as "Latitude;55" names a field too, but never a measurement. */
    const uint32_t measured = FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_POWER) |
                              FIELD_BIT(FIELD_GHI) | FIELD_BIT(FIELD_DHI);
    return found & measured ? (size_t)__builtin_popcount(found) : 0;
}

/* The header is the early line, under any delimiter, that names the most fields. */
static bool locate(struct header *header, struct span text, const struct table_options *options,
                   struct record *record)
{
    size_t best = 0;
    const char *limit = text.data + (text.length < BYTES_SEARCHED ? text.length : BYTES_SEARCHED);
    for (const char *delimiter = HEADER_DELIMITERS; *delimiter; delimiter++) {
        struct cursor cursor = {text.data, limit, 1};
        for (int i = 0; i < HEADER_LINES_SEARCHED; i++) {
            struct cursor before = cursor;
            if (!csv_next(&cursor, *delimiter, record))
                break;
            size_t count = count_fields(record, options);
            if (count > best) {
                best = count;
                header->delimiter = *delimiter;
                header->rows = (struct cursor){before.at, text.data + text.length, before.line};
            }
        }
    }
    return best && csv_next(&header->rows, header->delimiter, record);
}

static void list_titles(const struct record *record, char *list, size_t size)
{
    list[0] = '\0';
    for (size_t i = 0; i < record->filled && i < CSV_MAX_COLUMNS; i++)
        text_list_add(list, size, "\"%.*s\"", SPAN_QUOTED(record->cell[i]));
}

static bool explain_no_header(struct span text, struct record *record, struct error *error)
{
    struct cursor cursor = {text.data, text.data + text.length, 1};
    if (!csv_next(&cursor, ',', record))
        return error_fail(error, ERROR_BAD_TABLE, "it is empty");
    if (strchr("{[", record->cell[0].length ? record->cell[0].data[0] : ' '))
        return error_fail(error, ERROR_BAD_TABLE, "this looks like JSON, where CSV was expected");
    char titles[256];
    list_titles(record, titles, sizeof titles);
    return error_fail(error, ERROR_BAD_TABLE,
                      "no header names a column of wind_speed, power, ghi or dhi; say which is "
                      "which with --column FIELD=HEADER. Line %zu has %s",
                      record->line, titles);
}

static bool assign(struct header *header, size_t role, const struct title *titles,
                   const struct table_options *options, struct error *error)
{
    struct column *column = &header->column[role];
    const char *name = role == COLUMN_DATE ? "time" : fields[role].name.data;
    enum match best = MATCH_NONE;
    const struct title *rival = NULL;
    for (size_t i = 0; i < header->width; i++) {
        enum match match = match_title(&titles[i], role, options);
        if (match > best) {
            best = match;
            rival = NULL;
            *column = (struct column){true, i, titles[i].whole, titles[i].unit, NULL};
        } else if (match && match == best) {
            rival = &titles[i];
        }
    }
    if (rival)
        return error_fail(error, ERROR_BAD_TABLE,
                          "both \"%.*s\" and \"%.*s\" could be %s; choose with --column %s=HEADER",
                          SPAN_QUOTED(column->title), SPAN_QUOTED(rival->whole), name, name);
    if (!best && role != COLUMN_DATE && *options->header[role])
        return error_fail(error, ERROR_BAD_TABLE, "no column is headed \"%s\", given for %s",
                          options->header[role], name);
    if (!best || role == FIELD_TIME || role >= NUMBER_FIELDS)
        return true;
    struct span unit = titles[column->index].unit;
    column->unit = unit_find((enum field)role, unit);
    if (!column->unit && best == MATCH_ASKED)
        column->unit = unit_find((enum field)role, span_of(""));
    return column->unit ||
           error_fail(
               error, ERROR_BAD_TABLE,
               "\"%.*s\" in \"%.*s\" is not a known unit of %s. If the column is in %s, pass "
               "--column \"%s=%.*s\"; to leave it out, --column %s=",
               SPAN_QUOTED(unit), SPAN_QUOTED(column->title), name, fields[role].unit, name,
               SPAN_QUOTED(column->title), name);
}

static struct span without_brackets(struct span cell)
{
    bool bracketed = cell.length >= 2 && (cell.data[0] == '(' || cell.data[0] == '[');
    return bracketed ? (struct span){cell.data + 1, cell.length - 2} : cell;
}

/* A row of units has no number under the fields taken, and a unit, or a dash and no time. */
static bool take_unit_row(struct header *header, struct record *record, struct error *error)
{
    struct cursor after = header->rows;
    if (!header_next_row(header, &after, record))
        return true;
    struct header with_units = *header;
    enum field unknown = FIELD_NONE;
    bool any = false;
    bool is_timeless =
        header->column[FIELD_TIME].found && !header_cell(header, record, FIELD_TIME).length;
    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        struct span cell = without_brackets(header_cell(header, record, field));
        double number;
        any |= span_is(cell, "-") && is_timeless;
        if (!cell.length || span_is(cell, "-") || !header->column[field].unit)
            continue;
        if (number_parse(cell, &number))
            return true;
        with_units.column[field].unit = unit_find(field, cell);
        any |= with_units.column[field].unit != NULL;
        unknown = with_units.column[field].unit ? unknown : field;
    }
    if (any && unknown != FIELD_NONE)
        return error_fail(error, ERROR_BAD_TABLE, "line %zu: \"%.*s\" is not a known unit of %s",
                          record->line, SPAN_QUOTED(header_cell(header, record, unknown)),
                          fields[unknown].name.data);
    if (any) {
        *header = with_units;
        header->rows = after;
    }
    return true;
}

bool header_find(struct header *header, struct span text, const struct table_options *options,
                 struct error *error)
{
    struct record record;
    *header = (struct header){0};
    if (!locate(header, text, options, &record))
        return explain_no_header(text, &record, error);
    if (record.filled > CSV_MAX_COLUMNS)
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu: %zu columns are over the limit of %d; " LOST_BREAKS,
                          record.line, record.filled, CSV_MAX_COLUMNS);
    header->width = record.filled;
    struct title *titles = g_new(struct title, header->width);
    for (size_t i = 0; i < header->width; i++)
        split_title(record.cell[i], &titles[i]);
    bool assigned = true;
    for (size_t role = 0; assigned && role < COLUMN_ROLES; role++)
        assigned = assign(header, role, titles, options, error);
    g_free(titles);
    if (!assigned) {
        error_prefix(error, "line %zu: ", record.line);
        return false;
    }
    if (!header->column[FIELD_TIME].found) {
        if (!(options->named & FIELD_BIT(FIELD_TIME)))
            header->column[FIELD_TIME] = header->column[COLUMN_DATE];
        header->column[COLUMN_DATE].found = false;
    }
    return take_unit_row(header, &record, error);
}

bool header_next_row(const struct header *header, struct cursor *cursor, struct record *record)
{
    while (csv_next(cursor, header->delimiter, record)) {
        /* A full row may start with an asset such as "#4". */
        bool is_marked = record->cell[0].length && record->cell[0].data[0] == '#';
        if (!is_marked || (record->count >= header->width && record->filled > 1))
            return true;
    }
    return false;
}

bool header_skim_row(const struct header *header, struct cursor *cursor, struct record *record)
{
    const struct column *column = header->column;
    size_t last =
        MAX(column[FIELD_TIME].index, MAX(column[COLUMN_DATE].index, column[FIELD_ASSET].index));
    struct cursor before = *cursor;
    bool found = csv_skim(cursor, header->delimiter, last + 1, record);
    if (!found || !record->cell[0].length || record->cell[0].data[0] != '#')
        return found;
    *cursor = before;
    return header_next_row(header, cursor, record);
}
