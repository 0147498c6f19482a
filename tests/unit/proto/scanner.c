/* jansson is the oracle: on any text, the scanner gives the same values and the same refusals. */
#include <jansson.h>

#include "base/memory.h"
#include "base/number.h"
#include "models/numeric/random.h"
#include "proto/body.h"
#include "proto/json/scanner.h"
#include "proto/timestamp.h"
#include "tests/unit/unit.h"

#define PICK(list) ((list)[random_below(&dice, COUNT_OF(list))])

static struct random dice = {2024};
static struct readings scanned;

static const char *const spaces[] = {"", "", "", "", " ", "\n", "\t", " \r\n "};
static const char *const keys[] = {"asset",
                                   "asset",
                                   "time",
                                   "wind_speed",
                                   "power",
                                   "power",
                                   "wind_direction",
                                   "turbulence_intensity",
                                   "ghi",
                                   "period",
                                   "model",
                                   "pow\\u0065r",
                                   "Power",
                                   "note",
                                   "",
                                   "an_unknown_key_that_is_too_long_to_be_remembered"};
static const char *const values[] = {
    "null",
    "NaN",
    "true",
    "false",
    "0",
    "-0",
    "7",
    "7.0",
    "1e2",
    "12.5",
    "-3.25E-1",
    "1709288400",
    "1709288400000",
    "123456789012345678",
    "\"T1\"",
    "\"\"",
    "\"8.2\"",
    "\" 8 \"",
    "\"8 m/s\"",
    "\"NaN\"",
    "\"2024-03-01T10:20:00Z\"",
    "\"2024-03-01T10:20:00\"",
    "\"2024-03-01T10:20:00\\u002B01:00\"",
    "\"a\\\"b\\\\c\\/\"",
    "\"G\\u00f6teborg\"",
    "\"Göteborg\"",
    "\"\\ud83c\\udf00\"",
    "\"tab\\t\"",
    "[]",
    "{}",
    "[1,[NaN,{\"power\":2}]]",
    "{\"a\":{\"b\":\"}\"}}",
    "\"01234567890123456789012345678901234567890123456789012345678901234\""};
static const char *const damage[] = {"",         "",
                                     ",",        ":",
                                     "\"",       "\\",
                                     "{",        "}",
                                     "[",        "]",
                                     "0",        "-",
                                     ".",        "e",
                                     "e999",     "N",
                                     " ",        "\n",
                                     "\x01",     "\x7F",
                                     "\xC3",     "\xED\xA0\x80",
                                     "\\u0000",  "\\ud800",
                                     "\\udc00",  "\\x",
                                     "Infinity", "'"};

static void make_reading(struct buffer *text, struct random shape)
{
    buffer_append_text(text, "{");
    for (size_t i = 0, count = random_below(&shape, 7); i < count; i++) {
        char member[256], number[32];
        text_format(number, sizeof number, "%.*g", 1 + (int)random_below(&dice, 17),
                    random_uniform(&dice, -5, 120));
        buffer_append_text(text, i ? "," : "");
        buffer_append_text(text, spaces[random_below(&shape, COUNT_OF(spaces))]);
        text_format(member, sizeof member, "\"%s\":%s", keys[random_below(&shape, COUNT_OF(keys))],
                    random_below(&dice, 2) ? number : PICK(values));
        buffer_append_text(text, member);
        buffer_append_text(text, random_below(&dice, 8) ? "" : PICK(spaces));
    }
    buffer_append_text(text, "}");
}

/* Readings mostly share their keys, as a real sender's do. Half of the texts are then damaged. */
static struct buffer make_array(void)
{
    struct buffer text = {0}, damaged = {0};
    struct random shape = {random_bits(&dice)};
    buffer_append_text(&text, "[");
    for (size_t i = 0, count = random_below(&dice, 5); i < count; i++) {
        buffer_append_text(&text, i ? "," : "");
        if (random_below(&dice, 20))
            make_reading(&text,
                         random_below(&dice, 4) ? shape : (struct random){random_bits(&dice)});
        else
            buffer_append_text(&text, PICK(values));
    }
    buffer_append_text(&text, "]");
    size_t at = 1 + random_below(&dice, text.length),
           cut = at < text.length && random_below(&dice, 2);
    bool is_damaged = random_below(&dice, 2);
    buffer_append(&damaged, text.data, at);
    buffer_append_text(&damaged, is_damaged ? PICK(damage) : "");
    buffer_append(&damaged, text.data + at + cut * is_damaged, text.length - at - cut * is_damaged);
    /* With no slack, the sanitizer sees any read past the end. */
    struct buffer exact = {memory_copy(damaged.data, damaged.length), damaged.length,
                           damaged.length};
    buffer_free(&text);
    buffer_free(&damaged);
    return exact;
}

static json_t *oracle(struct span text)
{
    struct buffer plain = {0};
    bool in_string = false;
    for (size_t i = 0; i < text.length; i++) {
        size_t length = in_string && text.data[i] == '\\' && i + 1 < text.length ? 2 : 1;
        if (!in_string && text.length - i >= 3 && memcmp(text.data + i, "NaN", 3) == 0) {
            buffer_append_text(&plain, "null");
            i += 2;
            continue;
        }
        in_string ^= text.data[i] == '"';
        buffer_append(&plain, text.data + i, length);
        i += length - 1;
    }
    json_t *json = json_loadb(plain.data, plain.length, JSON_DECODE_INT_AS_REAL, NULL);
    buffer_free(&plain);
    return json;
}

