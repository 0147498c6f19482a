#include "daemon/cluster/inlet.h"

#include <string.h>

#include "base/log.h"
#include "proto/model/model_json.h"

static bool offer_version(struct inlet *inlet, const struct listed_file *file, struct span text,
                          struct error *error)
{
    struct model *model = model_parse(text, file->name, file->version, error);
    unsigned version = file->version;
    bool loads = model;
    model_unref(model);
    if (!loads || !shelf_offer(inlet->shelf, file->name, text, (double)file->mark.modified_ns / 1e9,
                               &version, error))
        return false;
    inlet->added += version != 0;
    if (version && version != file->version)
        log_line("model %s: %u.json is version %u in the cluster", file->name, file->version,
                 version);
    return true;
}

/* Returns false only if NATS failed. */
static bool offer(struct inlet *inlet, const struct listed_file *file, struct error *error)
{
    const struct listed_file *before = model_listing_find(&inlet->listing, file);
    if (before && memcmp(&before->mark, &file->mark, sizeof file->mark) == 0)
        return true;
    struct buffer text = {0};
    unsigned pin;
    bool is_taken = (!model_name_is_reserved(file->name) ||
                     error_fail(error, ERROR_FAILED, "that is a stock model's name")) &&
                    model_dir_read(inlet->folder, file->name, file->version, &text, error) &&
                    (file->version != VERSION_OF_PIN
                         ? offer_version(inlet, file, buffer_span(&text), error)
                         : model_dir_parse_pin(buffer_span(&text), &pin, error) &&
                               shelf_pin(inlet->shelf, file->name, pin, !inlet->has_looked, error));
    buffer_free(&text);
    if (is_taken || error->code == ERROR_CLUSTER || error->code == ERROR_STORAGE)
        return is_taken;
    char path[PATH_MAX];
    listed_file_path(file, path, sizeof path);
    log_error("%s/%s is not added to the cluster: %s", inlet->folder, path, error->message);
    inlet->refused++;
    return true;
}

/* A pin that goes while its model stays has been taken out on purpose. */
static bool unpin_removed(struct inlet *inlet, const struct model_listing *now, struct error *error)
{
    const struct listed_file *file = inlet->listing.files;
    for (size_t i = 0; i + 1 < inlet->listing.count; i++)
        if (file[i].version == VERSION_OF_PIN && !model_listing_find(now, &file[i]) &&
            strcmp(file[i].name, file[i + 1].name) == 0 && model_listing_find(now, &file[i + 1]) &&
            !shelf_pin(inlet->shelf, file[i].name, 0, false, error))
            return false;
    return true;
}

bool inlet_look(struct inlet *inlet, struct error *error)
{
    struct model_listing now;
    bool is_done = model_listing_make(&now, inlet->folder, error) || error->code == ERROR_NOT_FOUND;
    is_done = is_done && unpin_removed(inlet, &now, error);
    /* Pins go first, so that a candidate never serves; and then versions, oldest first. */
    for (size_t i = 0; is_done && i < now.count; i++)
        is_done = now.files[i].version != VERSION_OF_PIN || offer(inlet, &now.files[i], error);
    for (size_t i = now.count; is_done && i-- > 0;)
        is_done = now.files[i].version == VERSION_OF_PIN || offer(inlet, &now.files[i], error);
    model_listing_clear(is_done ? &inlet->listing : &now);
    if (is_done)
        inlet->listing = now;
    inlet->has_looked |= is_done;
    return is_done;
}

void inlet_clear(struct inlet *inlet)
{
    model_listing_clear(&inlet->listing);
}
