/* Scores an inference's rows, and writes its outputs. */
#include <string.h>

#include "models/judge/judge.h"
#include "proto/inference/inference.h"
#include "proto/json/json_text.h"

const char *const output_names[OUTPUT_COUNT] = {"expected", "low",    "high",
                                                "score",    "status", "cause"};

static const char *type_of(enum output output)
{
    return output < OUTPUT_STATUS ? "FP64" : "BYTES";
}

/* Binary numbers are rounded as the text is, so that every route gives the same ones. */
static char *put_number(char *at, const struct verdict *verdict, enum figure figure, bool is_binary)
{
    bool is_there = isfinite(verdict->figure[figure]);
    if (!is_binary)
        return is_there ? verdict_write_figure(at, verdict, figure) : stpcpy(at, "0.0");
    union {
        double value;
        uint64_t bits;
    } number = {0};
    if (is_there)
        number_scan(at, verdict_write_figure(at, verdict, figure), &number.value);
    return tensor_put_bits(at, number.bits, sizeof number.bits);
}

static char *put_word(char *at, struct span word, bool is_binary)
{
    at = is_binary ? tensor_put_bits(at, word.length, 4) : stpcpy(at, "\"");
    for (size_t i = 0; i < word.length; i++)
        *at++ = word.data[i];
    return is_binary ? at : stpcpy(at, "\"");
}

static void write_values(struct buffer *out, struct wanted_output wanted,
                         const struct verdict *verdicts, size_t count)
{
    char *at = buffer_reserve(out, count * (NUMBER_TEXT_SIZE + 1));
    for (const struct verdict *verdict = verdicts; verdict < verdicts + count; verdict++) {
        if (wanted.output < OUTPUT_STATUS)
            at = put_number(at, verdict, (enum figure)wanted.output, wanted.is_binary);
        else
            at = put_word(at,
                          wanted.output == OUTPUT_STATUS ? status_names[verdict->status]
                                                         : cause_names[verdict->cause],
                          wanted.is_binary);
        if (!wanted.is_binary)
            *at++ = ',';
    }
    out->length = (size_t)(at - out->data);
}

static bool score(struct inference *inference, const struct model *model, struct buffer *columns,
                  struct tally *tally, struct error *error)
{
    struct readings readings;
    struct verdict verdicts[BATCH_ROWS];
    for (size_t done = 0; done < inference->rows; done += readings.count) {
        readings_clear(&readings);
        while (readings.count < BATCH_ROWS && done + readings.count < inference->rows)
            readings_add(&readings);
        for (size_t i = 0; i < inference->input_count; i++)
            if (!tensor_read(&inference->inputs[i], &readings, error))
                return false;
        judge_by_model(model, &readings, verdicts);
        for (size_t i = 0; i < inference->output_count; i++)
            write_values(&columns[i], inference->outputs[i], verdicts, readings.count);
        for (size_t row = 0; row < readings.count; row++) {
            tally_add(tally, &verdicts[row]);
            if (readings.rejected[row] && !*inference->first_rejection)
                text_format(inference->first_rejection, REJECTION_SIZE, "row %zu: %s", done + row,
                            readings.rejection[row]);
        }
    }
    for (size_t i = 0; i < inference->input_count; i++)
        if (!tensor_finish(&inference->inputs[i], error))
            return false;
    return true;
}

static void append_whole(struct buffer *out, const char *before, size_t number, const char *after)
{
    buffer_append_text(out, before);
    out->length =
        (size_t)(number_write_whole(buffer_reserve(out, NUMBER_TEXT_SIZE), number) - out->data);
    buffer_append_text(out, after);
}

static void write_json(const struct inference *inference, const struct model *model,
                       const struct buffer *columns, struct buffer *out)
{
    buffer_append_text(out, "{\"model_name\":\"");
    buffer_append_text(out, model->name);
    append_whole(out, "\",\"model_version\":\"", model->version,
                 inference->id.data ? "\",\"id\":\"" : "");
    if (inference->id.data)
        buffer_append(out, inference->id.data, inference->id.length);
    if (*inference->first_rejection) {
        buffer_append_text(out, "\",\"parameters\":{\"first_rejection\":\"");
        char *at = buffer_reserve(out, 2UL * REJECTION_SIZE);
        out->length =
            (size_t)(json_text_write(at, span_of(inference->first_rejection)) - out->data);
    }
    buffer_append_text(out, *inference->first_rejection ? "\"},\"outputs\":[" : "\",\"outputs\":[");
    for (size_t i = 0; i < inference->output_count; i++) {
        buffer_append_text(out, i ? ",{\"name\":\"" : "{\"name\":\"");
        buffer_append_text(out, output_names[inference->outputs[i].output]);
        buffer_append_text(out, "\",\"datatype\":\"");
        buffer_append_text(out, type_of(inference->outputs[i].output));
        append_whole(out, "\",\"shape\":[", inference->rows, "],");
        if (inference->outputs[i].is_binary) {
            append_whole(out, "\"parameters\":{\"binary_data_size\":", columns[i].length, "}}");
            continue;
        }
        buffer_append_text(out, "\"data\":[");
        if (columns[i].length)
            buffer_append(out, columns[i].data, columns[i].length - 1);
        buffer_append_text(out, "]}");
    }
    buffer_append_text(out, "]}\n");
}

bool inference_answer(struct inference *inference, const struct model *model, struct buffer *out,
                      size_t *json_bytes, struct tally *tally, struct error *error)
{
    struct buffer columns[OUTPUT_COUNT] = {0};
    struct wanted_output *outputs = inference->outputs;
    for (size_t i = 0; i < inference->output_count; i++)
        outputs[i].is_binary =
            outputs[i].is_binary < 0 ? inference->wants_binary : outputs[i].is_binary;
    *inference->first_rejection = '\0';
    bool is_scored = score(inference, model, columns, tally, error);
    if (is_scored)
        write_json(inference, model, columns, out);
    size_t length = out->length;
    *json_bytes = 0;
    for (size_t i = 0; i < inference->output_count; i++) {
        if (is_scored && outputs[i].is_binary) {
            *json_bytes = length;
            buffer_append(out, buffer_span(&columns[i]).data, columns[i].length);
        }
        buffer_free(&columns[i]);
    }
    return is_scored;
}

static json_t *describe_tensor(const char *name, const char *type)
{
    return json_pack("{ss ss s[i]}", "name", name, "datatype", type, "shape", -1);
}

json_t *inference_describe(const struct model *model)
{
    uint32_t used = model->kind == KIND_WIND
                        ? FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_POWER)
                        : FIELD_BIT(FIELD_TIME) | FIELD_BIT(FIELD_GHI) | FIELD_BIT(FIELD_DHI) |
                              FIELD_BIT(FIELD_LATITUDE) | FIELD_BIT(FIELD_LONGITUDE) |
                              FIELD_BIT(FIELD_PERIOD);
    for (size_t i = 0; i < model->inputs.count; i++)
        used |= FIELD_BIT(inputs[model->inputs.item[i]].field);
    json_t *taken = json_array(), *given = json_array();
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        if (used & FIELD_BIT(field))
            json_array_append_new(taken, describe_tensor(fields[field].name.data, "FP64"));
    for (enum output output = 0; output < OUTPUT_COUNT; output++)
        json_array_append_new(given, describe_tensor(output_names[output], type_of(output)));
    return json_pack("{so so}", "inputs", taken, "outputs", given);
}
