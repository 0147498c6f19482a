/*
 * JSON's grammar, with no tree and no allocation. It takes and refuses just what jansson does,
 * except that a bare NaN is null, nesting has a limit, and an integer may be of any size.
 */
#pragma once

#include <math.h>

#include "base/error.h"
#include "base/number.h"

enum token_type {
    TOKEN_NULL,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_BOOLEAN,
    TOKEN_ARRAY,
    TOKEN_OBJECT
};

struct token {
    enum token_type type;
    bool has_escapes;
    struct span text; /* a string's bytes between its quotes, or a number's digits */
    double number;
};

struct scanner {
    const char *at, *end;
    unsigned max_depth;
    /* After a failure: what was wrong at `at`. */
    const char *fault;
    bool too_deep;
};

/* Skips white space and returns the next byte, or 0 at the end. */
static inline char scanner_peek(struct scanner *scanner)
{
    for (; scanner->at < scanner->end; scanner->at++) {
        char c = *scanner->at;
        if (c > ' ' || (c != ' ' && c != '\n' && c != '\r' && c != '\t'))
            return c;
    }
    return 0;
}

/* Moves past `c` if it comes next. */
static inline bool scanner_take(struct scanner *scanner, char c)
{
    bool found = scanner_peek(scanner) == c;
    scanner->at += found;
    return found;
}

static inline bool scanner_is_done(struct scanner *scanner)
{
    scanner_peek(scanner);
    return scanner->at == scanner->end;
}

/* Records the fault and returns false. */
static inline bool scanner_fail(struct scanner *scanner, const char *fault)
{
    scanner->fault = fault;
    return false;
}

/* The parts of scanner_value() that are not worth inlining. */
bool scanner_string(struct scanner *scanner, struct token *token);
bool scanner_other_value(struct scanner *scanner, unsigned depth, struct token *token);

/* Reads any value that lies inside `depth` containers. Of a container it keeps only the type. */
/* NOLINTNEXTLINE(misc-no-recursion): it is bounded by max_depth */
static inline bool scanner_value(struct scanner *scanner, unsigned depth, struct token *token)
{
    char first = scanner_peek(scanner);
    if (first == '"')
        return scanner_string(scanner, token);
    if (!text_is_digit(first) && first != '-')
        return scanner_other_value(scanner, depth, token);
    const char *after = number_scan(scanner->at, scanner->end, &token->number);
    if (!after || isinf(token->number))
        return scanner_fail(scanner, after ? "number too large" : "invalid number");
    token->type = TOKEN_NUMBER;
    token->text = (struct span){scanner->at, (size_t)(after - scanner->at)};
    scanner->at = after;
    return true;
}

/* Reads an object's key and the colon after it. */
bool scanner_key(struct scanner *scanner, struct token *key);

/*
 * After a member of a container: moves past a comma and sets `more`, or past the `close`
 * bracket.
 */
static inline bool scanner_separator(struct scanner *scanner, char close, bool *more)
{
    *more = scanner_take(scanner, ',');
    return *more || scanner_take(scanner, close) ||
           scanner_fail(scanner, close == '}' ? "expected ',' or '}'" : "expected ',' or ']'");
}

/* A string's text. If it has escapes it is decoded into `space`, and cut short if that is full. */
struct span token_text(const struct token *token, char *space, size_t size);

/* Turns the fault into an error with its line and column, given where line `first_line` starts. */
void scanner_report(const struct scanner *scanner, const char *start, size_t first_line,
                    struct error *error);
