#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

static const struct {
    const char *word;
    unsigned http_status;
} codes[] = {
    [ERROR_FAILED] = {"internal", 500},
    [ERROR_USAGE] = {"bad_parameter", 400},
    [ERROR_BAD_REQUEST] = {"bad_request", 400},
    [ERROR_BAD_JSON] = {"bad_json", 400},
    [ERROR_BAD_TABLE] = {"bad_csv", 400},
    [ERROR_TOO_DEEP] = {"too_deep", 400},
    [ERROR_TOO_LARGE] = {"too_large", 413},
    [ERROR_NOT_FOUND] = {"not_found", 404},
    [ERROR_BAD_METHOD] = {"method_not_allowed", 405},
    [ERROR_BAD_MEDIA_TYPE] = {"unsupported_media_type", 415},
    [ERROR_REJECTED] = {"rejected", 422},
    [ERROR_CONFLICT] = {"conflict", 409},
    [ERROR_UNAUTHORIZED] = {"unauthorized", 401},
    [ERROR_FORBIDDEN] = {"forbidden", 403},
    [ERROR_TOO_SLOW] = {"too_slow", 408},
    [ERROR_TOO_MANY] = {"too_many_requests", 429},
    [ERROR_BUSY] = {"busy", 503},
    [ERROR_STORAGE] = {"storage", 503},
    [ERROR_STOPPING] = {"stopping", 503},
    [ERROR_CLUSTER] = {"cluster", 503},
    [ERROR_MOVED] = {"cluster", 503},
};

void error_set(struct error *error, enum error_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->code = code;
}

void error_prefix(struct error *error, const char *format, ...)
{
    char prefix[ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    struct error cause = *error;
    error_set(error, cause.code, "%s%s", prefix, cause.message);
}

const char *error_word(enum error_code code)
{
    return codes[code].word;
}

unsigned error_http_status(enum error_code code)
{
    return codes[code].http_status;
}
