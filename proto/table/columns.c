#include "proto/table/columns.h"

#include <glib.h>
#include <string.h>

#include "proto/table/time_columns.h"
#include "proto/table/unit_rows.h"
#include "proto/text/json_rows.h"

enum {
    LIST_SIZE = 240,
    TITLES_LISTED = 6,
};

struct choice {
    struct header *header;
    const struct title *titles;
    const struct table_options *options;
    struct buffer *notes;
};

/* The columns that suit a role equally well. */
struct rivals {
    size_t count, first;
    char list[LIST_SIZE];
};

/* Titles that are the same can be told apart only by their numbers. */
static void add_rival(struct rivals *rivals, const struct title *title)
{
    rivals->first = rivals->count++ ? rivals->first : title->number - 1;
    if (rivals->count <= TITLES_LISTED)
        text_list_add(rivals->list, sizeof rivals->list, "\"%.*s\" (#%zu)",
                      SPAN_QUOTED(title->whole), title->number);
    else if (rivals->count == TITLES_LISTED + 1)
        text_list_add(rivals->list, sizeof rivals->list, "and more");
}

static bool ask(const struct rivals *rivals, size_t role, struct error *error)
{
    return error_fail(
        error, ERROR_BAD_TABLE,
        "%zu columns could be %s; choose with --column %s=HEADER or =#NUMBER, or leave it out "
        "with --column %s=. They are %s",
        rivals->count, match_role_name(role), match_role_name(role), match_role_name(role),
        rivals->list);
}

static void remark(const struct choice *choice, const struct rivals *rivals, size_t role)
{
    buffer_append_line(choice->notes, "took no %s, though it could be %s; see --column %s=HEADER",
                       match_role_name(role), rivals->list, match_role_name(role));
}

/* What decides between titles that match equally. */
static bool is_better(const struct header *header, const struct title *title, size_t role,
                      enum match match)
{
    if (match_is_measured(role))
        return unit_find((enum field)role, title->note);
    /* A turbine's station is its farm. */
    if (role == FIELD_ASSET)
        return !match_names_station(title->whole);
    /* Of a period's edges, the end; but with the date apart, its midnight would be a day out. */
    return role == FIELD_TIME && match == MATCH_LOOSE &&
           title_mentions(title->words, "start|inicio|from") == header->column[COLUMN_DATE].found;
}

static unsigned merit_of(const struct choice *choice, size_t index, size_t role)
{
    const struct title *title = &choice->titles[index];
    enum match match = match_title(title, role, choice->options);
    return match ? 2 * match + is_better(choice->header, title, role, match) : 0;
}

static enum match find_rivals(const struct choice *choice, size_t role, struct rivals *rivals)
{
    unsigned best = 0;
    for (size_t i = 0; i < choice->header->width; i++) {
        unsigned merit = merit_of(choice, i, role);
        if (merit > best)
            *rivals = (struct rivals){0};
        if (merit && merit >= best)
            add_rival(rivals, &choice->titles[i]);
        best = MAX(best, merit);
    }
    return (enum match)(best / 2);
}

/* Naming a column in full accepts it whatever its brackets say, but not in silence. */
static bool take_unit(const struct choice *choice, enum field field, struct error *error)
{
    struct column *column = &choice->header->column[field];
    const char *name = fields[field].name.data;
    const struct unit *stated = choice->options->unit[field];
    const struct unit *whole = unit_find(field, span_of(column->title));
    column->is_unit_stated = stated;
    column->unit = stated ? stated : whole ? whole : unit_find(field, span_of(column->note));
    if (!column->unit && column->match == MATCH_ASKED) {
        column->unit = unit_find(field, span_of(""));
        buffer_append_line(choice->notes,
                           "warning: took \"%s\" to be in %s; if it is not, pass --unit %s=UNIT",
                           column->title, column->unit->name, name);
    }
    return column->unit || unit_rows_refuse(field, span_of(column->note), error);
}

/* A station's wind, or a turbine's sunshine, is not worth a question. */
static bool is_needed(const struct header *header, size_t role)
{
    if (role == FIELD_WIND_SPEED || role == FIELD_POWER)
        return !header->column[FIELD_GHI].found;
    if (role == FIELD_GHI || role == FIELD_DHI)
        return !header->column[FIELD_POWER].found;
    return !match_is_measured(role) && role <= COLUMN_DATE;
}

/* Takes the one column that is plainly the role's, if there is one. */
static void take_plain(const struct choice *choice, size_t role)
{
    struct rivals rivals = {0};
    enum match match = find_rivals(choice, role, &rivals);
    if (rivals.count == 1)
        header_take(choice->header, role, rivals.first, &choice->titles[rivals.first]);
    choice->header->column[role].match = match;
}

static struct rivals find_hints(const struct title *titles, size_t count, enum field field,
                                const struct table_options *options)
{
    struct rivals rivals = {0};
    for (size_t i = 0; i < count; i++)
        if (match_is_hint(&titles[i], field, options))
            add_rival(&rivals, &titles[i]);
    return rivals;
}

static struct rivals find_free_hints(const struct choice *choice, enum field field)
{
    struct rivals rivals = {0};
    for (size_t i = 0; i < choice->header->width; i++)
        if (!header_uses(choice->header, i) &&
            match_is_hint(&choice->titles[i], field, choice->options))
            add_rival(&rivals, &choice->titles[i]);
    return rivals;
}

