#include "proto/verdict_write.h"

#include <string.h>

#include "base/number.h"
#include "models/logbook.h"
#include "proto/json/json_text.h"
#include "proto/table/csv.h"
#include "proto/timestamp.h"

enum {
    KEY_SIZE = 24,
    /* The asset escaped to twice its length, then the time, status, cause, version and keys. */
    LONGEST_START = 2 * MAX_ASSET_BYTES + 240,
    LONGEST_EVENT = 2 * MAX_CODE_BYTES + KEY_SIZE,
    LONGEST_FIGURES = MAX_MODEL_NAME_BYTES + FIGURE_COUNT * (KEY_SIZE + NUMBER_TEXT_SIZE),
    LONGEST_REJECTION = 2 * REJECTION_SIZE,
};

_Static_assert((int)LONGEST_START + LONGEST_FIGURES <= VERDICT_ROOM,
               "a lone verdict needs no more");

#define FIGURE(name, decimals, has_ceiling)                                                        \
    {                                                                                              \
        ",\"" name "\":", sizeof(name) + 3, name, decimals, has_ceiling                            \
    }

static const struct figure_format {
    char key[KEY_SIZE];
    size_t key_length;
    const char *name;
    int decimals; /* 0 for one that is usually whole */
    bool has_ceiling;
} formats[FIGURE_COUNT] = {
    [FIGURE_EXPECTED] = FIGURE("expected", 3, true),
    [FIGURE_LOW] = FIGURE("low", 3, true),
    [FIGURE_HIGH] = FIGURE("high", 3, true),
    [FIGURE_SCORE] = FIGURE("score", 3, false),
    [FIGURE_LOST_KWH] = FIGURE("lost_kwh", 3, false),
    [FIGURE_CLEARNESS_INDEX] = FIGURE("clearness_index", 6, false),
    [FIGURE_DIFFUSE_FRACTION] = FIGURE("diffuse_fraction", 6, false),
    [FIGURE_DNI] = FIGURE("dni", 3, false),
    [FIGURE_ZENITH] = FIGURE("zenith", 3, false),
    [FIGURE_PERIOD] = FIGURE("period", 0, false),
};

#define PUT(at, literal) ((char *)memcpy(at, literal, sizeof(literal) - 1) + sizeof(literal) - 1)

/* These texts are a few bytes long, where a call to memcpy() costs more than the copy. */
static char *put_span(char *at, struct span text)
{
    for (size_t i = 0; i < text.length; i++)
        *at++ = text.data[i];
    return at;
}

static char *put_name(char *at, const char *name)
{
    while (*name)
        *at++ = *name++;
    return at;
}

/* Rounding must not move a value off, or past, the measurement that limits it. */
static __attribute__((noinline)) char *put_at_ceiling(char *at, double ceiling, int decimals)
{
    char *end = number_write_fixed(at, ceiling, decimals);
    double written;
    bool exact = number_scan(at, end, &written) && written == ceiling;
    return exact ? end : number_write_exact(at, ceiling);
}

/* Inlined into an unrolled loop, so that each figure's format is a constant. */
static inline __attribute__((always_inline)) char *
put_figure(char *at, const struct verdict *verdict, enum figure figure)
{
    const double half_of_last_decimal = 0.0005;
    const struct figure_format *format = &formats[figure];
    double value = verdict->figure[figure];
    if (format->decimals == 0)
        return value == floor(value) ? number_write_whole(at, (uint64_t)value)
                                     : number_write_exact(at, value);
    if (format->has_ceiling && value > 0 && value >= verdict->ceiling - half_of_last_decimal)
        return put_at_ceiling(at, verdict->ceiling, format->decimals);
    return number_write_fixed(at, value, format->decimals);
}

char *verdict_write_figure(char *at, const struct verdict *verdict, enum figure figure)
{
    return put_figure(at, verdict, figure);
}

