#include "config/settings.h"
#include "tests/unit/unit.h"

TEST(the_defaults_are_the_documented_ones)
{
    struct settings settings;
    settings_start(&settings);
    ck_assert_str_eq(settings.listen.host, "127.0.0.1");
    ck_assert_uint_eq(settings.listen.port, 8640);
    ck_assert_uint_eq(settings.max_body, 64 << 20);
    ck_assert_uint_eq(settings.max_reading, 64 << 10);
    ck_assert_uint_eq(settings.max_depth, 16);
    ck_assert_uint_eq(settings.max_in_flight, 512 << 20);
    struct error error;
    for (const struct setting *row = setting_rows; row->key; row++)
        ck_assert_msg(settings_set(&settings, row->key, row->initial, &error), "%s", error.message);
}

TEST(sizes_and_addresses_are_read_in_their_usual_forms)
{
    struct settings settings;
    struct error error;
    ck_assert(settings_set(&settings, "max-body", "2 MB", &error) && settings.max_body == 2000000);
    ck_assert(settings_set(&settings, "max_body", "1GiB", &error) && settings.max_body == 1 << 30);
    ck_assert(settings_set(&settings, "listen", "[::1]:0", &error));
    ck_assert_str_eq(settings.listen.host, "::1");
}

TEST(a_bad_setting_is_named)
{
    static const char *const bad[][2] = {
        {"max_body", "lots"}, {"max_body", "99999999999999999GiB"},
        {"threads", "-1"},    {"threads", "2MiB"},
        {"listen", "8640"},   {"listen", "host:65536"},
        {"max_depth", "0"},   {"colour", "red"},
    };
    struct settings settings;
    struct error error;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        ck_assert(!settings_set(&settings, bad[i][0], bad[i][1], &error));
        REQUIRE_CONTAINS(error.message, bad[i][0]);
    }
}
