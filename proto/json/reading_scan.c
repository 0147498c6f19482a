#include "proto/json/reading_scan.h"

#include "base/word.h"
#include "proto/timestamp.h"

enum {
    DECODED_SIZE = 128 /* longer than any valid name or time, so a text cut to this stays invalid */
};

static const char *const type_names[] = {
    [TOKEN_NULL] = "null",         [TOKEN_NUMBER] = "a number", [TOKEN_STRING] = "text",
    [TOKEN_BOOLEAN] = "a boolean", [TOKEN_ARRAY] = "an array",  [TOKEN_OBJECT] = "an object",
};

static inline bool recall_key(struct scanner *scanner, const struct key_memory *memory,
                              size_t place)
{
    if (place >= memory->count || (size_t)(scanner->end - scanner->at) < sizeof memory->key->word)
        return false;
    const struct remembered_key *key = &memory->key[place];
    uint64_t difference = 0;
    for (size_t i = 0; i < KEY_WORDS; i++)
        difference |= (word_load(scanner->at + 8 * i) ^ key->word[i]) & key->mask[i];
    scanner->at += difference ? 0 : key->length;
    return !difference;
}

static void remember_key(struct key_memory *memory, size_t place, struct span bytes,
                         enum field field)
{
    char text[8 * KEY_WORDS] = {0}, mask[8 * KEY_WORDS] = {0};
    if (!memory || place > memory->count || place >= KEYS_REMEMBERED || bytes.length > sizeof text)
        return;
    memcpy(text, bytes.data, bytes.length);
    memset(mask, 0xFF, bytes.length);
    struct remembered_key *key = &memory->key[place];
    for (size_t i = 0; i < KEY_WORDS; i++) {
        key->word[i] = word_load(text + 8 * i);
        key->mask[i] = word_load(mask + 8 * i);
    }
    key->length = bytes.length;
    key->field = field;
    memory->count += place == memory->count;
}

/* Moves to the value at this place in the object, or clears `more` at its closing brace. */
static __attribute__((noinline)) bool find_key(struct scanner *scanner, struct key_memory *memory,
                                               size_t place, enum field *field, bool *more)
{
    const char *start = scanner->at;
    if (place == 0)
        *more = !scanner_take(scanner, '}');
    else if (!scanner_separator(scanner, '}', more))
        return false;
    if (!*more)
        return true;
    struct token key;
    char space[DECODED_SIZE];
    if (!scanner_key(scanner, &key))
        return false;
    *field = field_find(token_text(&key, space, sizeof space));
    remember_key(memory, place, (struct span){start, (size_t)(scanner->at - start)}, *field);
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

static __attribute__((noinline)) void set_asset_number(struct readings *readings, size_t row,
                                                       const struct token *token)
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

void reading_set_field(struct readings *readings, size_t row, enum field field,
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

bool reading_scan(struct scanner *scanner, struct key_memory *memory, struct readings *readings)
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
    /*
     * A plain measurement goes straight in. The rest wait, since the last of a repeated key
     * wins.
     */
    uint32_t taken = 0, waiting = 0;
    enum field field = FIELD_NONE;
    for (size_t place = 0;; place++) {
        bool more = true;
        if (place && scanner->at < scanner->end && *scanner->at == '}') {
            scanner->at++;
            break;
        }
        if (memory && recall_key(scanner, memory, place))
            field = memory->key[place].field;
        else if (!find_key(scanner, memory, place, &field, &more))
            return false;
        if (!more)
            break;
        if (!scanner_value(scanner, 1, &tokens[field]))
            return false;
        uint32_t bit = FIELD_BIT(field);
        const struct token *token = &tokens[field];
        if (token->type == TOKEN_NUMBER && field != FIELD_TIME && field < NUMBER_FIELDS &&
            field_is_possible(field, token->number)) {
            readings->value[field][row] = token->number;
            taken |= bit;
            waiting &= ~bit;
        } else {
            waiting |= bit;
        }
    }
    readings->present[row] = taken & ~waiting;
    for (waiting &= ~FIELD_BIT(FIELD_NONE); waiting; waiting &= waiting - 1) {
        field = (enum field)__builtin_ctz(waiting);
        reading_set_field(readings, row, field, &tokens[field]);
    }
    return true;
}
