#include "models/wind/envelope.h"

#include "models/numeric/least_squares.h"

static void find_extremes(struct envelope *envelope, const struct history *history,
                          const enum row_label *labels)
{
    for (size_t row = 0; row < history->count; row++) {
        size_t place = labels[row] == LABEL_NORMAL
                           ? survey_bin(history->column[FIELD_WIND_SPEED][row])
                           : SURVEY_BINS;
        if (place >= SURVEY_BINS)
            continue;
        struct envelope_bin *bin = &envelope->bin[place];
        double power = history->column[FIELD_POWER][row];
        bin->speed = (double)place * WIND_BIN_WIDTH;
        bin->extreme[EDGE_LOWER] = bin->rows ? fmin(bin->extreme[EDGE_LOWER], power) : power;
        bin->extreme[EDGE_UPPER] = bin->rows ? fmax(bin->extreme[EDGE_UPPER], power) : power;
        bin->rows++;
    }
    for (size_t place = 0; place < SURVEY_BINS; place++)
        if (envelope->bin[place].rows)
            envelope->bin[envelope->bins++] = envelope->bin[place];
}

bool envelope_make(struct envelope *envelope, const struct history *history,
                   const enum row_label *labels)
{
    *envelope = (struct envelope){0};
    find_extremes(envelope, history, labels);
    size_t bins = envelope->bins;
    if (bins < 2)
        return false;
    size_t terms = envelope->terms = bins > ENVELOPE_DEGREE ? ENVELOPE_DEGREE + 1 : bins;
    envelope->centre = (envelope->bin[0].speed + envelope->bin[bins - 1].speed) / 2;
    envelope->gain = 1 / (envelope->centre - envelope->bin[0].speed);
    double design[SURVEY_BINS * (ENVELOPE_DEGREE + 1)], extremes[SURVEY_BINS];
    for (size_t term = 0; term < terms; term++)
        for (size_t i = 0; i < bins; i++)
            design[term * bins + i] =
                pow((envelope->bin[i].speed - envelope->centre) * envelope->gain, (double)term);
    for (enum edge edge = 0; edge < EDGES; edge++) {
        for (size_t i = 0; i < bins; i++)
            extremes[i] = envelope->bin[i].extreme[edge];
        least_squares_fit(design, extremes, bins, terms, LOSS_OLS, envelope->coefficients[edge]);
        for (size_t term = 0; term < terms; term++)
            for (size_t i = 0; i < bins; i++)
                envelope->bin[i].fitted[edge] +=
                    design[term * bins + i] * envelope->coefficients[edge][term];
    }
    return true;
}
