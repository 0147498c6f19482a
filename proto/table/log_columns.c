#include "proto/table/log_columns.h"

#include <glib.h>
#include <string.h>

#include "proto/table/time_columns.h"

/* As lower-case letters and digits, the likeliest first. */
static const struct {
    const char *name, *headers;
} roles[LOG_ROLES] = {
    [LOG_START] = {"start", "start|begin|from|inicio|inicia|inicial"},
    [LOG_END] = {"end", "end|until|to|fim|termino|finaliza|final"},
    [LOG_CLASS] = {"class", "class|classification|classificacao|classe|category|ieccategory|type"},
    [LOG_LEVEL] = {"level", "level|nivel|status|severity"},
    [LOG_ASSET] = {"asset", "asset"},
    [LOG_CODE] = {"code", "code|codigo|eventcode|statuscode|alarmcode|errorcode"},
    [LOG_NAME] = {"name", "name|nome|message|description|descricao|event|evento|text"},
};

static const char DATE_WORDS[] = "date|data|day|dia";
static const char CLOCK_WORDS[] = "time|timestamp|datetime|hour|hora|horario";
static const char FILLER_WORDS[] = "event|alarm|of|de|do|em|e|and";

/* "Start", "Timestamp start", "Hora de início" */
static bool is_edge(const struct title *title, enum log_role role)
{
    char **words = g_strsplit(title->words, " ", -1);
    char rest[TITLE_KEY_SIZE] = "";
    for (char **word = words; *word; word++)
        if (!span_among(span_of(*word), DATE_WORDS) && !span_among(span_of(*word), CLOCK_WORDS) &&
            !span_among(span_of(*word), FILLER_WORDS))
            g_strlcat(rest, *word, sizeof rest);
    g_strfreev(words);
    return span_among(span_of(rest), roles[role].headers) ||
           span_among(span_of(title->key), role == LOG_START
                                               ? "starttime|startdate|timestampstart|iniciaem"
                                               : "endtime|enddate|timestampend|finalizaem");
}

static bool has_role(const struct title *title, enum log_role role)
{
    if (role <= LOG_END)
        return is_edge(title, role);
    return span_among(span_of(title->key), roles[role].headers) ||
           (role == LOG_ASSET && span_among(span_of(title->key), fields[FIELD_ASSET].headers));
}

/* Only JSON may leave out the end altogether: in CSV, it is likelier to have another title. */
size_t log_columns_count(const struct record *record, const void *sheet)
{
    unsigned found = source_form(((const struct sheet *)sheet)->source).is_json ? 1U << LOG_END : 0;
    for (size_t i = 0; i < record->filled && i < CSV_MAX_COLUMNS; i++) {
        struct title title;
        title_read(&title, record->cell[i]);
        for (enum log_role role = 0; role < LOG_ROLES; role++)
            found |= has_role(&title, role) ? 1U << role : 0;
    }
    const unsigned needed = 1U << LOG_START | 1U << LOG_END;
    return (found & needed) == needed ? (size_t)__builtin_popcount(found) : 0;
}

static bool take_time(struct header *header, size_t index, const struct title *title,
                      struct error *error)
{
    bool has_date = title_mentions(title->words, DATE_WORDS) || strstr(title->key, "date");
    bool has_clock = title_mentions(title->words, CLOCK_WORDS) || strstr(title->key, "time");
    size_t role = has_date && !has_clock ? COLUMN_DATE : FIELD_TIME;
    if (header->column[role].found)
        return error_fail(error, ERROR_BAD_TABLE,
                          "both \"%s\" and \"%.*s\" could be the same time; rename one",
                          header->column[role].title, SPAN_QUOTED(title->whole));
    header_take(header, role, index, title);
    header->column[role].match = MATCH_OWN_NAME;
    return true;
}

static bool take_title(struct log_columns *columns, size_t index, const struct title *title,
                       struct error *error)
{
    for (enum log_role role = 0; role < LOG_ROLES; role++) {
        const struct column *taken = &columns->entry.column[role];
        if (!has_role(title, role))
            continue;
        if (!taken->found || (role == LOG_ASSET && match_names_station(span_of(taken->title))))
            header_take(&columns->entry, role, index, title);
        if (role <= LOG_END && !take_time(&columns->times[role], index, title, error))
            return false;
    }
    return true;
}

/* One column of dates may serve both. Beside a date, a time of day is found under any title. */
static bool settle_times(struct log_columns *columns, const struct title *titles,
                         struct cursor rows, struct error *error)
{
    struct table_options options;
    table_options_start(&options);
    options.named = FIELD_BIT(COLUMN_DATE);
    struct column shared = columns->times[LOG_START].column[COLUMN_DATE];
    for (enum log_role role = LOG_START; role <= LOG_END; role++) {
        struct header *header = &columns->times[role];
        struct column *date = &header->column[COLUMN_DATE];
        header->column[FIELD_ASSET] = columns->entry.column[LOG_ASSET];
        bool is_given = header->column[FIELD_TIME].found || date->found;
        for (size_t i = 0; is_given && !date->found && i < header->width; i++)
            if (span_among(span_of(titles[i].key), DATE_WORDS))
                header_take(header, COLUMN_DATE, i, &titles[i]);
        if (is_given && !date->found)
            *date = shared;
        if (is_given && !time_columns_settle(header, titles, rows, &options, error))
            return false;
        header_finish(header);
    }
    const struct column *start = &columns->times[LOG_START].column[COLUMN_DATE];
    const struct column *end = &columns->times[LOG_END].column[COLUMN_DATE];
    columns->shares_date = start->found && end->found && start->index == end->index;
    return true;
}

bool log_columns_choose(struct log_columns *columns, const struct sheet *sheet,
                        const struct sheet_top *top, struct error *error)
{
    const struct record *record = &top->header;
    columns->entry = columns->times[LOG_START] = columns->times[LOG_END] =
        header_start(sheet, record);
    struct title *titles = title_read_all(record->cell, record->filled);
    bool sound = true;
    for (size_t i = 0; sound && i < record->filled; i++)
        sound = take_title(columns, i, &titles[i], error);
    sound = sound && settle_times(columns, titles, top->rows, error);
    free(titles);
    if (!sound)
        error_prefix(error, "line %zu: ", record->line);
    return sound;
}

void log_columns_describe(const struct log_columns *columns, char *out, size_t size)
{
    for (enum log_role role = 0; role < LOG_ROLES; role++) {
        bool is_time = role <= LOG_END;
        const struct column *date = &columns->times[role == LOG_END].column[COLUMN_DATE];
        const struct column *column =
            is_time ? &columns->times[role].column[FIELD_TIME] : &columns->entry.column[role];
        if (is_time && date->found)
            text_list_add(out, size, "%s from \"%s\" and \"%s\"", roles[role].name, date->title,
                          column->title);
        else if (column->found)
            text_list_add(out, size, "%s from \"%s\"", roles[role].name, column->title);
    }
}
