/* Reads a request with the scanner, as a tree of its numbers would cost more than the scoring. */
#include <string.h>

#include "proto/inference/inference.h"

enum {
    NAME_SIZE = 64,
    LEAST_DEPTH = 8, /* the protocol's own nesting, with room for that of the data */
};

struct reader {
    struct scanner scanner;
    struct inference *inference;
    struct span binary; /* what no input has taken yet */
    struct error *error;
};

/* What is known of the input or output that is being read. */
struct draft {
    char name[NAME_SIZE], datatype[NAME_SIZE];
    double count, binary_bytes; /* NaN until they are given */
    size_t long_sides;
    struct span data;
    int is_binary;
};

/* Reads the value at the scanner. In an array, the key is empty. */
typedef bool member_reader(struct reader *reader, struct span key, struct draft *draft);

static bool refuse(struct reader *reader, struct span key, const char *wanted)
{
    return error_fail(reader->error, ERROR_BAD_REQUEST, "%.*s must be %s", SPAN_QUOTED(key),
                      wanted);
}

static bool skip(struct reader *reader)
{
    return scanner_value(&reader->scanner, 3, &(struct token){0});
}

/* `brackets` is "{}" or "[]". Null stands for an empty one. */
static bool each_member(struct reader *reader, struct span name, const char *brackets,
                        member_reader *read, struct draft *draft)
{
    struct scanner *scanner = &reader->scanner;
    bool is_object = *brackets == '{';
    if (scanner_peek(scanner) == 'n')
        return skip(reader);
    if (!scanner_take(scanner, brackets[0]))
        return skip(reader) && refuse(reader, name, is_object ? "an object" : "an array");
    for (bool more = !scanner_take(scanner, brackets[1]); more;) {
        struct token key = {.text = name};
        char space[NAME_SIZE];
        if ((is_object && !scanner_key(scanner, &key)) ||
            !read(reader, token_text(&key, space, sizeof space), draft) ||
            !scanner_separator(scanner, brackets[1], &more))
            return false;
    }
    return true;
}

static bool read_word(struct reader *reader, struct span key, char word[NAME_SIZE])
{
    struct token token;
    char space[NAME_SIZE];
    if (!scanner_value(&reader->scanner, 3, &token))
        return false;
    if (token.type != TOKEN_STRING)
        return refuse(reader, key, "text");
    struct span text = token_text(&token, space, sizeof space);
    text_format(word, NAME_SIZE, "%.*s", SPAN_QUOTED(text));
    return true;
}

static bool read_size(struct reader *reader, struct span key, double *size)
{
    struct token token;
    if (!scanner_value(&reader->scanner, 3, &token))
        return false;
    *size = token.type == TOKEN_NUMBER ? token.number : NAN;
    return (*size >= 0 && *size <= INT32_MAX && *size == floor(*size)) ||
           refuse(reader, key, "in whole numbers from 0 to 2147483647");
}

static bool read_parameter(struct reader *reader, struct span key, struct draft *draft)
{
    if (span_is(key, "binary_data_size"))
        return read_size(reader, key, &draft->binary_bytes);
    if (span_is(key, "shared_memory_region") || span_is(key, "classification"))
        return refuse(reader, key, "left out, as this server has no such extension");
    char first = scanner_peek(&reader->scanner);
    if (!span_is(key, "binary_data") && !span_is(key, "binary_data_output"))
        return skip(reader);
    draft->is_binary = first == 't';
    return skip(reader) && (first == 't' || first == 'f' || refuse(reader, key, "true or false"));
}

static bool read_side(struct reader *reader, struct span key, struct draft *draft)
{
    double side;
    if (!read_size(reader, key, &side))
        return false;
    draft->long_sides += side != 1;
    draft->count = side != 1 ? side : draft->count;
    return true;
}

static bool read_tensor_member(struct reader *reader, struct span key, struct draft *draft)
{
    if (span_is(key, "name") || span_is(key, "datatype"))
        return read_word(reader, key, span_is(key, "name") ? draft->name : draft->datatype);
    if (span_is(key, "parameters"))
        return each_member(reader, key, "{}", read_parameter, draft);
    if (span_is(key, "shape")) {
        draft->count = 1;
        draft->long_sides = 0;
        return each_member(reader, key, "[]", read_side, draft);
    }
    bool is_data = span_is(key, "data") && scanner_peek(&reader->scanner) == '[';
    const char *start = reader->scanner.at;
    if (!skip(reader))
        return false;
    if (is_data)
        draft->data = (struct span){start, (size_t)(reader->scanner.at - start)};
    return true;
}

