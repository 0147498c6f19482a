/* Any bytes as a request of the Open Inference Protocol. Binary tensors follow the first NUL. */
#include "proto/inference/inference.h"

#include <string.h>

#include "base/memory.h"
#include "proto/model/stock.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct model *model;
    model = model ? model : stock_load(span_of("erbs"));
    size_t json_bytes = strnlen((const char *)data, size), reply_json_bytes;
    size_t binary_bytes = size - json_bytes - (json_bytes < size);
    /* With no room to spare, so that a read past the end is seen. */
    char *json = memory_copy(data, json_bytes);
    struct span binary = {(const char *)data + size - binary_bytes, binary_bytes};
    struct inference inference;
    struct buffer reply = {0};
    struct error error;
    if (inference_read(&inference, (struct span){json, json_bytes}, binary, 8, &error) &&
        inference_answer(&inference, model, &reply, &reply_json_bytes, &(struct tally){0},
                         &error)) {
        json_t *head = json_loadb(reply.data, reply_json_bytes ? reply_json_bytes : reply.length,
                                  JSON_ALLOW_NUL, NULL);
        if (!head)
            abort();
        json_decref(head);
    } else {
        fuzz_check_error(&error);
    }
    buffer_free(&reply);
    free(json);
    return 0;
}