/* Each returns whether the field makes its reading malformed. */
static bool check_number(const json_t *json, size_t row, enum field field)
{
    double value = json_number_value(json);
    const char *text = json_string_value(json);
    bool is_stamp = text && field == FIELD_TIME && timestamp_parse(span_of(text), &value);
    if (!is_stamp && !json_is_number(json) && !(text && number_parse(span_of(text), &value)))
        return true;
    value = field == FIELD_TIME && !is_stamp && value >= 1e11 ? value / 1000 : value;
    if (!fields[field].sensor_of && !field_is_possible(field, value))
        return true;
    REQUIRE(readings_sent(&scanned, row, field) && scanned.value[field][row] == value,
            "%s should be %.17g", fields[field].name.data, value);
    return false;
}

static bool check_label(const json_t *json, size_t row, enum field field)
{
    const char *text = json_string_value(json);
    double number = json_number_value(json), back;
    struct span label =
        label_span(field == FIELD_ASSET ? &scanned.asset[row] : &scanned.model[row]);
    if (field == FIELD_ASSET && json_is_number(json) && number == floor(number)) {
        /* Past 2^53 only plain digits are exact, and the oracle has lost the spelling. */
        if (!readings_has(&scanned, row, field) && fabs(number) > 0x1p53)
            return true;
        REQUIRE(readings_has(&scanned, row, field) && number_parse(label, &back) && back == number,
                "asset should be %g", number);
        return false;
    }
    if (!text || !*text || (field == FIELD_ASSET && asset_name_fault(span_of(text))))
        return true;
    REQUIRE(readings_has(&scanned, row, field) && span_is(label, text), "should be %s", text);
    return false;
}

static void check_reading(const json_t *json, size_t row)
{
    bool malformed = !json_is_object(json);
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const json_t *value = json_object_get(json, fields[field].name.data);
        if (!value || json_is_null(value))
            REQUIRE(!readings_sent(&scanned, row, field), "%s is missing", fields[field].name.data);
        else
            malformed |= (field < NUMBER_FIELDS ? check_number : check_label)(value, row, field);
    }
    REQUIRE(scanned.rejected[row] == malformed, "row %zu: rejected should be %d", row, malformed);
}

TEST(the_scanner_takes_and_refuses_what_jansson_does)
{
    size_t taken = 0, refused = 0;
    for (int round = 0; round < 60000; round++) {
        struct body body = {make_array(), BODY_JSON, {65536, 16}};
        json_t *json = oracle(buffer_span(&body.text));
        struct error error;
        bool read =
            body_open(&body, NULL, &error) && body_read(&body, body.slices, &scanned, &error);
        REQUIRE(read == (json != NULL), "%s: %.*s", read ? "took" : error.message,
                (int)body.text.length, body.text.data);
        REQUIRE(!read || scanned.count == json_array_size(json), "round %d: wrong count", round);
        for (size_t row = 0; read && row < scanned.count; row++)
            check_reading(json_array_get(json, row), row);
        *(read ? &taken : &refused) += 1;
        json_decref(json);
        body_close(&body);
    }
    ck_assert(taken > 20000 && refused > 10000);
}

/* Long ones are skipped many members at a time. */
TEST(an_array_of_numbers_is_skipped_only_if_jansson_takes_it)
{
    static const char *const slips[] = {"",  ",", ".",    "-", " ", "0",
                                        "1", "e", "e999", "+", "/", ":"};
    size_t taken = 0, refused = 0;
    for (int round = 0; round < 40000; round++) {
        struct buffer text = {0};
        for (size_t i = 0, count = 1 + random_below(&dice, 40); i < count; i++) {
            char number[48];
            text_format(number, sizeof number, "%s%s%.*f", i ? "," : "[",
                        random_below(&dice, 4) ? "" : " ", (int)random_below(&dice, 8),
                        random_uniform(&dice, -3, 12));
            buffer_append_text(&text, number);
        }
        buffer_append_text(&text, "]");
        size_t at = 1 + random_below(&dice, text.length - 1), cut = random_below(&dice, 2);
        struct buffer slipped = {0};
        buffer_append(&slipped, text.data, at);
        buffer_append_text(&slipped, PICK(slips));
        buffer_append(&slipped, text.data + at + cut, text.length - at - cut);
        char *exact = memory_copy(slipped.data, slipped.length);
        struct scanner scanner = {exact, exact + slipped.length, 16};
        struct token token;
        bool read = scanner_value(&scanner, 0, &token) && scanner_is_done(&scanner);
        json_t *json = oracle(buffer_span(&slipped));
        REQUIRE(read == (json != NULL), "%s: %.*s", read ? "took" : "refused", (int)slipped.length,
                exact);
        *(read ? &taken : &refused) += 1;
        json_decref(json);
        free(exact);
        buffer_free(&slipped);
        buffer_free(&text);
    }
    ck_assert(taken > 10000 && refused > 10000);
}
