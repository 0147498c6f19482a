#include "proto/json/scanner.h"

#include <glib.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/word.h"

static long read_hex_escape(const char *at, const char *end)
{
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u')
        return -1;
    long code = 0;
    for (int i = 2; i < 6; i++) {
        int digit = g_ascii_xdigit_value(at[i]);
        if (digit < 0)
            return -1;
        code = code * 16 + digit;
    }
    return code;
}

/* Decodes the escape at `*at` and moves past it. Returns 0 for a bad one, and for \u0000. */
static gunichar read_escape(const char **at, const char *end)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = end - *at >= 2 ? memchr(letters, (*at)[1], sizeof letters - 1) : NULL;
    if (letter) {
        *at += 2;
        return (gunichar)meanings[letter - letters];
    }
    long code = read_hex_escape(*at, end);
    if (code <= 0 || (code >= 0xDC00 && code <= 0xDFFF))
        return 0;
    if (code >= 0xD800 && code <= 0xDBFF) {
        long second = read_hex_escape(*at + 6, end);
        if (second < 0xDC00 || second > 0xDFFF)
            return 0;
        code = 0x10000 + ((code - 0xD800) << 10) + (second - 0xDC00);
        *at += 6;
    }
    *at += 6;
    return (gunichar)code;
}

/* Skips printable ASCII other than the quote and the backslash. */
static inline const char *skip_plain(const char *at, const char *end)
{
    for (; end - at >= 8; at += 8) {
        uint64_t word = word_load(at);
        /* A byte's top bit is set if it is special. Borrows can only mark bytes after the first. */
        uint64_t special = word | (word - EACH_BYTE(' ')) |
                           ((word ^ EACH_BYTE('"')) - EACH_BYTE(1)) |
                           ((word ^ EACH_BYTE('\\')) - EACH_BYTE(1));
        if (special & EACH_BYTE(0x80))
            return at + word_first_byte(special & EACH_BYTE(0x80));
    }
    while (at < end && (unsigned char)*at - 0x20U < 0x60 && *at != '"' && *at != '\\')
        at++;
    return at;
}

/* Moves past an escape or a character beyond ASCII. */
static __attribute__((noinline)) bool skip_special(struct scanner *scanner, struct token *token)
{
    if (scanner->at == scanner->end)
        return scanner_fail(scanner, "expected a closing quote");
    if (*scanner->at == '\\') {
        token->has_escapes = true;
        return read_escape(&scanner->at, scanner->end) ||
               scanner_fail(scanner, "invalid escape in a string");
    }
    if ((unsigned char)*scanner->at < ' ')
        return scanner_fail(scanner, "control character in a string");
    size_t length = text_character_length(scanner->at, scanner->end);
    scanner->at += length;
    return length || scanner_fail(scanner, "invalid UTF-8");
}

bool scanner_string(struct scanner *scanner, struct token *token)
{
    const char *start = scanner->at + 1, *at = start;
    token->type = TOKEN_STRING;
    token->has_escapes = false;
    while ((at = skip_plain(at, scanner->end)) == scanner->end || *at != '"') {
        scanner->at = at;
        if (!skip_special(scanner, token))
            return false;
        at = scanner->at;
    }
    token->text = (struct span){start, (size_t)(at - start)};
    scanner->at = at + 1;
    return true;
}

static bool scan_word(struct scanner *scanner, struct token *token)
{
    static const struct {
        struct span word;
        enum token_type type;
    } words[] = {
        {SPAN("null"), TOKEN_NULL},
        {SPAN("NaN"), TOKEN_NULL},
        {SPAN("true"), TOKEN_BOOLEAN},
        {SPAN("false"), TOKEN_BOOLEAN},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        struct span word = words[i].word;
        if ((size_t)(scanner->end - scanner->at) >= word.length &&
            memcmp(scanner->at, word.data, word.length) == 0) {
            scanner->at += word.length;
            token->type = words[i].type;
            return true;
        }
    }
    return scanner_fail(scanner, "expected a value");
}

bool scanner_key(struct scanner *scanner, struct token *key)
{
    if (scanner_peek(scanner) != '"')
        return scanner_fail(scanner, "expected a key in double quotes");
    return scanner_string(scanner, key) &&
           (scanner_take(scanner, ':') || scanner_fail(scanner, "expected ':'"));
}

