#include "proto/table/csv.h"

#include <string.h>

#include "base/word.h"

static bool ends_cell(char c, char delimiter)
{
    return c == delimiter || c == '\n' || c == '\r';
}

/* The first line break or `other` character. */
static inline const char *find_break(const char *at, const char *end, char other)
{
    for (; end - at >= 8; at += 8) {
        uint64_t word = word_load(at);
        uint64_t ends =
            word_matches(word, other) | word_matches(word, '\n') | word_matches(word, '\r');
        if (ends)
            return at + word_first_byte(ends);
    }
    while (at < end && !ends_cell(*at, other))
        at++;
    return at;
}

static const char *skip_spaces(const char *at, const char *end)
{
    while (at < end && *at == ' ')
        at++;
    return at;
}

/* Reads a cell that starts at a quote, if that quote is properly closed. */
static bool read_quoted(struct cursor *cursor, char delimiter, struct span *cell)
{
    const char *start = cursor->at + 1, *at = start, *end = cursor->end;
    while ((at = memchr(at, '"', (size_t)(end - at))) && at + 1 < end && at[1] == '"')
        at += 2;
    const char *after = at ? skip_spaces(at + 1, end) : NULL;
    if (!after || (after < end && !ends_cell(*after, delimiter)))
        return false;
    *cell = (struct span){start, (size_t)(at - start)};
    for (size_t i = 0; i < cell->length; i++)
        cursor->line += start[i] == '\n';
    cursor->at = after;
    return true;
}

static struct span read_cell(struct cursor *cursor, char delimiter)
{
    const char *start = cursor->at = skip_spaces(cursor->at, cursor->end);
    struct span cell;
    if (start < cursor->end && *start == '"' && read_quoted(cursor, delimiter, &cell))
        return span_trim(cell);
    cursor->at = find_break(start, cursor->end, delimiter);
    cell = (struct span){start, (size_t)(cursor->at - start)};
    return cell.length && *start > ' ' && cursor->at[-1] > ' ' ? cell : span_trim(cell);
}

/* Jumps to the end of the line, unless a quote on the way may hide a line break. */
static bool skip_plain_rest(struct cursor *cursor)
{
    const char *stop = find_break(cursor->at, cursor->end, '"');
    if (stop < cursor->end && *stop == '"')
        return false;
    cursor->at = stop;
    return true;
}

static void read_record(struct cursor *position, char delimiter, size_t wanted,
                        struct record *record)
{
    struct cursor own = *position, *cursor = &own; /* a copy that the record cannot alias */
    const char *start = cursor->at;
    record->line = cursor->line;
    record->count = record->filled = 0;
    for (bool more = true; more; cursor->at += more) {
        struct span cell = read_cell(cursor, delimiter);
        if (record->count < CSV_MAX_COLUMNS)
            record->cell[record->count] = cell;
        record->count++;
        record->filled = cell.length ? record->count : record->filled;
        more = cursor->at < cursor->end && *cursor->at == delimiter;
        if (more && record->count == wanted && record->filled && skip_plain_rest(cursor))
            break;
    }
    record->bytes = (size_t)(cursor->at - start);
    cursor->at += cursor->at < cursor->end && *cursor->at == '\r';
    cursor->at += cursor->at < cursor->end && *cursor->at == '\n';
    cursor->line++;
    *position = own;
}

bool csv_skim(struct cursor *cursor, char delimiter, size_t wanted, struct record *record)
{
    while (cursor->at < cursor->end) {
        read_record(cursor, delimiter, wanted, record);
        if (record->filled)
            return true;
    }
    return false;
}

bool csv_next(struct cursor *cursor, char delimiter, struct record *record)
{
    return csv_skim(cursor, delimiter, SIZE_MAX, record);
}

struct span csv_text(struct span cell, char *space, size_t size)
{
    if (!memchr(cell.data, '"', cell.length))
        return cell;
    size_t length = 0;
    for (size_t i = 0; i < cell.length && length < size; i++) {
        space[length++] = cell.data[i];
        i += cell.data[i] == '"' && i + 1 < cell.length && cell.data[i + 1] == '"';
    }
    return (struct span){space, length};
}

char *csv_write_text(char *at, struct span text)
{
    struct span bare = span_trim(text);
    bool quoted = bare.length != text.length;
    for (size_t i = 0; i < text.length; i++)
        quoted |= text.data[i] == ',' || text.data[i] == ';' || text.data[i] == '"';
    if (quoted)
        *at++ = '"';
    if (bare.length && strchr("=+-@", bare.data[0]))
        *at++ = '\'';
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '"')
            *at++ = '"';
        *at++ = text.data[i];
    }
    if (quoted)
        *at++ = '"';
    return at;
}
