#include "proto/json/totals_json.h"

#include "proto/json/document.h"
#include "proto/timestamp.h"

json_t *totals_to_json(const struct totals *totals)
{
    json_t *causes = json_object();
    for (int loss = 0; loss < LOSS_COUNT; loss++)
        json_object_set_new(causes, cause_names[loss_causes[loss]].data,
                            document_rounded(totals->of[TOTAL_FIRST_LOSS + loss], 3));
    return json_pack("{sI so so so so}", "readings", (json_int_t)totals->of[TOTAL_READINGS],
                     "made_kwh", document_rounded(totals->of[TOTAL_MADE_KWH], 3), "expected_kwh",
                     document_rounded(totals->of[TOTAL_EXPECTED_KWH], 3), "lost_kwh",
                     document_rounded(totals_lost_kwh(totals), 3), "by_cause", causes);
}

json_t *totals_to_json_of_day(const struct totals *totals, int64_t day)
{
    char date[TIMESTAMP_DATE_SIZE];
    timestamp_write_date(date, day);
    json_t *json = json_pack("{ss}", "day", date);
    json_object_update_new(json, totals_to_json(totals));
    return json;
}
