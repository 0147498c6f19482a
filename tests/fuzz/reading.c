/* Any bytes as a body of JSON readings. The first byte chooses the content type. */
#include "base/memory.h"
#include "proto/body.h"
#include "tests/fuzz/fuzz.h"

static bool read_slices(const struct body *body, struct error *error)
{
    struct readings readings;
    for (size_t slice = 0; slice < body->slice_count; slice++) {
        for (struct cursor cursor = body->slices[slice]; cursor.at < cursor.end;) {
            if (!body_read(body, &cursor, &readings, error))
                return false;
            fuzz_judge_by_stock(&readings);
        }
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const enum body_form forms[] = {BODY_UNKNOWN, BODY_JSON, BODY_NDJSON};
    if (size == 0)
        return 0;
    /* With no room to spare, so that a read past the end is seen. */
    struct body body = {{memory_copy(data + 1, size - 1), size - 1, size - 1},
                        forms[data[0] % COUNT_OF(forms)],
                        {512, 8, (size_t)64 * 1024}};
    struct table_options options;
    struct error error;
    table_options_start(&options);
    if (!body_open(&body, &options, &error) || !read_slices(&body, &error))
        fuzz_check_error(&error);
    body_close(&body);
    return 0;
}