static const char *fault_of(const struct reader *reader, const struct draft *draft,
                            const struct tensor *tensor)
{
    const struct inference *inference = reader->inference;
    if (!tensor->type)
        return "needs a datatype that is numeric, such as FP64";
    if (tensor_is_text(tensor) && tensor->field != FIELD_TIME)
        return "must be numeric, not BYTES";
    if (isnan(draft->count) || draft->long_sides > 1)
        return "needs a shape of [N], with a value for each of N readings";
    if (inference->input_count && (size_t)draft->count != inference->rows)
        return "is not as long as the inputs before it";
    for (size_t i = 0; i < inference->input_count; i++)
        if (inference->inputs[i].field == tensor->field)
            return "is given twice";
    return draft->data.data ? NULL : "needs an array of data, or a binary_data_size";
}

static bool read_input(struct reader *reader, struct span key, struct draft *unused)
{
    (void)key, (void)unused;
    struct draft draft = {.count = NAN, .binary_bytes = NAN};
    if (!each_member(reader, span_of("an input"), "{}", read_tensor_member, &draft))
        return false;
    struct tensor tensor = {field_find(span_of(draft.name)),
                            tensor_find_type(span_of(draft.datatype)),
                            .is_binary = !isnan(draft.binary_bytes)};
    if (draft.binary_bytes > (double)reader->binary.length)
        return error_fail(
            reader->error, ERROR_BAD_REQUEST,
            "the binary_data_size of input %s runs past the body; Inference-Header-Content-Length "
            "must say where the JSON ends",
            draft.name);
    if (tensor.is_binary) {
        draft.data = (struct span){reader->binary.data, (size_t)draft.binary_bytes};
        reader->binary.data += draft.data.length;
        reader->binary.length -= draft.data.length;
    }
    if (!*draft.name)
        return error_fail(reader->error, ERROR_BAD_REQUEST, "an input has no name");
    /* As in a reading, unknown fields are ignored. The path names the model. */
    if (tensor.field >= NUMBER_FIELDS)
        return true;
    const char *fault = fault_of(reader, &draft, &tensor);
    if (fault)
        return error_fail(reader->error, ERROR_BAD_REQUEST, "input %s %s", draft.name, fault);
    reader->inference->rows = tensor.count = (size_t)draft.count;
    tensor.rest = (struct scanner){draft.data.data, draft.data.data + draft.data.length,
                                   reader->scanner.max_depth};
    reader->inference->inputs[reader->inference->input_count++] = tensor;
    return true;
}

static bool read_output(struct reader *reader, struct span key, struct draft *unused)
{
    (void)key, (void)unused;
    struct inference *inference = reader->inference;
    struct draft draft = {.is_binary = -1};
    if (!each_member(reader, span_of("an output"), "{}", read_tensor_member, &draft))
        return false;
    enum output output = 0;
    while (output < OUTPUT_COUNT && strcmp(output_names[output], draft.name) != 0)
        output++;
    bool is_repeated = false;
    for (size_t i = 0; i < inference->output_count; i++)
        is_repeated |= inference->outputs[i].output == output;
    if (output == OUTPUT_COUNT || is_repeated)
        return error_fail(reader->error, ERROR_BAD_REQUEST,
                          "output \"%s\" is unknown or repeated; there are expected, low, high, "
                          "score, status and cause",
                          draft.name);
    inference->outputs[inference->output_count++] = (struct wanted_output){output, draft.is_binary};
    return true;
}

static bool read_member(struct reader *reader, struct span key, struct draft *draft)
{
    if (span_is(key, "inputs") || span_is(key, "outputs"))
        return each_member(reader, key, "[]", span_is(key, "inputs") ? read_input : read_output,
                           NULL);
    if (span_is(key, "parameters"))
        return each_member(reader, key, "{}", read_parameter, draft);
    struct token token;
    if (!scanner_value(&reader->scanner, 1, &token))
        return false;
    if (span_is(key, "id") && token.type == TOKEN_STRING)
        reader->inference->id = token.text;
    return true;
}

bool inference_read(struct inference *inference, struct span json, struct span binary,
                    unsigned max_depth, struct error *error)
{
    inference->id = (struct span){0};
    inference->rows = inference->input_count = inference->output_count = 0;
    json = span_without_mark(json);
    struct reader reader = {
        {json.data, json.data + json.length, max_depth > LEAST_DEPTH ? max_depth : LEAST_DEPTH},
        inference,
        binary,
        error};
    struct draft whole = {0};
    bool sound = each_member(&reader, span_of("the request"), "{}", read_member, &whole) &&
                 (scanner_is_done(&reader.scanner) ||
                  scanner_fail(&reader.scanner, "text after the request"));
    if (reader.scanner.fault)
        scanner_report(&reader.scanner, json.data, 1, error);
    inference->wants_binary = whole.is_binary;
    if (!sound)
        return false;
    if (!inference->input_count)
        return error_fail(error, ERROR_BAD_REQUEST,
                          "no input is named for a field of a reading, such as wind_speed or ghi");
    if (!inference->output_count)
        for (enum output output = 0; output < OUTPUT_COUNT; output++)
            inference->outputs[inference->output_count++] = (struct wanted_output){output, -1};
    return !reader.binary.length ||
           error_fail(error, ERROR_BAD_REQUEST, "%zu bytes of the body belong to no input",
                      reader.binary.length);
}
