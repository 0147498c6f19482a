#include "proto/reading_write.h"

#include <float.h>
#include <string.h>

#include "base/number.h"
#include "proto/json/json_text.h"
#include "proto/timestamp.h"
#include "proto/verdict_write.h"

enum {
    LONGEST_KEY = 32,
    LONGEST_LINE = 4 * MAX_LABEL_BYTES + FIELD_COUNT * (LONGEST_KEY + NUMBER_TEXT_SIZE),
};

static void finish_line(struct buffer *out, char *at, const struct reading_values *values,
                        uint32_t left_out, const char *dni_name)
{
    for (uint32_t left = values->sent & ~left_out; left; left &= left - 1) {
        enum field field = (enum field)__builtin_ctz(left);
        const char *name = field == FIELD_DNI ? dni_name : fields[field].name.data;
        /* JSON has no infinity, and the largest number is as impossible a reading. */
        double value = fmax(fmin(values->value[field], DBL_MAX), -DBL_MAX);
        at = number_write_exact(stpcpy(stpcpy(stpcpy(at, ",\""), name), "\":"), value);
    }
    out->length = (size_t)(stpcpy(at, "}\n") - out->data);
}

void reading_write(struct buffer *out, const struct readings *readings, size_t row)
{
    struct reading_values values;
    readings_get_values(readings, row, &values);
    char *at = stpcpy(buffer_reserve(out, LONGEST_LINE), "{\"asset\":\"");
    at = json_text_write(at, label_span(&readings->asset[row]));
    if (readings_has(readings, row, FIELD_MODEL))
        at = json_text_write(stpcpy(at, "\",\"model\":\""), label_span(&readings->model[row]));
    at = timestamp_write(stpcpy(at, "\",\"time\":\""), readings->value[FIELD_TIME][row]);
    finish_line(out, stpcpy(at, "\""), &values, FIELD_BIT(FIELD_TIME), "dni");
}

void reading_write_verdict(struct buffer *out, const char *asset, double time,
                           const struct verdict *verdict)
{
    struct readings one;
    readings_clear(&one);
    readings_set_text(&one, readings_add(&one), FIELD_ASSET, span_of(asset));
    readings_set(&one, 0, FIELD_TIME, time);
    verdict_write(out, VERDICTS_AS_LINES, &one, 0, verdict);
}

void reading_write_judged(struct buffer *out, const char *asset,
                          const struct reading_values *values, const struct verdict *verdict)
{
    reading_write_verdict(out, asset, values->value[FIELD_TIME], verdict);
    out->length -= sizeof "}\n" - 1;
    bool has_period = isfinite(verdict->figure[FIGURE_PERIOD]);
    finish_line(out, buffer_reserve(out, LONGEST_LINE), values,
                FIELD_BIT(FIELD_TIME) | (has_period ? FIELD_BIT(FIELD_PERIOD) : 0), "measured_dni");
}
