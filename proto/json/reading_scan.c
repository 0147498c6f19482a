#include "proto/json/reading_scan.h"

#include <string.h>

#include "proto/timestamp.h"

enum {
    DECODED_SIZE = 128 /* longer than any valid name or time, so a text cut to this stays invalid */
};

static const char *const type_names[] = {
    [TOKEN_NULL] = "null",         [TOKEN_NUMBER] = "a number", [TOKEN_STRING] = "text",
    [TOKEN_BOOLEAN] = "a boolean", [TOKEN_ARRAY] = "an array",  [TOKEN_OBJECT] = "an object",
};

static bool take_key(struct scanner *scanner, enum field field)
{
    struct span name = fields[field].name;
    const char *at = scanner->at;
    if ((size_t)(scanner->end - at) < name.length + 3 || at[0] != '"' ||
        at[name.length + 1] != '"' || at[name.length + 2] != ':' ||
        memcmp(at + 1, name.data, name.length) != 0)
        return false;
    scanner->at += name.length + 3;
    return true;
}

static bool scan_field(struct scanner *scanner, uint8_t *guess, enum field *field)
{
    scanner_peek(scanner);
    if (take_key(scanner, *guess)) {
        *field = *guess;
        return true;
    }
    struct token key;
    char space[DECODED_SIZE];
    if (!scanner_key(scanner, &key))
        return false;
    *field = field_find(token_text(&key, space, sizeof space));
    if (*field != FIELD_NONE)
        *guess = (uint8_t)*field;
    return true;
}

static void set_from_string(struct readings *readings, size_t row, enum field field,
                            const struct token *token)
{
    char space[DECODED_SIZE];
    struct span text = token_text(token, space, sizeof space);
    double value;
    if (field >= NUMBER_FIELDS)
        readings_set_text(readings, row, field, text);
    else if (field == FIELD_TIME && timestamp_parse(text, &value))
        readings_set(readings, row, field, value);
    else if (text.length < MAX_LABEL_BYTES && number_parse(text, &value))
        readings_set(readings, row, field,
                     field == FIELD_TIME ? timestamp_of_number(value) : value);
    else if (field == FIELD_TIME)
        readings_reject(
            readings, row,
            "time \"%.*s\" is neither Unix seconds nor an RFC 3339 time with an offset, "
            "such as 2024-03-01T10:20:00Z",
            SPAN_QUOTED(text));
    else
        readings_reject(readings, row, "%s must be a number, but is \"%.*s\"",
                        fields[field].name.data, SPAN_QUOTED(text));
}

static void set_asset_number(struct readings *readings, size_t row, const struct token *token)
{
    struct span text = token->text;
    char digits[NUMBER_TEXT_SIZE];
    bool is_plain = true;
    for (size_t i = 1; i < text.length; i++)
        is_plain &= text_is_digit(text.data[i]);
    if (!is_plain) {
        if (token->number != floor(token->number) || fabs(token->number) > 0x1p53) {
            readings_reject(readings, row, "asset must be text or a whole number");
            return;
        }
        text_format(digits, sizeof digits, "%.0f", token->number);
        text = span_of(digits);
    }
    readings_set_text(readings, row, FIELD_ASSET, text);
}

static void set_field(struct readings *readings, size_t row, enum field field,
                      const struct token *token)
{
    if (token->type == TOKEN_NUMBER && field < NUMBER_FIELDS)
        readings_set(readings, row, field,
                     field == FIELD_TIME ? timestamp_of_number(token->number) : token->number);
    else if (token->type == TOKEN_STRING)
        set_from_string(readings, row, field, token);
    else if (token->type == TOKEN_NUMBER && field == FIELD_ASSET)
        set_asset_number(readings, row, token);
    else if (token->type != TOKEN_NULL)
        readings_reject(readings, row, "%s must be %s, but is %s", fields[field].name.data,
                        field == FIELD_TIME     ? "an RFC 3339 time or Unix seconds"
                        : field < NUMBER_FIELDS ? "a number"
                                                : "text",
                        type_names[token->type]);
}

bool reading_scan(struct scanner *scanner, struct key_order *order, struct readings *readings)
{
    size_t row = readings_add(readings);
    struct token tokens[FIELD_COUNT + 1]; /* the last is for unknown keys */
    if (!scanner_take(scanner, '{')) {
        if (!scanner_value(scanner, 0, tokens))
            return false;
        readings_reject(readings, row, "a reading must be an object, but this is %s",
                        type_names[tokens->type]);
        return true;
    }
    /* Values wait for the closing brace, since the last of a repeated key wins. */
    uint32_t seen = 0;
    enum field field = FIELD_NONE;
    for (bool more = !scanner_take(scanner, '}'); more;) {
        if (!scan_field(scanner, &order->next[field], &field) ||
            !scanner_value(scanner, 1, &tokens[field]) || !scanner_separator(scanner, '}', &more))
            return false;
        seen |= FIELD_BIT(field);
    }
    for (seen &= ~FIELD_BIT(FIELD_NONE); seen; seen &= seen - 1) {
        field = (enum field)__builtin_ctz(seen);
        set_field(readings, row, field, &tokens[field]);
    }
    return true;
}
