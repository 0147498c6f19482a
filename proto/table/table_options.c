#include "proto/table/table_options.h"

#include <string.h>

#include "base/number.h"

static bool copy_text(char *out, size_t size, const char *text, struct error *error)
{
    if (strlen(text) >= size || !text_is_printable(span_of(text)))
        return error_fail(error, ERROR_USAGE, "it must be printable UTF-8 of at most %zu bytes",
                          size - 1);
    text_format(out, size, "%s", text);
    return true;
}

static bool set_asset(struct table_options *options, const char *text, struct error *error)
{
    const char *fault = asset_name_fault(span_of(text));
    return fault ? error_fail(error, ERROR_USAGE, "it %s", fault)
                 : copy_text(options->asset, sizeof options->asset, text, error);
}

static bool set_model(struct table_options *options, const char *text, struct error *error)
{
    return copy_text(options->model, sizeof options->model, text, error);
}

static size_t without_suffix(const char *name, size_t length)
{
    const char *dot = memrchr(name, '.', length);
    return dot && dot != name ? (size_t)(dot - name) : length;
}

void table_options_name_after_file(struct table_options *options, const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    size_t length = without_suffix(name, strlen(name));
    if (span_among(span_of(name + length), ".gz"))
        length = without_suffix(name, length);
    text_format(options->fallback_asset, sizeof options->fallback_asset, "%.*s", (int)length, name);
}

static bool set_file(struct table_options *options, const char *text, struct error *error)
{
    (void)error;
    table_options_name_after_file(options, text);
    return true;
}

static bool set_column(struct table_options *options, const char *text, struct error *error)
{
    struct span name = {text, strcspn(text, "=")};
    enum field field = field_find(name);
    if ((field == FIELD_NONE && !span_is(name, "date")) || !text[name.length]) {
        char known[ERROR_MESSAGE_SIZE] = "";
        for (field = 0; field < FIELD_COUNT; field++)
            text_list_add(known, sizeof known, "%s", fields[field].name.data);
        return error_fail(error, ERROR_USAGE,
                          "it must be FIELD=HEADER, and the fields are %s, date", known);
    }
    options->named |= FIELD_BIT(field);
    return copy_text(options->header[field], sizeof options->header[field], text + name.length + 1,
                     error);
}

static bool set_unit(struct table_options *options, const char *text, struct error *error)
{
    struct span name = {text, strcspn(text, "=")};
    enum field field = field_find(name);
    if (field == FIELD_TIME || field >= NUMBER_FIELDS || !text[name.length])
        return error_fail(error, ERROR_USAGE, "it must be FIELD=UNIT, as in power=MW");
    options->unit[field] = unit_find_stated(field, span_of(text + name.length + 1));
    char known[ERROR_MESSAGE_SIZE / 2] = "";
    unit_list(field, known, sizeof known);
    return options->unit[field] ||
           error_fail(error, ERROR_USAGE, "the units of %s are %s", fields[field].name.data, known);
}

static bool set_timezone(struct table_options *options, const char *text, struct error *error)
{
    return copy_text(options->timezone, sizeof options->timezone, text, error);
}

static bool set_date_order(struct table_options *options, const char *text, struct error *error)
{
    options->date_order = !strcmp(text, "dmy")   ? DATE_ORDER_DMY
                          : !strcmp(text, "mdy") ? DATE_ORDER_MDY
                          : !strcmp(text, "ymd") ? DATE_ORDER_YMD
                                                 : DATE_ORDER_UNKNOWN;
    return options->date_order || error_fail(error, ERROR_USAGE, "it must be dmy, mdy or ymd");
}

static bool set_decimal(struct table_options *options, const char *text, struct error *error)
{
    bool is_comma = span_among(span_of(text), "comma|,");
    options->decimal_mark = is_comma ? ',' : '.';
    return is_comma || span_among(span_of(text), "point|.") ||
           error_fail(error, ERROR_USAGE, "it must be point or comma");
}

static bool set_stamp(struct table_options *options, const char *text, struct error *error)
{
    options->stamp_to_end = !strcmp(text, "start") ? 1 : !strcmp(text, "middle") ? 0.5 : 0;
    return options->stamp_to_end > 0 || !strcmp(text, "end") ||
           error_fail(error, ERROR_USAGE, "it must be start, middle or end");
}

static bool set_number(enum field field, double *value, const char *text, struct error *error)
{
    return (number_parse(span_of(text), value) && field_is_possible(field, *value)) ||
           error_fail(error, ERROR_USAGE, "it must be a number from %g to %g", fields[field].low,
                      fields[field].high);
}

static bool set_period(struct table_options *options, const char *text, struct error *error)
{
    return set_number(FIELD_PERIOD, &options->period, text, error);
}

static bool set_latitude(struct table_options *options, const char *text, struct error *error)
{
    return set_number(FIELD_LATITUDE, &options->site.latitude, text, error);
}

static bool set_longitude(struct table_options *options, const char *text, struct error *error)
{
    return set_number(FIELD_LONGITUDE, &options->site.longitude, text, error);
}

const struct table_option table_option_rows[] = {
    {"asset", "ID",
     "whose rows these are (default: an asset column, the first lines, the file's name)",
     set_asset},
    {"column", "FIELD=HEADER",
     "take a field from this column, or #3 for the third, or from none if HEADER is empty",
     set_column},
    {"unit", "FIELD=UNIT", "the unit of a column whose header gives none, or a wrong one",
     set_unit},
    {"timezone", "ZONE", "of times with no offset, such as Europe/Istanbul or +03:00 (default UTC)",
     set_timezone},
    {"date-order", "dmy|mdy|ymd", "for dates that could be read two ways", set_date_order},
    {"decimal", "point|comma", "the decimal mark, where numbers could be read two ways",
     set_decimal},
    {"stamp", "start|middle|end", "where in its period a row's time lies (default end)", set_stamp},
    {"period", "SECONDS", "that each row averages (default: the spacing of the rows)", set_period},
    {"latitude", "DEGREES", "of a solar station, north, for rows that give none", set_latitude},
    {"longitude", "DEGREES", "of a solar station, east, for rows that give none", set_longitude},
    {"model", "NAME", NULL, set_model},
    {"file", "NAME", NULL, set_file},
    {0},
};

void table_options_start(struct table_options *options)
{
    *options = (struct table_options){.site = {NAN, NAN}, .stamp_to_end = NAN, .period = NAN};
}

const struct table_option *table_option_find(const char *name)
{
    name = strcmp(name, "date_order") ? name : "date-order";
    for (const struct table_option *row = table_option_rows; row->name; row++)
        if (strcmp(row->name, name) == 0)
            return row;
    return NULL;
}

bool table_options_set(struct table_options *options, const char *name, const char *text,
                       struct error *error)
{
    const struct table_option *row = table_option_find(name);
    if (!row) {
        char known[256] = "";
        for (row = table_option_rows; row->name; row++)
            text_list_add(known, sizeof known, "%s", row->name);
        return error_fail(error, ERROR_USAGE, "\"%.*s\" is not an option; there are %s",
                          SPAN_QUOTED(span_of(name)), known);
    }
    if (row->set(options, text, error))
        return true;
    error_prefix(error, "%s cannot be \"%.*s\": ", name, SPAN_QUOTED(span_of(text)));
    return false;
}
