#include "proto/table/table.h"
#include "base/memory.h"
#include "tests/unit/unit.h"

static const double MARCH_13 = 1710325200; /* 2024-03-13T10:20:00Z */

static struct readings rows;
static struct error error;

/* `option` is NULL, or a name followed by its value. */
static bool read_bytes(struct span bytes, const char *option, const char *value)
{
    struct table_options options;
    table_options_start(&options);
    ck_assert(!option || table_options_set(&options, option, value, &error));
    struct buffer text = {0};
    buffer_append(&text, bytes.data, bytes.length);
    struct table *table = table_open(&text, &options, 1024, &error);
    bool opened = table != NULL;
    if (opened)
        table_read(table, &table->header.rows, &rows);
    table_close(table);
    buffer_free(&text);
    return opened;
}

static bool read_text(const char *text, const char *option, const char *value)
{
    return read_bytes(span_of(text), option, value);
}

static void require_value(size_t row, enum field field, double value)
{
    ck_assert_uint_gt(rows.count, row);
    ck_assert_msg(!rows.rejected[row], "%s", rows.rejection[row]);
    ck_assert_double_eq_tol(readings_value(&rows, row, field), value, 1e-6);
}

TEST(one_reading_is_the_same_however_it_is_saved)
{
    static const char *const tables[] = {
        "time,wind_speed,power\n2024-03-13T10:20:00Z,8.5,1250.5",
        "\xEF\xBB\xBFtime,wind_speed,power\r\n\r\n2024-03-13 10:20,8.5,1250.5,\r\n,,\r\n",
        "Date/Time\tWind Speed (m/s)\tActive Power [kW]\r13/03/2024 10:20\t8.5\t1,250.5\r",
        "sep=;\nSite report, March\nTimestamp;WS;Pot\xEAncia\n13.03.2024 10:20:00;8,5;1.250,5\n",
        "# notes\n\"Date\", Time, ws, power\n3/13/24, 10:20 AM, \"8,5\", \"1250,5\"\n",
        "time,wind speed (km/h),power (MW)\n1710325200000,30.6,1.2505\n",
        "time,wind_speed,power\n,m/s,W\n13-Mar-2024 12:20+02:00,8.5,1250500\n",
        "time,note,wind_speed,power\n45364.4305555556,\"two\nlines, \"\"quoted\"\"\",8.5,1250.5\n",
        "Time (UTC+3),wind_speed,power\n2024-03-13 13:20,8.5,1250.5\n",
        "Date,Hour,wind_speed,power\n2024-03-13 10:20,10,8.5,1250.5\n",
        "Timestamp,Hour,wind_speed,power\n2024-03-13 10:20,10,8.5,1250.5\n",
        "time,Wind speed m/s,power_mw\n1710325200,8.5,1.2505\n",
        "time,wind_speed,power\n,-,-\n202403131020,8.5,1.2505e3\n",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        ck_assert_msg(read_text(tables[i], NULL, NULL), "table %zu: %s", i, error.message);
        ck_assert_uint_eq(rows.count, 1);
        require_value(0, FIELD_TIME, MARCH_13);
        require_value(0, FIELD_WIND_SPEED, 8.5);
        require_value(0, FIELD_POWER, 1250.5);
    }
}

TEST(utf16_is_read)
{
    ck_assert(read_bytes((struct span)SPAN("\xFF\xFEg\0h\0i\0\n\0"
                                           "7\0"),
                         NULL, NULL));
    require_value(0, FIELD_GHI, 7);
}

TEST(a_stray_byte_spoils_only_its_own_cell)
{
    ck_assert(read_text("asset,power\nA\xE9,1\nGöteborg,\u22122.5\n", NULL, NULL));
    ck_assert(rows.rejected[0] && span_is(label_span(&rows.asset[1]), "Göteborg"));
    require_value(1, FIELD_POWER, -2.5);
}

