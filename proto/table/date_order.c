#include "proto/table/date_order.h"

#include <string.h>

/* Dates that lie this many times closer together in one order are worth a hint, but no guess. */
static const double MUCH_CLOSER = 10;

static enum date_order order_in_format(struct span format)
{
    for (size_t i = 0; i + 5 <= format.length; i++) {
        struct span part = {format.data + i, 5};
        if (span_among(part, "yy/mm|yy-mm|yy.mm|aa/mm|aa-mm"))
            return DATE_ORDER_YMD;
        if (span_among(part, "mm/dd|mm-dd|mm.dd"))
            return DATE_ORDER_MDY;
        if (span_among(part, "dd/mm|dd-mm|dd.mm"))
            return DATE_ORDER_DMY;
    }
    return DATE_ORDER_UNKNOWN;
}

struct date_evidence date_evidence_start(enum date_order given, const char *format, size_t line)
{
    enum date_order stated = order_in_format(span_of(format));
    return (struct date_evidence){
        given ? given : stated,       given != DATE_ORDER_UNKNOWN, line,
        stated != DATE_ORDER_UNKNOWN, .earliest = {NAN, NAN},      .latest = {NAN, NAN}};
}

/* Nobody logs on the same day of each year, so 24/03/01 and then 24/03/02 are in doubt too. */
static bool may_have_year_first(const struct written_time *written, const int last[3])
{
    const int *part = written->part;
    bool moves_by_years = part[0] == last[0] && part[1] == last[1];
    return !written->year_last && (written->may_be_year_first || moves_by_years) &&
           part[0] != part[2] && !isnan(written_time_local(written, DATE_ORDER_YMD));
}

static void note_doubt(struct date_evidence *evidence, const double times[2], struct span cell,
                       size_t line)
{
    for (int i = 0; i < 2; i++) {
        evidence->earliest[i] = fmin(evidence->earliest[i], times[i]);
        evidence->latest[i] = fmax(evidence->latest[i], times[i]);
    }
    if (evidence->doubtful_line || times[0] == times[1])
        return;
    evidence->doubtful_line = line;
    text_format(evidence->doubtful, sizeof evidence->doubtful, "%.*s", SPAN_QUOTED(cell));
}

bool date_evidence_add(struct date_evidence *evidence, const struct written_time *written,
                       struct span cell, size_t line, struct error *error)
{
    if (written->year_first || evidence->is_given ||
        memcmp(evidence->last, written->part, sizeof evidence->last) == 0)
        return true;
    /* A spreadsheet rewrites the dates, and leaves the title. */
    if (evidence->order == DATE_ORDER_YMD && written->year_last)
        evidence->order = DATE_ORDER_UNKNOWN;
    if (evidence->order == DATE_ORDER_YMD)
        return true;
    if (!evidence->has_format && may_have_year_first(written, evidence->last))
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu: \"%.*s\" could have its year first or last; pass --date-order "
                          "ymd, dmy or mdy",
                          line, SPAN_QUOTED(cell));
    memcpy(evidence->last, written->part, sizeof evidence->last);
    double times[2] = {written_time_local(written, DATE_ORDER_DMY),
                       written_time_local(written, DATE_ORDER_MDY)};
    if (!isnan(times[0]) && !isnan(times[1]))
        note_doubt(evidence, times, cell, line);
    if (isnan(times[0]) == isnan(times[1]))
        return true;
    enum date_order only = isnan(times[1]) ? DATE_ORDER_DMY : DATE_ORDER_MDY;
    if (!evidence->order) {
        evidence->order = only;
        evidence->settled_line = line;
    }
    return evidence->order == only ||
           error_fail(error, ERROR_BAD_TABLE,
                      "line %zu puts the day first, but line %zu the month; pass --date-order dmy "
                      "or mdy",
                      only == DATE_ORDER_DMY ? line : evidence->settled_line,
                      only == DATE_ORDER_DMY ? evidence->settled_line : line);
}

bool date_evidence_check(const struct date_evidence *evidence, struct error *error)
{
    if (evidence->order || !evidence->doubtful_line)
        return true;
    double by_day = evidence->latest[0] - evidence->earliest[0];
    double by_month = evidence->latest[1] - evidence->earliest[1];
    return error_fail(error, ERROR_BAD_TABLE,
                      "line %zu: \"%s\" could have the day or the month first; pass --date-order "
                      "dmy or mdy%s",
                      evidence->doubtful_line, evidence->doubtful,
                      by_day * MUCH_CLOSER < by_month   ? " (the rows run on more closely with dmy)"
                      : by_month * MUCH_CLOSER < by_day ? " (the rows run on more closely with mdy)"
                                                        : "");
}
