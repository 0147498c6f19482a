#include "models/catalog.h"
#include "tests/unit/unit.h"

static void add_version(struct catalog_entry *entry, unsigned version, const char *asset)
{
    struct model *model = model_create(KIND_WIND);
    text_format(model->name, sizeof model->name, "%s", entry->name);
    model->version = version;
    model_add_asset(model, asset);
    catalog_add_version(entry, version, model);
    model_unref(model);
}

TEST(the_newest_valid_version_serves_unless_one_is_pinned)
{
    for (unsigned pin = 0; pin <= 1; pin++) {
        struct catalog *catalog = catalog_create();
        struct catalog_entry *entry = catalog_add(catalog, "T1");
        entry->pinned = pin;
        catalog_add_version(entry, 3, NULL);
        add_version(entry, 2, "T1");
        add_version(entry, 1, "T1");
        catalog_seal(catalog);
        struct error error;
        ck_assert_uint_eq(catalog_for_asset(catalog, span_of("T1"))->version, pin ? 1 : 2);
        ck_assert_uint_eq(catalog_resolve(catalog, span_of("T1@2"), &error)->version, 2);
        ck_assert_ptr_null(catalog_for_asset(catalog, span_of("T")));
        ck_assert_ptr_null(catalog_resolve(catalog, span_of("T1@3"), &error));
        REQUIRE_CONTAINS(error.message, "not loaded");
        ck_assert_ptr_null(catalog_resolve(catalog, span_of("T1@"), &error));
        catalog_unref(catalog);
    }
}

TEST(two_models_for_one_asset_are_an_error_on_both)
{
    struct catalog *catalog = catalog_create();
    add_version(catalog_add(catalog, "T1"), 1, "T1");
    add_version(catalog_add(catalog, "Backup"), 1, "T1");
    catalog_seal(catalog);
    ck_assert_str_eq(catalog_for_asset(catalog, span_of("T1"))->name, "T1");
    REQUIRE_CONTAINS(catalog_entry(catalog, span_of("T1"))->errors[0], "both list");
    REQUIRE_CONTAINS(catalog_entry(catalog, span_of("Backup"))->errors[0], "both list");
    catalog_unref(catalog);
}
