#include "models/judge/window.h"

/* Wind changes little in this share of a window, so a gap that short counts as covered. */
static const double SHORT_GAP = 0.1;

static const double DEGREE = M_PI / 180;

void window_add(struct window *window, double length, const struct readings *readings, size_t row,
                double step)
{
    double time = readings->value[FIELD_TIME][row];
    if (!window->readings++) {
        double middle = time - step / 2;
        window->end =
            window_end(window->end != 0 ? fmax(middle, window->end + step) : middle, length);
        window->last_time = window->end - length;
    }
    /* An unbroken feed covers the whole window, wherever its stamps fall. */
    double gap = time - window->last_time;
    window->covered_seconds += gap <= 1.5 * step ? gap : fmin(gap, fmax(step, SHORT_GAP * length));
    window->last_time = time;
    if (window_is_full(window, step))
        window->covered_seconds = fmax(window->covered_seconds + window->end - time, 0);
    window->impossible |= readings->impossible[row];
    uint32_t left = readings->present[row] & (FIELD_BIT(NUMBER_FIELDS) - 1) &
                    ~(FIELD_BIT(FIELD_TIME) | FIELD_BIT(FIELD_PERIOD));
    for (; left; left &= left - 1) {
        enum field field = (enum field)__builtin_ctz(left);
        double value = readings->value[field][row];
        if (field == FIELD_WIND_DIRECTION) {
            window->north += cos(value * DEGREE);
            value = sin(value * DEGREE);
        }
        window->sum[field] += value;
        window->count[field]++;
    }
}

size_t window_mean(const struct window *window, double length, struct readings *out)
{
    size_t row = readings_add(out);
    readings_set(out, row, FIELD_TIME, window->end);
    readings_set(out, row, FIELD_PERIOD, length);
    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        double sum = window->sum[field], count = window->count[field];
        if (2 * count > (double)window->readings)
            readings_set(out, row, field,
                         field == FIELD_WIND_DIRECTION
                             ? fmod(atan2(sum, window->north) / DEGREE + 360, 360)
                             : sum / count);
        else if (window->impossible & FIELD_BIT(field))
            readings_set(out, row, field, INFINITY);
    }
    return row;
}
