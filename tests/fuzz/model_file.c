/* Any text as a model file. One that loads must judge soundly, and survive being saved again. */
#include <string.h>

#include "base/memory.h"
#include "proto/model/model_json.h"
#include "tests/fuzz/fuzz.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

static bool is_in_number(uint8_t c)
{
    return c && strchr("0123456789.-e", c);
}

/* Most changes of bytes only break the JSON, so half of the time it swaps a number for an extreme.
 */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    static const char *const extremes[] = {"0",      "-1",     "1",   "2",          "1e308", "[]",
                                           "1e-308", "-1e308", "1e9", "4294967296", "null",  "0.5"};
    size_t start = size ? seed / 32 % size : 0;
    while (start < size && !text_is_digit((char)data[start]))
        start++;
    size_t end = start;
    while (start && is_in_number(data[start - 1]))
        start--;
    while (end < size && is_in_number(data[end]))
        end++;
    struct span extreme = span_of(extremes[seed / 2 % COUNT_OF(extremes)]);
    size_t length = size - (end - start) + extreme.length;
    if (seed % 2 || start == end || length > most)
        return LLVMFuzzerMutate(data, size, most);
    memmove(data + start + extreme.length, data + end, size - end);
    memcpy(data + start, extreme.data, extreme.length);
    return length;
}

static void fill_batch(struct readings *readings)
{
    const double usual[NUMBER_FIELDS] = {
        [FIELD_TIME] = 1718020800,   [FIELD_WIND_SPEED] = 8,    [FIELD_POWER] = 700,
        [FIELD_AIR_PRESSURE] = 1000, [FIELD_AIR_DENSITY] = 1.2, [FIELD_GHI] = 600,
        [FIELD_DHI] = 200,           [FIELD_LONGWAVE] = 300,    [FIELD_LATITUDE] = 50,
        [FIELD_PERIOD] = 600};
    readings_clear(readings);
    for (enum field odd = 0; odd < NUMBER_FIELDS; odd++) {
        size_t row = readings_add(readings);
        readings_set_text(readings, row, FIELD_MODEL, span_of("fuzzed"));
        for (enum field field = 0; field < NUMBER_FIELDS; field++)
            if (field != odd || odd % 3)
                readings_set(readings, row, field,
                             field != odd   ? usual[field]
                             : odd % 3 == 1 ? fields[field].high
                                            : fields[field].low);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct model *model = model_parse((struct span){(const char *)data, size}, "fuzzed", 1, &error);
    if (!model) {
        fuzz_check_error(&error);
        return 0;
    }
    json_t *json = model_to_json(model);
    char *text = json_dumps(json, JSON_COMPACT);
    struct model *again = text ? model_parse(span_of(text), "fuzzed", 1, &error) : NULL;
    PROMISE(again);
    model_unref(again);
    free(text);
    json_decref(json);
    struct catalog *catalog = fuzz_catalog(model);
    struct readings readings;
    fill_batch(&readings);
    fuzz_judge(catalog, &readings);
    catalog_unref(catalog);
    return 0;
}