TEST(what_is_ambiguous_is_a_question)
{
    static const char *const cases[][2] = {
        {"time,power\n03/04/2021 00:00,1\n", "line 2: \"03/04/2021 00:00\" could have the day"},
        {"time,power\n13/04/2021,1\n04/13/2021,1\n", "line 2 puts the day first, but line 3"},
        {"wind_speed;power\n8;1,250\n", "decimals or thousands"},
        {"wind_speed;power\n11;2.900\n", "decimals or thousands"},
        {"time,power\n24-03-01 10:10,1\n", "--date-order ymd"},
        {"Time (local),power\n2024-03-01 10:10,1\n", "--timezone"},
        {"ws,wspd,power\n1,2,3\n", "--column wind_speed=HEADER"},
        {"wind_speed,power (kWh)\n1,2\n", "not a known unit of power"},
        {"a,b\n1,2\n", "--column FIELD=HEADER"},
        {"PK\3\4", "save the sheet as CSV"},
        {"", "empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_msg(!read_text(cases[i][0], NULL, NULL), "took case %zu", i);
        REQUIRE_CONTAINS(error.message, cases[i][1]);
    }
}

TEST(a_later_row_settles_the_order_of_day_and_month)
{
    ck_assert(read_text("time,power\n03/12/2024 10:20,1\n03/13/2024 10:20,1\n", NULL, NULL));
    require_value(0, FIELD_TIME, MARCH_13 - 86400);
}

TEST(missing_is_never_zero)
{
    ck_assert(read_text("wind_speed,power\n1,\n2,NaN\n3,-9999\n4,#N/A\n", NULL, NULL));
    ck_assert_uint_eq(rows.count, 4);
    for (size_t row = 0; row < rows.count; row++)
        ck_assert(!rows.rejected[row] && !readings_sent(&rows, row, FIELD_POWER));
}

TEST(a_bad_row_is_rejected_and_the_rest_go_on)
{
    ck_assert(read_text("asset,power\nA,abc\nB,1,5\n\"C,2\nD\n#4,3\n", NULL, NULL));
    ck_assert_uint_eq(rows.count, 5);
    REQUIRE_CONTAINS(rows.rejection[0], "line 2: power must be a number");
    REQUIRE_CONTAINS(rows.rejection[1], "line 3 has 3 cells");
    require_value(2, FIELD_POWER, 2);
    REQUIRE_CONTAINS(rows.rejection[3], "line 5 has 1 cells");
    require_value(4, FIELD_POWER, 3);
}

TEST(both_passes_through_a_repeated_hour_are_kept_in_order)
{
    ck_assert(read_text("time,asset,power\n2024-10-27 01:00,A,1\n2024-10-27 02:00,A,1\n"
                        "2024-10-27 02:00,B,1\n2024-10-27 02:00,A,1\n2024-10-27 03:00,A,1\n"
                        "2024-03-31 02:30,A,1\n",
                        "timezone", "Europe/Copenhagen"));
    const double midnight = 1729987200, hours[] = {-1, 0, 0, 1, 2};
    for (size_t row = 0; row < COUNT_OF(hours); row++)
        require_value(row, FIELD_TIME, midnight + 3600 * hours[row]);
    REQUIRE_CONTAINS(rows.rejection[5], "clocks went forward");
}

TEST(a_repeated_hour_is_read_newest_first_too)
{
    ck_assert(read_text(
        "Date,Hour,power\n2024-10-27,3,1\n2024-10-27,2,1\n2024-10-27,2,1\n2024-10-27,1,1\n",
        "timezone", "Europe/Copenhagen"));
    for (size_t row = 0; row < 4; row++)
        require_value(row, FIELD_TIME, 1729987200 + 3600 * (2 - (double)row));
}

TEST(a_zone_is_a_name_or_an_offset_and_never_a_path)
{
    static const char *const east[] = {"+03:00", "UTC+3", " 03:00", "Europe/Istanbul"};
    for (size_t i = 0; i < COUNT_OF(east); i++) {
        ck_assert(read_text("time,power\n2024-03-13 13:20,1\n", "timezone", east[i]));
        require_value(0, FIELD_TIME, MARCH_13);
    }
    static const char *const bad[] = {"Mars/Olympus", "/etc/localtime", "Europe/../UTC", "EST+5"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        ck_assert_msg(!read_text("power\n1\n", "timezone", bad[i]), "took %s", bad[i]);
}

TEST(the_period_is_each_assets_spacing_and_moves_a_start_to_the_end)
{
    ck_assert(read_text("asset,time,power\nA,2024-03-13 10:10,1\nB,2024-03-13 10:11,1\n"
                        "A,2024-03-13 10:20,1\nB,2024-03-13 10:21,1\nA,2024-03-13 12:00,1\n",
                        "stamp", "start"));
    require_value(0, FIELD_PERIOD, 600);
    require_value(0, FIELD_TIME, MARCH_13);
}

TEST(a_tmy3_site_line_gives_the_position_and_the_zone)
{
    ck_assert(read_text("1,NAME,XX,-5,36.1,-79.9,273\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2)\n"
                        "03/12/2024,24:00,0\n",
                        NULL, NULL));
    require_value(0, FIELD_LATITUDE, 36.1);
    require_value(0, FIELD_TIME, MARCH_13 - (5 * 3600 + 20 * 60));
}