static char *put_json(char *at, const struct readings *readings, size_t row,
                      const struct verdict *verdict)
{
    *at++ = '{';
    if (readings_has(readings, row, FIELD_ASSET))
        at =
            PUT(json_text_write(PUT(at, "\"asset\":\""), label_span(&readings->asset[row])), "\",");
    if (readings_has(readings, row, FIELD_TIME))
        at = PUT(timestamp_write(PUT(at, "\"time\":\""), readings->value[FIELD_TIME][row]), "\",");
    at = put_span(PUT(at, "\"status\":\""), status_names[verdict->status]);
    if (verdict->cause)
        at = put_span(PUT(at, "\",\"cause\":\""), cause_names[verdict->cause]);
    if (verdict->cause == CAUSE_SENSOR_FAULT)
        at = put_span(PUT(at, "\",\"sensor\":\""), fields[verdict->sensor].name);
    if (verdict->status == STATUS_REJECTED)
        at = json_text_write(PUT(at, "\",\"error\":\""), span_of(readings->rejection[row]));
    if (verdict->event)
        at = json_text_write(PUT(at, "\",\"event\":\""), span_of(verdict->event));
    if (verdict->arrival)
        at = put_span(PUT(at, "\",\"arrival\":\""), arrival_names[verdict->arrival]);
    *at++ = '"';
#pragma GCC unroll 16
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
        if (!isfinite(verdict->figure[figure]))
            continue;
        memcpy(at, formats[figure].key, KEY_SIZE);
        at = put_figure(at + formats[figure].key_length, verdict, figure);
    }
    if (verdict->model) {
        at = put_name(PUT(at, ",\"model\":\""), verdict->model->name);
        at = number_write_whole(PUT(at, "\",\"version\":"), verdict->model->version);
    }
    *at++ = '}';
    return at;
}

void verdicts_write_csv_header(struct buffer *out)
{
    buffer_append_text(out, "asset,time,status,cause");
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
        buffer_append_text(out, ",");
        buffer_append_text(out, formats[figure].name);
    }
    buffer_append_text(out, ",model,version,sensor,error,event,arrival\n");
}

static char *put_csv(char *at, const struct readings *readings, size_t row,
                     const struct verdict *verdict)
{
    if (readings_has(readings, row, FIELD_ASSET))
        at = csv_write_text(at, label_span(&readings->asset[row]));
    *at++ = ',';
    if (readings_has(readings, row, FIELD_TIME))
        at = timestamp_write(at, readings->value[FIELD_TIME][row]);
    at = put_span(PUT(at, ","), status_names[verdict->status]);
    at = put_span(PUT(at, ","), cause_names[verdict->cause]);
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
        *at++ = ',';
        if (isfinite(verdict->figure[figure]))
            at = put_figure(at, verdict, figure);
    }
    *at++ = ',';
    if (verdict->model)
        at = number_write_whole(PUT(put_name(at, verdict->model->name), ","),
                                verdict->model->version);
    else
        *at++ = ',';
    *at++ = ',';
    if (verdict->cause == CAUSE_SENSOR_FAULT)
        at = put_span(at, fields[verdict->sensor].name);
    *at++ = ',';
    if (verdict->status == STATUS_REJECTED)
        at = csv_write_text(at, span_of(readings->rejection[row]));
    *at++ = ',';
    if (verdict->event)
        at = csv_write_text(at, span_of(verdict->event));
    return put_span(PUT(at, ","), arrival_names[verdict->arrival]);
}

void verdict_write(struct buffer *out, enum verdict_style style, const struct readings *readings,
                   size_t row, const struct verdict *verdict)
{
    bool is_rejected = verdict->status == STATUS_REJECTED;
    size_t texts = is_rejected ? LONGEST_REJECTION : 0;
    texts += verdict->event ? LONGEST_EVENT : 0;
    char *at = buffer_reserve(out, LONGEST_START + LONGEST_FIGURES + texts);
    at = style == VERDICTS_AS_CSV ? put_csv(at, readings, row, verdict)
                                  : put_json(at, readings, row, verdict);
    *at++ = style == VERDICTS_AS_ITEMS ? ',' : '\n';
    out->length = (size_t)(at - out->data);
}

void verdicts_write(struct buffer *out, enum verdict_style style, const struct readings *readings,
                    const struct verdict *verdicts)
{
    for (size_t row = 0; row < readings->count; row++)
        verdict_write(out, style, readings, row, &verdicts[row]);
}
