#include <jansson.h>

#include "base/memory.h"
#include "models/numeric/random.h"
#include "proto/verdict_write.h"
#include "tests/unit/unit.h"

static struct readings readings;

static struct verdict start(const char *asset)
{
    readings_clear(&readings);
    readings_set_text(&readings, readings_add(&readings), FIELD_ASSET, span_of(asset));
    struct verdict verdict = {.ceiling = NAN};
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
        verdict.figure[figure] = NAN;
    return verdict;
}

static const char *written(enum verdict_style style, const struct verdict *verdict)
{
    static struct buffer out;
    out.length = 0;
    verdicts_write(&out, style, &readings, verdict);
    buffer_append(&out, "", 1);
    return out.data;
}

TEST(jansson_reads_back_what_the_writer_wrote)
{
    static const char *const assets[] = {"T1", "a\"b\\c", "Göteborg 风机", "</script>"};
    static const char *const names[] = {
        "expected",         "low", "high",  "score", "lost_kwh", "clearness_index",
        "diffuse_fraction", "dni", "zenith"};
    static const double odd[] = {NAN, INFINITY, -INFINITY, 0, -0.0, 1e-300, 1.7e308, -1e14};
    struct random random = {13};
    for (int round = 0; round < 20000; round++) {
        const char *asset = assets[round % 4];
        struct verdict verdict = start(asset);
        verdict.status = (enum status)random_below(&random, STATUS_COUNT);
        verdict.cause = (enum cause)random_below(&random, CAUSE_COUNT);
        readings_reject(&readings, 0, "\"%s\" is\n\xFF bad", asset);
        for (size_t i = 0; i < COUNT_OF(names); i++)
            verdict.figure[i] = random_below(&random, 3)
                                    ? random_uniform(&random, -4000, 4000)
                                    : odd[random_below(&random, COUNT_OF(odd))];
        const char *text = written(VERDICTS_AS_LINES, &verdict);
        json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
        REQUIRE(json && !strcmp(json_string_value(json_object_get(json, "asset")), asset), "%s",
                text);
        REQUIRE(!json_object_get(json, "cause") == !verdict.cause, "%s", text);
        REQUIRE(!json_object_get(json, "error") == (verdict.status != STATUS_REJECTED), "%s", text);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            const json_t *value = json_object_get(json, names[i]);
            REQUIRE(isfinite(verdict.figure[i])
                        ? value && fabs(json_number_value(value) - verdict.figure[i]) <= 0.00050001
                        : !value,
                    "%s in %s", names[i], text);
        }
        json_decref(json);
    }
}

TEST(rounding_never_takes_diffuse_past_global)
{
    struct verdict verdict = start("S");
    verdict.ceiling = verdict.figure[FIGURE_EXPECTED] = 12.34567;
    REQUIRE_CONTAINS(written(VERDICTS_AS_LINES, &verdict), "\"expected\":12.34567}");
}

TEST(an_asset_stays_text_in_a_spreadsheet)
{
    struct verdict verdict = start("=SUM(1,\"2\")");
    REQUIRE_CONTAINS(written(VERDICTS_AS_CSV, &verdict), "\"'=SUM(1,\"\"2\"\")\",,normal,");
}
