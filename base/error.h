/* Why something failed: a code for programs and a sentence for people. */
#pragma once

#include <stdbool.h>

enum error_code {
    ERROR_FAILED,
    ERROR_USAGE,
    ERROR_BAD_REQUEST,
    ERROR_BAD_JSON,
    ERROR_BAD_TABLE,
    ERROR_TOO_DEEP,
    ERROR_TOO_LARGE,
    ERROR_NOT_FOUND,
    ERROR_BAD_METHOD,
    ERROR_BAD_MEDIA_TYPE,
    ERROR_REJECTED,
    ERROR_CONFLICT,
    ERROR_UNAUTHORIZED,
    ERROR_FORBIDDEN,
    ERROR_TOO_SLOW,
    ERROR_TOO_MANY,
    ERROR_BUSY,
    ERROR_STORAGE,
    ERROR_STOPPING,
    ERROR_CLUSTER,
    ERROR_MOVED, /* nothing was done, and another node may do it */
};

enum {
    ERROR_MESSAGE_SIZE = 512
};

struct error {
    enum error_code code;
    char message[ERROR_MESSAGE_SIZE]; /* always printable UTF-8, whatever text was quoted in it */
};

void error_set(struct error *error, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Sets the error and yields false, for `return error_fail(...)`. */
#define error_fail(...) (error_set(__VA_ARGS__), false)

/* Puts where it happened, such as "farm.csv: ", before the message. */
void error_prefix(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The `code` and the status of an HTTP error reply. */
const char *error_word(enum error_code code);
unsigned error_http_status(enum error_code code);