#ifdef __SSE2__
enum {
    WINDOW = 64 /* bytes, a bit for each */
};

static inline uint64_t mark_between(const char *window, char low, char high)
{
    uint64_t marks = 0;
#pragma GCC unroll 4
    for (int i = 0; i < WINDOW; i += 16) {
        __m128i above =
            _mm_sub_epi8(_mm_loadu_si128((const void *)(window + i)), _mm_set1_epi8(low));
        __m128i capped = _mm_min_epu8(above, _mm_set1_epi8((char)(high - low)));
        marks |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(above, capped)) << i;
    }
    return marks;
}

/*
 * Moves past an array's leading members of the form -380.0477 or 7, and the comma after each. A
 * window's members are checked together: adding a bit to a run of digits carries it to their end.
 */
static const char *skip_plain_numbers(const char *at, const char *end)
{
    while (end - at >= WINDOW) {
        uint64_t digits = mark_between(at, '0', '9'), commas = mark_between(at, ',', ',');
        uint64_t first = commas << 1 | 1;
        first += first & mark_between(at, ' ', ' ');
        first += first & mark_between(at, '-', '-');
        uint64_t past_whole = (first + digits) & ~digits;
        uint64_t points = past_whole & mark_between(at, '.', '.');
        uint64_t past_fraction = ((points << 1) + digits) & ~digits;
        uint64_t faults = ((first | points << 1) & ~digits) |
                          ((first & mark_between(at, '0', '0')) << 1 & digits) |
                          (((past_whole & ~points) | past_fraction) & ~commas);
        uint64_t passed = commas & ~faults & (faults - 1);
        if (!passed)
            break;
        at += WINDOW - __builtin_clzll(passed);
    }
    return at;
}
#else
static const char *skip_plain_numbers(const char *at, const char *end)
{
    (void)end;
    return at;
}
#endif

/* Recursion is bounded by max_depth. NOLINTBEGIN(misc-no-recursion) */
static bool skip_container(struct scanner *scanner, unsigned depth, char close)
{
    if (depth >= scanner->max_depth) {
        scanner->too_deep = true;
        return scanner_fail(scanner, "nested too deeply");
    }
    scanner->at++;
    for (bool more = !scanner_take(scanner, close); more;) {
        struct token member;
        char first = scanner_peek(scanner);
        if (close == ']' && (text_is_digit(first) || first == '-'))
            scanner->at = skip_plain_numbers(scanner->at, scanner->end);
        if (close == '}' && !scanner_key(scanner, &member))
            return false;
        if (!scanner_value(scanner, depth + 1, &member) ||
            !scanner_separator(scanner, close, &more))
            return false;
    }
    return true;
}

bool scanner_other_value(struct scanner *scanner, unsigned depth, struct token *token)
{
    char first = scanner_peek(scanner);
    if (first != '{' && first != '[')
        return scan_word(scanner, token);
    token->type = first == '{' ? TOKEN_OBJECT : TOKEN_ARRAY;
    return skip_container(scanner, depth, first == '{' ? '}' : ']');
}
/* NOLINTEND(misc-no-recursion) */

struct span token_text(const struct token *token, char *space, size_t size)
{
    if (!token->has_escapes)
        return token->text;
    const size_t longest_character = 4;
    const char *at = token->text.data, *end = at + token->text.length;
    size_t length = 0;
    while (at < end && length + longest_character <= size) {
        if (*at == '\\')
            length += (size_t)g_unichar_to_utf8(read_escape(&at, end), space + length);
        else
            space[length++] = *at++;
    }
    return (struct span){space, length};
}

void scanner_report(const struct scanner *scanner, const char *start, size_t first_line,
                    struct error *error)
{
    size_t line = first_line, column = 1;
    for (const char *at = start; at < scanner->at; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + ((*at & 0xC0) != 0x80);
    }
    if (scanner->too_deep)
        error_set(error, ERROR_TOO_DEEP,
                  "JSON at line %zu, column %zu is nested past the limit of %u levels", line,
                  column, scanner->max_depth);
    else
        error_set(error, ERROR_BAD_JSON, "broken JSON at line %zu, column %zu: %s%s", line, column,
                  scanner->fault, scanner->at == scanner->end ? ", but the text ends" : "");
}