static bool settle_doubts(const struct choice *choice, size_t role, struct error *error)
{
    struct column *column = &choice->header->column[role];
    bool is_firm =
        is_needed(choice->header, role) || (column->match > MATCH_LOOSE && role <= COLUMN_DATE);
    struct rivals rivals = {0};
    if (column->found && (!match_is_measured(role) || take_unit(choice, (enum field)role, error)))
        return true;
    if (column->found && is_firm)
        return false;
    if (!column->match && (choice->options->named & FIELD_BIT(role)))
        return !*choice->options->header[role] ||
               error_fail(error, ERROR_BAD_TABLE, "no column is headed \"%s\", given for %s",
                          choice->options->header[role], match_role_name(role));
    if (column->match)
        find_rivals(choice, role, &rivals);
    else if (MAIN_FIELDS & FIELD_BIT(role))
        rivals = find_free_hints(choice, (enum field)role);
    *column = (struct column){0};
    if (rivals.count > 1 && is_firm)
        return ask(&rivals, role, error);
    if (rivals.count && role <= COLUMN_DATE)
        remark(choice, &rivals, role);
    return true;
}

/* pandas renames a second "power" to "power.1". */
static void remark_on_twins(const struct choice *choice)
{
    const struct header *header = choice->header;
    for (size_t role = 0; role < FIELD_COUNT; role++) {
        char twin[TITLE_KEY_SIZE + 2];
        text_format(twin, sizeof twin, "%s.1", header->column[role].title);
        for (size_t i = 0; header->column[role].found && i < header->width; i++)
            if (span_is(choice->titles[i].whole, twin) && header->column[role].match < MATCH_ASKED)
                buffer_append_line(choice->notes,
                                   "warning: took %s from \"%s\", not \"%s\"; see --column",
                                   match_role_name(role), header->column[role].title, twin);
    }
}

/* In a table with columns for each turbine, a field may be there for just one of them. */
static bool check_turbines(const struct choice *choice, struct error *error)
{
    const struct column *column = choice->header->column;
    for (size_t role = FIELD_TIME + 1; role < NUMBER_FIELDS; role++) {
        bool is_guessed = column[role].found && column[role].match < MATCH_ASKED_LOOSELY;
        unsigned long own = is_guessed ? choice->titles[column[role].index].turbine : 0;
        for (size_t other = FIELD_TIME + 1; own && other < NUMBER_FIELDS; other++) {
            unsigned long its =
                column[other].found ? choice->titles[column[other].index].turbine : 0;
            if (its && its != own)
                return error_fail(error, ERROR_BAD_TABLE,
                                  "\"%s\" is of another turbine than \"%s\"; choose with --column "
                                  "%s=HEADER, or leave it out with --column %s=",
                                  column[role].title, column[other].title, match_role_name(role),
                                  match_role_name(role));
        }
    }
    return true;
}

static void name_line(const struct header *header, struct error *error)
{
    if (!header->is_json)
        error_prefix(error, "line %zu: ", header->line);
}

bool columns_choose(struct header *header, const struct sheet_top *top,
                    const struct table_options *options, struct buffer *notes, struct error *error)
{
    struct title *titles = title_read_all(top->header.cell, header->width);
    struct choice choice = {header, titles, options, notes};
    for (size_t role = COLUMN_ROLES; role-- > 0;)
        take_plain(&choice, role);
    bool sound = true;
    for (size_t role = 0; sound && role < COLUMN_ROLES; role++)
        sound = settle_doubts(&choice, role, error);
    remark_on_twins(&choice);
    sound = sound && check_turbines(&choice, error) &&
            time_columns_settle(header, titles, top->rows, options, error);
    free(titles);
    if (!sound)
        name_line(header, error);
    return sound;
}

bool columns_explain_none(const struct header *header, const struct sheet_top *top,
                          const struct table_options *options, struct error *error)
{
    if (header->is_json && header->width == 1)
        return error_fail(error, ERROR_BAD_TABLE, "it holds no JSON object with any keys");
    if (!header->is_json &&
        (json_rows_suit(top->header.text) || json_rows_suit(cursor_rest(top->rows))))
        return error_fail(error, ERROR_BAD_TABLE,
                          "line 1: this looks like JSON after some other text; remove that text");
    struct span first = top->header.cell[0];
    if (header->width == 1 && memchr(first.data, header->delimiter, first.length))
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu is all one cell, in quotes; split the text into columns in the "
                          "spreadsheet, and save it again",
                          header->line);
    struct title *titles = title_read_all(top->header.cell, header->width);
    struct rivals hints = {0};
    enum field field = FIELD_NONE;
    for (uint32_t left = MAIN_FIELDS; left && !hints.count; left &= left - 1)
        hints = find_hints(titles, header->width, field = (enum field)__builtin_ctz(left), options);
    free(titles);
    char list[LIST_SIZE] = "";
    for (size_t i = header->is_json; i < header->width && strlen(list) + 1 < sizeof list; i++)
        text_list_add(list, sizeof list, "\"%.*s\"", SPAN_QUOTED(top->header.cell[i]));
    for (uint32_t left = options->named & MAIN_FIELDS; left; left &= left - 1)
        if (*options->header[__builtin_ctz(left)])
            return error_fail(
                error, ERROR_BAD_TABLE, "no column is headed \"%s\", given for %s. There are %s",
                options->header[__builtin_ctz(left)], fields[__builtin_ctz(left)].name.data, list);
    if (hints.count > 1)
        (void)ask(&hints, field, error);
    else
        error_set(error, ERROR_BAD_TABLE,
                  "no %s names a column of wind_speed, power, ghi or dhi; say which is which with "
                  "--column FIELD=HEADER. There are %s",
                  header->is_json ? "key" : "header", list);
    name_line(header, error);
    return false;
}
