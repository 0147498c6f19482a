/* /api/v1/jobs */
#include "base/memory.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"
#include "daemon/training/trainer.h"
#include "proto/fit_options.h"
#include "proto/json/json_forms.h"

static bool take_parameter(const struct named_text *parameter, struct fit_request *request,
                           struct table_options *table, struct error *error)
{
    struct span name = span_of(parameter->name);
    if (span_among(name, "family|activate|clean") ||
        (!table && (!*parameter->text || span_among(name, "asset|from|to|latitude|longitude"))))
        return true;
    if (span_is(name, "set"))
        return request->family
                   ? options_set(&request->options, request->family->options, parameter->text,
                                 error)
                   : error_fail(error, ERROR_USAGE, "set needs a family, as auto has no options");
    char dashed[32];
    g_strlcpy(dashed, parameter->name, sizeof dashed);
    if (g_strv_contains(fit_option_names, g_strdelimit(dashed, "_", '-')))
        return fit_options_set(request, dashed, parameter->text, error);
    if (table && table_option_find(parameter->name))
        return table_options_set(table, parameter->name, parameter->text, error);
    return error_fail(error, ERROR_USAGE,
                      "\"%.*s\" is not an option of a job; there are family, set, inputs, average, "
                      "seed, rated_power, cut_in, cut_out, clean, activate, %s",
                      SPAN_QUOTED(name),
                      table ? "and those of a table" : "asset, from, to, latitude, longitude");
}

/* `table` is NULL for a job on stored readings. */
static bool read_options(struct errand *errand, struct job_order *order,
                         struct table_options *table)
{
    struct fit_request *request = &order->request;
    const char *family = parameter_text(errand, "family");
    if (family && *family &&
        !fit_options_find_family(span_of(family), &request->family, &errand->error))
        return false;
    if (request->family)
        request->options = options_initial(request->family->options);
    for (size_t i = 0; i < errand->parameter_count; i++)
        if (!take_parameter(&errand->parameters[i], request, table, &errand->error))
            return false;
    return parameter_flag(errand, "clean", &request->clean) &&
           parameter_flag(errand, "activate", &order->activates) &&
           fit_options_check(request, &errand->error);
}

static bool order_from_table(struct errand *errand, struct job_order *order)
{
    struct table_options options;
    table_options_start(&options);
    struct body *body = &errand->body;
    struct source *source =
        read_options(errand, order, &options)
            ? source_of_bytes(&body->text, body->limits.unpacked_bytes, &errand->error)
            : NULL;
    if (source)
        order->table = table_open(source, &options, body->limits.reading_bytes, &errand->error);
    const struct table *table = order->table;
    if (!table) {
        source_close(source);
        return false;
    }
    order->bytes = source_window(source).length;
    memcpy(order->asset, options.asset, sizeof order->asset);
    if (!table->row_count)
        return error_fail(&errand->error, ERROR_BAD_TABLE, "the table has no rows");
    return table->header.column[FIELD_ASSET].found || *options.asset ||
           *table->options.fallback_asset ||
           error_fail(&errand->error, ERROR_BAD_TABLE,
                      "the table names no asset; add an asset column, or ?asset=");
}

/* A lone JSON object holds the job's options. Anything else is a table of readings. */
static bool has_table(const struct body *body)
{
    struct span text = span_without_mark(buffer_span(&body->text));
    if (!span_trim(text).length)
        return false;
    struct cursor whole = {text.data, text.data + text.length, 1};
    return body->form == BODY_CSV || body->form == BODY_NDJSON ||
           json_guess_form(whole, &body->limits, body->form == BODY_UNKNOWN) != BODY_OBJECT;
}

static bool read_site(struct errand *errand, struct site *site)
{
    struct table_options options;
    table_options_start(&options);
    for (enum field field = FIELD_LATITUDE; field <= FIELD_LONGITUDE; field++) {
        const char *name = fields[field].name.data, *text = parameter_text(errand, name);
        if (text && *text && !table_options_set(&options, name, text, &errand->error))
            return false;
    }
    *site = options.site;
    return !isnan(site->latitude) == !isnan(site->longitude) ||
           error_fail(&errand->error, ERROR_USAGE, "give both latitude and longitude");
}

static bool order_from_store(struct errand *errand, struct job_order *order)
{
    if (!parameters_from_body(errand, true) || !read_options(errand, order, NULL) ||
        !parameter_span(errand, &order->span) || !read_site(errand, &order->site))
        return false;
    const char *name = parameter_text(errand, "asset");
    if (!name || !*name)
        return error_fail(&errand->error, ERROR_USAGE,
                          "asset is missing; name one to train on its readings, or send a CSV");
    struct shard *shard = monitor_shard_of(errand->monitor, name);
    struct store *store = shard_begin_reading(shard, &errand->error);
    struct stored_asset asset;
    bool is_found = store && store_find_asset(store, name, &asset);
    g_strlcpy(order->asset, name, sizeof order->asset);
    return store && shard_end_reading(shard, store, &errand->error) &&
           (is_found || parameter_refuse_asset(errand, name));
}

bool route_add_job(struct errand *errand)
{
    struct job_order *order = memory_array(1, sizeof *order);
    order->request = fit_request_initial();
    if (!(has_table(&errand->body) ? order_from_table(errand, order)
                                   : order_from_store(errand, order))) {
        job_order_free(order);
        return false;
    }
    bool activates = order->activates;
    memcpy(order->by, errand->by, sizeof order->by);
    json_t *job = trainer_submit(errand->monitor->trainer, order, &errand->error);
    const char *asset = json_string_value(json_object_get(job, "asset"));
    if (job)
        errand_record(errand, "train", asset ? asset : "", "job %s%s",
                      json_string_value(json_object_get(job, "id")),
                      activates ? ", to serve at once" : "");
    errand->status = 202;
    return job && errand_answer(errand, job);
}

/* A table is trained on where it came, and stored readings where they are. */
bool across_new_job(struct errand *errand)
{
    if (has_table(&errand->body))
        return route_add_job(errand);
    if (!parameters_from_body(errand, true))
        return false;
    const char *asset = parameter_text(errand, "asset");
    errand->body.text.length = 0;
    return across_to_holder(errand, asset ? asset : "");
}

bool route_list_jobs(struct errand *errand)
{
    struct page page;
    if (!parameter_page(errand, ROUTE_USUAL_JOBS, &page))
        return false;
    json_t *jobs = trainer_jobs(errand->monitor->trainer, page.cursor, page.limit + 1);
    const char *id = NULL;
    pages_open(errand);
    for (size_t i = 0; i < MIN(json_array_size(jobs), page.limit); i++) {
        json_t *job = json_array_get(jobs, i);
        id = json_string_value(json_object_get(job, "id"));
        pages_add(errand, json_incref(job), id, 0);
    }
    pages_close(errand, json_array_size(jobs) > page.limit ? id : NULL);
    json_decref(jobs);
    return true;
}

bool route_show_job(struct errand *errand)
{
    json_t *job = trainer_job(errand->monitor->trainer, errand->subject);
    return job ? errand_answer(errand, job)
               : error_fail(&errand->error, ERROR_NOT_FOUND,
                            "there is no job \"%.*s\"; jobs are forgotten at a restart",
                            SPAN_QUOTED(span_of(errand->subject)));
}

bool route_show_cleaning(struct errand *errand)
{
    return trainer_pictures(errand->monitor->trainer, errand->subject, &errand->reply) ||
           error_fail(&errand->error, ERROR_NOT_FOUND, "there is no job \"%.*s\"",
                      SPAN_QUOTED(span_of(errand->subject)));
}
