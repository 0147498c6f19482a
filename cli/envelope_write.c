#include "cli/envelope_write.h"

#include "cli/results.h"
#include "cli/years.h"
#include "models/wind/envelope.h"
#include "proto/json/document.h"
#include "proto/table/csv.h"

void envelope_write_csv_header(FILE *out)
{
    (void)fputs("asset,year,wind_speed,rows,min,max,lower,upper\n", out);
}

static void write_csv(FILE *out, const char *asset, int year, const struct envelope *envelope)
{
    char name[CSV_TEXT_ROOM(MAX_ASSET_BYTES) + 1], number[16] = "all";
    *csv_write_text(name, span_of(asset)) = '\0';
    if (year)
        text_format(number, sizeof number, "%d", year);
    for (const struct envelope_bin *bin = envelope->bin; bin < envelope->bin + envelope->bins;
         bin++)
        (void)fprintf(out, "%s,%s,%.1f,%zu,%.7g,%.7g,%.7g,%.7g\n", name, number, bin->speed,
                      bin->rows, bin->extreme[EDGE_LOWER], bin->extreme[EDGE_UPPER],
                      bin->fitted[EDGE_LOWER], bin->fitted[EDGE_UPPER]);
}

static json_t *describe_bins(const struct envelope *envelope)
{
    json_t *bins = json_array();
    for (const struct envelope_bin *bin = envelope->bin; bin < envelope->bin + envelope->bins;
         bin++)
        json_array_append_new(bins,
                              json_pack("{sf sI sf sf sf sf}", "wind_speed", bin->speed, "rows",
                                        (json_int_t)bin->rows, "min", bin->extreme[EDGE_LOWER],
                                        "max", bin->extreme[EDGE_UPPER], "lower",
                                        bin->fitted[EDGE_LOWER], "upper", bin->fitted[EDGE_UPPER]));
    return bins;
}

json_t *envelope_describe(const struct history *history, const enum row_label *labels)
{
    struct envelope envelope;
    return envelope_make(&envelope, history, labels) ? describe_bins(&envelope) : json_array();
}

static void write_json(FILE *out, const char *asset, int year, const struct envelope *envelope)
{
    results_write_json(
        out,
        json_pack("{ss so sf sf so so so}", "asset", asset, "year",
                  year ? json_integer(year) : json_null(), "centre", envelope->centre, "gain",
                  envelope->gain, "lower",
                  document_numbers(envelope->coefficients[EDGE_LOWER], envelope->terms), "upper",
                  document_numbers(envelope->coefficients[EDGE_UPPER], envelope->terms), "bins",
                  describe_bins(envelope)));
}

/* Year 0 is all of them. */
static void write_year(FILE *out, bool as_json, const struct history *history,
                       const enum row_label *labels, struct year year)
{
    struct history slice = history_slice(history, year.first, year.end);
    struct envelope envelope;
    if (envelope_make(&envelope, &slice, labels + year.first))
        (as_json ? write_json : write_csv)(out, history->asset, year.number, &envelope);
}

void envelope_write(FILE *out, bool as_json, const struct history *history,
                    const enum row_label *labels)
{
    write_year(out, as_json, history, labels, (struct year){0, 0, history->count});
    size_t timed = history_row_after(history, INFINITY);
    for (struct year year = {0}; years_next(history, &year) && year.end - year.first < timed;)
        write_year(out, as_json, history, labels, year);
}
