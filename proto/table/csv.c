#include "proto/table/csv.h"

#include <stdint.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

static bool ends_cell(char c, char delimiter)
{
    return c == delimiter || c == '\n' || c == '\r';
}

/* The first line break or `other` character. */
static inline const char *find_break(const char *at, const char *end, char other)
{
#ifdef __SSE2__
    for (; end - at >= 16; at += 16) {
        __m128i bytes = _mm_loadu_si128((const __m128i *)at);
        int ends = _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(other)) |
                                     _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n')) |
                                     _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\r')));
        if (ends)
            return at + __builtin_ctz((unsigned)ends);
    }
#endif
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
    const char *limit = end - start > CSV_LONGEST_QUOTE ? start + CSV_LONGEST_QUOTE : end;
    while ((at = at < limit ? memchr(at, '"', (size_t)(limit - at)) : NULL) && at + 1 < end &&
           at[1] == '"')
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

static void pass_break(struct cursor *cursor)
{
    cursor->at += cursor->at < cursor->end && *cursor->at == '\r';
    cursor->at += cursor->at < cursor->end && *cursor->at == '\n';
    cursor->line++;
}

static inline void add_cell(struct record *record, size_t *count, size_t *filled, const char *start,
                            const char *end)
{
    struct span cell = {start, (size_t)(end - start)};
    if (cell.length && (*start <= ' ' || end[-1] <= ' '))
        cell = span_trim(cell);
    if (*count < CSV_MAX_COLUMNS)
        record->cell[*count] = cell;
    ++*count;
    *filled = cell.length ? *count : *filled;
}

/* Much quicker, for a line with no quotes: each 16 bytes give all of their cells at once. */
static bool read_plain_line(struct cursor *cursor, char delimiter, struct record *record)
{
    const char *start = cursor->at, *at = start;
    if (!skip_plain_rest(cursor))
        return false;
    size_t count = 0, filled = 0;
#ifdef __SSE2__
    for (; at < cursor->at && cursor->end - at >= 16; at += 16) {
        unsigned marks = (unsigned)_mm_movemask_epi8(
            _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)at), _mm_set1_epi8(delimiter)));
        if (cursor->at - at < 16)
            marks &= (1U << (cursor->at - at)) - 1;
        for (; marks; marks &= marks - 1) {
            add_cell(record, &count, &filled, start, at + __builtin_ctz(marks));
            start = at + __builtin_ctz(marks) + 1;
        }
    }
#endif
    for (; at < cursor->at; at++) {
        if (*at == delimiter) {
            add_cell(record, &count, &filled, start, at);
            start = at + 1;
        }
    }
    add_cell(record, &count, &filled, start, cursor->at);
    record->count = count;
    record->filled = filled;
    return true;
}

static void read_record(struct cursor *position, char delimiter, size_t wanted,
                        struct record *record)
{
    struct cursor own = *position, *cursor = &own; /* a copy that the record cannot alias */
    const char *start = cursor->at;
    record->line = cursor->line;
    record->count = record->filled = 0;
    for (bool more = wanted < SIZE_MAX || !read_plain_line(cursor, delimiter, record); more;
         cursor->at += more) {
        struct span cell = read_cell(cursor, delimiter);
        if (record->count < CSV_MAX_COLUMNS)
            record->cell[record->count] = cell;
        record->count++;
        record->filled = cell.length ? record->count : record->filled;
        more = cursor->at < cursor->end && *cursor->at == delimiter;
        if (more && record->count == wanted && record->filled && skip_plain_rest(cursor))
            break;
    }
    record->text = (struct span){start, (size_t)(cursor->at - start)};
    record->readable_end = cursor->end;
    pass_break(cursor);
    *position = own;
}

void csv_skip(struct cursor *cursor, char delimiter)
{
    struct record record;
    if (skip_plain_rest(cursor))
        pass_break(cursor);
    else
        read_record(cursor, delimiter, 1, &record);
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

static bool starts_formula(struct span text)
{
    return text.length && text.data[0] && strchr("=+-@", text.data[0]);
}

struct span csv_without_guard(struct span cell)
{
    if (!cell.length || cell.data[0] != '\'')
        return cell;
    struct span rest = {cell.data + 1, cell.length - 1};
    return starts_formula(span_trim(rest)) ? rest : cell;
}

/* Most names need neither quotes nor an apostrophe, which one pass can show. */
static bool copy_if_plain(char *at, struct span text)
{
    for (size_t i = 0; i < text.length; i++) {
        at[i] = text.data[i];
        if (at[i] < '-' || at[i] == ';')
            return false;
    }
    return text.length && *at != '-' && *at != '=' && *at != '@';
}

char *csv_write_text(char *at, struct span text)
{
    if (copy_if_plain(at, text))
        return at + text.length;
    struct span bare = span_trim(text);
    bool quoted = bare.length != text.length;
    for (size_t i = 0; i < text.length; i++)
        quoted |= text.data[i] == ',' || text.data[i] == ';' || text.data[i] == '"';
    if (quoted)
        *at++ = '"';
    if (starts_formula(bare))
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
