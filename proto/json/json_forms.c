#include "proto/json/json_forms.h"

#include <string.h>

#include "proto/json/reading_scan.h"

static const char TRAILING_TEXT[] =
    "expected the end of the body (send several readings as an array, or as application/x-ndjson)";

static struct scanner scan_span(struct span text, const struct body_limits *limits)
{
    return (struct scanner){
        .at = text.data, .end = text.data + text.length, .max_depth = limits->depth};
}

static struct span next_line(struct cursor *cursor)
{
    struct span rest = cursor_rest(*cursor), line = span_take_line(&rest);
    cursor->at = rest.data;
    cursor->line++;
    return line;
}

struct span json_next_line(struct cursor *cursor)
{
    struct span line = next_line(cursor);
    if (!span_is(span_trim(line), "{") || line.data[0] != '{')
        return line;
    for (struct cursor ahead = *cursor; ahead.at < ahead.end;) {
        struct span next = next_line(&ahead);
        if (next.length && (next.data[0] == ' ' || next.data[0] == '\t'))
            continue;
        if (span_is(span_trim(next), "}")) {
            line.length = (size_t)(next.data + next.length - line.data);
            *cursor = ahead;
        }
        break;
    }
    return line;
}

static struct span next_filled_line(struct cursor *cursor)
{
    struct span line = {cursor->at, 0};
    while (cursor->at < cursor->end && !line.length)
        line = span_trim(next_line(cursor));
    return line;
}

static bool is_one_value(struct span line, const struct body_limits *limits)
{
    struct scanner scanner = scan_span(line, limits);
    struct token token;
    return line.length <= limits->reading_bytes && scanner_value(&scanner, 0, &token) &&
           scanner_is_done(&scanner);
}

/* Whether the object at the start of `text` is whole, and then whether anything follows it. */
static bool scan_first_object(struct span text, const struct body_limits *limits, bool *has_sequel)
{
    struct scanner scanner = scan_span(text, limits);
    if (text.length > limits->reading_bytes)
        scanner.end = text.data + limits->reading_bytes;
    struct token token;
    if (!scanner_value(&scanner, 0, &token))
        return false;
    const char *after = scanner.at;
    scanner.end = text.data + text.length;
    *has_sequel =
        scanner_peek(&scanner) == '{' || memchr(after, '\n', (size_t)(scanner.at - after));
    return true;
}

enum body_form json_guess_form(struct cursor whole, const struct body_limits *limits, bool any_form)
{
    struct span text = span_trim(cursor_rest(whole));
    char opening = text.data[0];
    if (!any_form)
        return opening == '[' ? BODY_ARRAY : BODY_OBJECT;
    bool has_sequel;
    if (opening == '{' && scan_first_object(text, limits, &has_sequel))
        return has_sequel ? BODY_NDJSON : BODY_OBJECT;
    struct span first = next_filled_line(&whole), second = next_filled_line(&whole);
    if (opening == '[')
        return second.length && is_one_value(first, limits) ? BODY_NDJSON : BODY_ARRAY;
    /* NDJSON may open with a bad line. */
    if (second.length && second.data[0] == '{' && is_one_value(second, limits))
        return BODY_NDJSON;
    return opening == '{' ? BODY_OBJECT : BODY_CSV;
}

static bool report(const struct scanner *scanner, struct cursor whole, struct error *error)
{
    scanner_report(scanner, whole.at, whole.line, error);
    return false;
}

