#include "cli/report_sums.h"

#include <string.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "proto/json/document.h"
#include "proto/json/totals_json.h"
#include "proto/timestamp.h"

enum {
    BINS_EACH_SIDE = 20,
    MONTH_LENGTH = 7, /* as "2024-03" */
};

/* 1, 2 or 5 times a power of ten. */
static double round_up(double value)
{
    double decade = pow(10, floor(log10(value))), share = value / decade;
    return decade * (share <= 1 ? 1 : share <= 2 ? 2 : share <= 5 ? 5 : 10);
}

json_t *report_sum_residuals(const struct history *history, const struct verdict *verdicts,
                             enum kind kind)
{
    double *residuals = memory_array(history->count, sizeof *residuals), sum = 0, squares = 0;
    size_t count = 0, inside = 0;
    for (size_t row = 0; row < history->count; row++) {
        const double *figure = verdicts[row].figure;
        double residual = history_value(history, row, kind == KIND_WIND ? FIELD_POWER : FIELD_DHI) -
                          figure[FIGURE_EXPECTED];
        if (verdicts[row].status != STATUS_NORMAL || isnan(residual))
            continue;
        residuals[count++] = residual;
        sum += residual;
        squares += residual * residual;
        inside += fabs(figure[FIGURE_SCORE]) <= BAND_EDGE_SCORE;
    }
    double rmse = sqrt(squares / (double)count),
           width = round_up(fmax(3 * rmse / BINS_EACH_SIDE, 0.01));
    double shares[2 * BINS_EACH_SIDE + 1] = {0};
    for (size_t i = 0; i < count; i++)
        shares[(size_t)(clamp(round(residuals[i] / width), -BINS_EACH_SIDE, BINS_EACH_SIDE) +
                        BINS_EACH_SIDE)] += 1 / (double)count;
    free(residuals);
    return json_pack("{sI so so so sf so}", "rows", (json_int_t)count, "mean",
                     document_number(sum / (double)count), "rmse", document_number(rmse), "in_band",
                     document_number((double)inside / (double)count), "width", width, "histogram",
                     document_numbers(shares, COUNT_OF(shares)));
}

json_t *report_sum_losses(const struct stretch *stretches, size_t count, const struct zone *zone)
{
    json_t *days = json_array();
    struct totals sum = {0}, of_day = {0};
    for (size_t row = 0; row < count; row++) {
        struct totals totals = totals_of(&stretches[row]);
        totals_add(&sum, &totals, 1);
        totals_add(&of_day, &totals, 1);
        double time = stretches[row].row_time,
               next = row + 1 < count ? stretches[row + 1].row_time : NAN;
        if (!isnan(time) && (isnan(next) || zone_day(zone, next) != zone_day(zone, time))) {
            json_array_append_new(days, totals_to_json_of_day(&of_day, zone_day(zone, time)));
            of_day = (struct totals){0};
        }
    }
    json_t *json = totals_to_json(&sum);
    json_object_update_new(
        json, json_pack("{so so so}", "time_availability",
                        document_number(totals_time_availability(&sum)), "energy_availability",
                        document_number(totals_energy_availability(&sum)), "items", days));
    return json;
}

static void write_month(char month[TIMESTAMP_DATE_SIZE], const struct history *history, size_t row,
                        const struct zone *zone)
{
    timestamp_write_date(month, zone_day(zone, history->column[FIELD_TIME][row]));
    month[MONTH_LENGTH] = '\0';
}

/* Where a diffuse or direct sensor failed or is absent, the model's estimate stands in. */
json_t *report_sum_sunshine(const struct history *history, const struct verdict *verdicts,
                            const bool *is_blind, const struct zone *zone)
{
    json_t *months = json_array();
    size_t timed = history_row_after(history, INFINITY);
    double usual = history_period(history, 0), hours = 0, ghi = 0, dhi = 0, dni = 0;
    char month[TIMESTAMP_DATE_SIZE], next[TIMESTAMP_DATE_SIZE];
    for (size_t row = 0; row < timed; row++) {
        const struct verdict *verdict = &verdicts[row];
        double own = history_value(history, row, FIELD_PERIOD),
               span = (own > 0 ? own : usual) / 3600;
        double global = history_value(history, row, FIELD_GHI);
        bool is_sound = verdict->status != STATUS_ANOMALY;
        double diffuse = is_sound ? history_value(history, row, FIELD_DHI) : NAN;
        double direct = is_sound ? history_value(history, row, FIELD_DNI) : NAN;
        if (!is_blind[row] && !isnan(global + verdict->figure[FIGURE_EXPECTED])) {
            hours += span;
            ghi += span * fmax(global, 0);
            dhi += span * fmax(isnan(diffuse) ? verdict->figure[FIGURE_EXPECTED] : diffuse, 0);
            dni += span * fmax(isnan(direct) ? verdict->figure[FIGURE_DNI] : direct, 0);
        }
        write_month(month, history, row, zone);
        if (row + 1 < timed)
            write_month(next, history, row + 1, zone);
        if (row + 1 < timed && strcmp(month, next) == 0)
            continue;
        json_array_append_new(months,
                              json_pack("{ss sf sf sf sf}", "month", month, "hours", hours, "ghi",
                                        ghi / 1000, "dhi", dhi / 1000, "dni", dni / 1000));
        hours = ghi = dhi = dni = 0;
    }
    return months;
}
