#include "cli/results.h"

#include "base/log.h"
#include "proto/json/document.h"

void results_write_json(FILE *out, json_t *value)
{
    struct buffer text = {0};
    document_write(&text, value, DOCUMENT_FOR_PEOPLE);
    (void)fwrite(text.data, 1, text.length, out);
    buffer_free(&text);
}

json_t *results_inputs(const struct input_list *list)
{
    json_t *names = json_array();
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(names, json_string(inputs[list->item[i]].name));
    return names;
}

void results_name_inputs(const struct input_list *list, char *out, size_t size)
{
    out[0] = '\0';
    for (size_t i = 0; i < list->count; i++)
        text_list_add(out, size, "%s", inputs[list->item[i]].name);
}

void results_name_left_out(const size_t counts[LABEL_COUNT], char *out, size_t size)
{
    out[0] = '\0';
    for (enum row_label label = LABEL_NORMAL + 1; label < LABEL_COUNT; label++)
        if (counts[label])
            text_list_add(out, size, "%zu %s", counts[label], row_label_names[label]);
}

void results_log_labels(const char *asset, const size_t counts[LABEL_COUNT])
{
    char left_out[256];
    results_name_left_out(counts, left_out, sizeof left_out);
    log_line("%s: %zu normal%s%s", asset, counts[LABEL_NORMAL], *left_out ? ", " : "", left_out);
}

void results_log_doubts(const char *asset, const struct fit_notes *notes)
{
    char unusable[RESULTS_INPUTS_SIZE];
    results_name_inputs(&notes->unusable, unusable, sizeof unusable);
    if (*unusable)
        log_line(
            "%s: missing, frozen or out of range in most rows: %s; check the sensor and the unit",
            asset, unusable);
    if (notes->doubts_clock)
        log_line("%s: warning: %s", asset, notes->clock.message);
    else if (notes->distrusts_dni)
        log_line("%s: warning: ghi, dhi and dni do not add up in most sunny rows, so dni was set "
                 "aside; check all three sensors",
                 asset);
}

void results_log_cloudiness(const char *asset)
{
    log_line("%s: cloudiness that is derived from the direct beam gives the answer away, so errors "
             "with it are too kind",
             asset);
}
