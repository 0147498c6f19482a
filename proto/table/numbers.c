#include "proto/table/numbers.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

enum {
    LONGEST_NUMBER = 64
};

static const char MISSING_WORDS[] =
    "nan|-nan|na|n/a|n.a.|n/d|nd|<na>|nat|null|nil|none|undefined|missing|no data|nodata|sem dados|"
    "inf|-inf|infinity|-infinity|-|--|---|----|\u2013|\u2014|?|\\N";

bool numbers_is_missing(struct span cell)
{
    /* A spreadsheet's errors, in any language: "#N/A", "#WERT!". But "####" hides a value. */
    bool is_error = cell.length > 1 && cell.data[0] == '#' && !text_is_digit(cell.data[1]) &&
                    cell.data[1] != ' ' && cell.data[1] != '#';
    return cell.length == 0 || is_error || span_among(cell, MISSING_WORDS);
}

static bool is_among(double value, const double *list, size_t count)
{
    while (count && list[count - 1] != value)
        count--;
    return count;
}

static bool is_sentinel(double value)
{
    static const double sentinels[] = {-999,      -999.25, -999.9, -999.99,  -999.999,
                                       -6999,     -7999,   -9999,  -9999.9,  -9999.99,
                                       -9999.999, -32768,  -99999, -99999.9, -999999};
    return value <= -999 && is_among(value, sentinels, COUNT_OF(sentinels));
}

bool numbers_may_be_sentinel(double value)
{
    static const double sentinels[] = {-99,  -99.9,  -99.99,  999.9, 6999,  7999,
                                       9999, 9999.9, 9999.99, 99999, 999999};
    return is_among(value, sentinels, COUNT_OF(sentinels));
}

/* The length of the mark for thousands at `at`, or 0. */
static size_t group_mark(const char *at, const char *end, char decimal_mark)
{
    static const struct span marks[] = {SPAN(","),      SPAN("."),      SPAN(" "),
                                        SPAN("'"),      SPAN("\u00A0"), SPAN("\u202F"),
                                        SPAN("\u2009"), SPAN("\u2019")};
    for (size_t i = 0; *at != decimal_mark && i < sizeof marks / sizeof *marks; i++)
        if ((size_t)(end - at) >= marks[i].length && !memcmp(at, marks[i].data, marks[i].length))
            return marks[i].length;
    return 0;
}

/* Takes off the sign, which an accounting format puts last, or writes as brackets. */
static bool take_minus(struct span *cell)
{
    const struct span minus_sign = SPAN("\u2212");
    if (cell->length < 2)
        return false;
    char first = cell->data[0], last = cell->data[cell->length - 1];
    size_t before = first == '-' || first == '+' || (first == '(' && last == ')');
    if (cell->length > minus_sign.length && !memcmp(cell->data, minus_sign.data, minus_sign.length))
        before = minus_sign.length;
    size_t after = before ? first == '(' : last == '-';
    *cell = (struct span){cell->data + before, cell->length - before - after};
    return before + after && first != '+';
}

/* Marks for thousands count only where they group the whole part properly. */
bool numbers_parse(struct span cell, char mark, double *value)
{
    char plain[LONGEST_NUMBER];
    size_t length = 0, run = 0, groups = 0;
    if (cell.length >= sizeof plain)
        return false;
    plain[length++] = take_minus(&cell) ? '-' : '+';
    const char *at = cell.data, *end = at + cell.length;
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
    if (is_plain || numbers_parse(cell, mark, value)) {
        *value = is_sentinel(*value) ? NAN : *value;
        return true;
    }
    *value = NAN;
    return numbers_is_missing(cell);
}

bool numbers_read_with_unit(struct span cell, enum field field, const struct unit *unit, char mark,
                            double *value)
{
    /* ISO 8601's "PT10M" */
    if (field == FIELD_PERIOD && cell.length > 3 && span_is((struct span){cell.data, 2}, "PT")) {
        const struct unit *own = unit_find(field, (struct span){cell.data + cell.length - 1, 1});
        if (!own || !number_parse((struct span){cell.data + 2, cell.length - 3}, value))
            return false;
        *value *= own->scale / unit->scale;
        return true;
    }
    size_t length = 0;
    while (length < cell.length && cell.data[length] &&
           strchr("0123456789+-., ", cell.data[length]))
        length++;
    struct span number = span_trim((struct span){cell.data, length});
    return number.length && length < cell.length &&
           unit_find(field, (struct span){cell.data + length, cell.length - length}) == unit &&
           numbers_read(number, number.data + number.length, mark, value);
}