bool json_object_read(struct cursor *whole, const struct body_limits *limits,
                      struct readings *readings, struct error *error)
{
    struct span text = span_trim(cursor_rest(*whole));
    struct scanner scanner = scan_span(text, limits);
    bool is_long = text.length > limits->reading_bytes;
    if (is_long)
        scanner.end = text.data + limits->reading_bytes;
    bool scanned = text.data[0] == '{' ? reading_scan(&scanner, NULL, readings)
                                       : scanner_fail(&scanner, "expected '{' or '[', in UTF-8");
    /* The limit may have cut a token in two, and none that fails that way is longer than this. */
    const ptrdiff_t longest_token = 32;
    if (!scanned && is_long && scanner.end - scanner.at < longest_token)
        return error_fail(error, ERROR_TOO_LARGE, "the reading is over the limit of %zu bytes",
                          limits->reading_bytes);
    scanner.end = text.data + text.length;
    if (!scanned || !(scanner_is_done(&scanner) || scanner_fail(&scanner, TRAILING_TEXT)))
        return report(&scanner, *whole, error);
    whole->at = whole->end;
    return true;
}

/* After the opening bracket or an item: moves to the next item, or to the end of the body. */
static bool find_item(struct scanner *scanner, bool more)
{
    if (scanner_is_done(scanner) == !more)
        return true;
    return scanner_fail(scanner, more ? "expected a value" : TRAILING_TEXT);
}

static bool leave_item(struct scanner *scanner)
{
    bool more;
    return scanner_separator(scanner, ']', &more) && find_item(scanner, more);
}

bool json_array_enter(struct cursor whole, struct cursor *cursor, struct error *error)
{
    struct scanner scanner = {.at = whole.at, .end = whole.end};
    scanner_take(&scanner, '[');
    if (!find_item(&scanner, !scanner_take(&scanner, ']')))
        return report(&scanner, whole, error);
    cursor->at = scanner.at;
    return true;
}

bool json_array_skip(struct cursor whole, struct cursor *cursor, const struct body_limits *limits,
                     struct error *error)
{
    struct scanner scanner = scan_span(cursor_rest(*cursor), limits);
    struct token token;
    if (!scanner_value(&scanner, 0, &token) || !leave_item(&scanner))
        return report(&scanner, whole, error);
    cursor->at = scanner.at;
    return true;
}

bool json_array_read(struct cursor whole, struct cursor *cursor, const struct body_limits *limits,
                     struct readings *readings, struct error *error)
{
    struct scanner scanner = {.at = cursor->at, .end = whole.end, .max_depth = limits->depth};
    struct key_memory memory;
    memory.count = 0;
    while (scanner.at < cursor->end && readings->count < BATCH_ROWS) {
        const char *start = scanner.at;
        if (!reading_scan(&scanner, &memory, readings))
            return report(&scanner, whole, error);
        if ((size_t)(scanner.at - start) > limits->reading_bytes)
            readings_reject(readings, readings->count - 1,
                            "the reading is over the limit of %zu bytes", limits->reading_bytes);
        if (!leave_item(&scanner))
            return report(&scanner, whole, error);
    }
    cursor->at = scanner.at;
    return true;
}

void json_lines_read(struct cursor *cursor, const struct body_limits *limits,
                     struct readings *readings)
{
    struct key_memory memory;
    memory.count = 0;
    while (cursor->at < cursor->end && readings->count < BATCH_ROWS) {
        size_t number = cursor->line, row = readings->count;
        struct span line = json_next_line(cursor);
        struct scanner scanner = scan_span(line, limits);
        if (scanner_is_done(&scanner))
            continue;
        if (span_trim(line).length > limits->reading_bytes) {
            bool has_several = memmem(line.data, line.length, "}{", 2);
            readings_reject(readings, readings_add(readings),
                            "line %zu is over the limit of %zu bytes for a reading%s", number,
                            limits->reading_bytes, has_several ? "; " LOST_BREAKS : "");
            continue;
        }
        bool scanned = reading_scan(&scanner, &memory, readings);
        if (scanned && scanner_is_done(&scanner))
            continue;
        if (scanned && *scanner.at == '{') {
            /* Readings that share a line are taken one by one. */
            *cursor = (struct cursor){scanner.at, cursor->end, number};
            continue;
        }
        if (scanned)
            scanner_fail(&scanner, "expected the end of the line");
        struct error error;
        scanner_report(&scanner, line.data, number, &error);
        readings_reject(readings, row, "%s", error.message);
    }
}
