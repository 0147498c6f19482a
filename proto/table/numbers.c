#include "proto/table/numbers.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum {
    LONGEST_NUMBER = 64
};

bool numbers_is_missing(struct span cell)
{
    return cell.length == 0 || span_among(cell, "nan|na|n/a|#n/a|<na>|nat|null|none|-|--|---|?");
}

static bool is_sentinel(double value)
{
    return value == -999 || value == -999.9 || value == -7999 || value == -9999 ||
           value == -9999.9 || value == -99999;
}

/* The length of the mark for thousands at `at`, or 0. */
static size_t group_mark(const char *at, const char *end, char decimal_mark)
{
    static const struct span marks[] = {SPAN(","), SPAN("."),      SPAN(" "),
                                        SPAN("'"), SPAN("\u00A0"), SPAN("\u202F")};
    for (size_t i = 0; *at != decimal_mark && i < sizeof marks / sizeof *marks; i++)
        if ((size_t)(end - at) >= marks[i].length && !memcmp(at, marks[i].data, marks[i].length))
            return marks[i].length;
    return 0;
}

/* Marks for thousands count only where they group the whole part properly. */
static bool parse_marked(struct span cell, char mark, double *value)
{
    char plain[LONGEST_NUMBER];
    const char *at = cell.data, *end = at + cell.length;
    size_t length = 0, run = 0, groups = 0;
    if (cell.length > sizeof plain)
        return false;
    const struct span minus_sign = SPAN("\u2212");
    if (cell.length > minus_sign.length && !memcmp(at, minus_sign.data, minus_sign.length)) {
        plain[length++] = '-';
        at += minus_sign.length;
    } else if (at < end && (*at == '-' || *at == '+')) {
        plain[length++] = *at++;
    }
    while (at < end) {
        size_t skip = group_mark(at, end, mark);
        if (skip && (groups++ ? run != 3 : run < 1 || run > 3 || plain[length - run] == '0'))
            return false;
        if (!skip && !text_is_digit(*at))
            break;
        if (!skip)
            plain[length++] = *at;
        run = skip ? 0 : run + 1;
        at += skip ? skip : 1;
    }
    if (groups && run != 3)
        return false;
    for (; at < end; at++)
        plain[length++] = (char)(*at == mark ? '.' : *at == '.' ? ',' : *at);
    return number_parse((struct span){plain, length}, value);
}

bool numbers_read(struct span cell, const char *text_end, char mark, double *value)
{
    /* The scanner is quickest when it may look past the cell. */
    bool is_plain =
        mark == '.' && cell.length &&
        ((number_scan(cell.data, text_end, value) == cell.data + cell.length && isfinite(*value)) ||
         number_parse(cell, value));
    if (is_plain || parse_marked(cell, mark, value)) {
        *value = is_sentinel(*value) ? NAN : *value;
        return true;
    }
    *value = NAN;
    return numbers_is_missing(cell);
}

bool numbers_find_mark(const struct header *header, char *mark, struct error *error)
{
    /* Votes, so that one mistyped cell cannot decide for the table. */
    const long clear_lead = 100;
    long lead_of_point = 0;
    struct span doubtful = {0};
    size_t doubtful_line = 0;
    struct record record;
    for (struct cursor cursor = header->rows;
         labs(lead_of_point) < clear_lead && header_next_row(header, &cursor, &record);) {
        for (enum field field = 0; field < NUMBER_FIELDS; field++) {
            struct span cell = header_cell(header, &record, field);
            double by_point, by_comma;
            if (!header->column[field].unit)
                continue;
            bool point = parse_marked(cell, '.', &by_point),
                 comma = parse_marked(cell, ',', &by_comma);
            lead_of_point += point - comma;
            /* 1.250 is taken as it looks, except among semicolons, where 1250 is as likely. */
            bool differs = point && comma && by_point != by_comma;
            if (differs && (fabs(by_point) > fabs(by_comma) || header->delimiter == ';') &&
                !doubtful_line) {
                doubtful = cell;
                doubtful_line = record.line;
            }
        }
    }
    *mark = lead_of_point < 0 ? ',' : '.';
    if (lead_of_point == 0 && doubtful_line)
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu: the mark in \"%.*s\" could be for decimals or thousands; save "
                          "the table with commas between cells and no marks for thousands",
                          doubtful_line, SPAN_QUOTED(doubtful));
    return true;
}
