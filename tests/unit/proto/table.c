#include "proto/table/table.h"

#include <stdio.h>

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
    struct source *source = source_of_bytes(&text, 1 << 24, &error);
    struct table *table = source ? table_open(source, &options, 1024, &error) : NULL;
    if (!table) {
        source_close(source);
        return false;
    }
    struct cursor cursor = sheet_rewind(&table->sheet);
    table_read(table, &cursor, &rows);
    table_close(table);
    return true;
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
        "Year,Month,Day,Hour,Minute,Speed (m/s),P (kW)\n2024,3,13,10,20,8.5,1250.5\n",
        "Year,DOY,MST,WS_km_h_Avg,WTG01_Power\n2024,73,320,30.6,1250.5\n",
        ",WS (max),WS (avg),Power (kVAr),Power (kW)\n2024-03-13 10:20,1,8.5,1,1250.5",
        "Tag,Zeit,ws,power\n13.03.2024,10:20,8.5 m/s,1'250.5\n",
        "Data;Hora;Vento (m/s);Potência\n13 de março de 2024;10h20;8,5;1 250,5\n",
        "date,time,ws,power\n45364,0.430555556,8.5,1250.5\n",
        "time,ws,power\n\"Wed, 13 Mar 2024 11:20:00 CET\",8.5,1250.5\n",
        "time,ws,power\n1710325200000000000,8.5,1250.5\n",
        "Timezone;-3\ntime;ws;power\n2024-03-13 07:20;8.5;1250.5\n",
        "All times are in UTC+1.\ntime,ws,power\n2024-03-13 11:20,8.5,1250.5\n",
        "time,ws,power\nUTC+2,knots,MW\n,Avg,Avg\n2024-03-13 12:20,16.522678186,1.2505\n",
        "time,Wind speed（km/h）,Power（MW）\n2024-03-13 10:20,30.6,1.2505\n",
        ("# Please note that, unlike those of the older exports which the same portal used to "
         "make, "
         "all of the timestamps in this file are given in UTC+2\ntime,ws,power\n"
         "2024-03-13 12:20,8.5,1250.5\n"),
        "time,WindSpeedKmh,PowerkW\n2024-03-13 10:20,30.6,1250.5\n",
        ",km/h,MW\ntime,ws,power\n2024-03-13 10:20,30.6,1.2505\n",
        "time,ws,power\n,1001,1002\n#,km/h,MW\n2024-03-13 10:20,30.6,1.2505\n",
        "Date,Time,AM/PM,ws,power\n3/13/2024,10:20,AM,8.5,1250.5\n",
        "Date,Time,ws,power\n2024-03-13,1900-01-01 10:20:00,8.5,1250.5\n",
        "Date,Hour,ws,power\n2024-03-13,10.33,8.5,1250.5\n",
        "Date,Hour,ws,power\n2024-03-13,10.20,8.5,1250.5\n",
        "Year,Month,Day,Hour,Min,Second,ws,power\n2024,3,13,10,19,60,8.5,1250.5\n",
        "ts,ws,power\n45364.4306,8.5,1250.5\n",
        "Data;Hora de Brasília;ws;power\n13/03/2024;07:20;8,5;1250,5\n",
        "Made 2024-04-01. All times are UTC\u22123.5\ntime,ws,power\n2024-03-13 06:50,8.5,1250.5\n",
        "Offset from UTC = -300 min\ntime,ws,power\n2024-03-13 05:20,8.5,1250.5\n",
        "# Times are Europe/Berlin (UTC+1)\nTime (local),ws,power\n2024-03-13 11:20,8.5,1250.5\n",
        "From,To,ws,power\n2024-03-13 10:10,2024-03-13 10:20,8.5,1250.5\n",
        "sep=^\ntime^ws^power\n2024-03-13 10:20^8.5^1250.5\n",
        "[{\"time\":\"2024-03-13T10:20:00.000\",\"Wind speed\":\"8.5\",\"power\":1250.5}]",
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
        {"Times: UTC+1 in winter, UTC+2 in summer\ntime,power\n2024-03-01 10:10,1\n", "--timezone"},
        {"Times are not UTC\ntime,power\n2024-03-01 10:10,1\n", "--timezone"},
        {"time,UTC offset,power\n2024-03-01 10:10,+2,1\n", "--timezone"},
        {"Units: power in MW\nws,power\n8,1\n", "--unit power=MW"},
        {"ws (0.1 m/s),power\n8,1\n", "--unit wind_speed=UNIT"},
        {"time,WS\nTS,m/s\n,Max\n2024-03-01 10:10,1\n", "is a Max, not a mean"},
        {"Power,Power\n1,2\n", "\"Power\" (#2)"},
        {"\"ws,power\"\n\"1,2\"\n", "all one cell"},
        {"ws,power\nm/s,kW\n1,2\nws,power\nm/s,MW\n1,2\n",
         "line 4 starts a table with another unit"},
        {"Turbine: A\nws,power\n1,2\n# Turbine: B\n1,2\n",
         "line 4 starts a table with another asset"},
        {"time,Period,power\n2024-03-01 10:10,10,1\n2024-03-01 10:20,10,1\n", "--unit period=min"},
        {"// readings\n{\"a\":1,\"b\":2}\n", "JSON after some other text"},
        {"wind_speed;power\n8;1,250\n", "--decimal point or comma"},
        {"time,power\n24/03/01 10:10,1\n24/03/02 10:10,1\n", "--date-order ymd"},
        {"Date (MM/DD/YYYY),power\n13/03/2024,1\n", "line 2 puts the day first, but line 1"},
        {"# Time zone: Mars\ntime,power\n2024-03-01 10:10,1\n", "line 1: the time zone \"Mars\""},
        {"ws,Grid power,Generator power\n1,2,3\n", "2 columns could be power"},
        {"time,power\n,kWh\n2024-03-01 10:10,1\n", "line 2: \"kWh\" is not a known unit"},
        {"time,Power (MW)\n,kW\n2024-03-01 10:10,1\n", "in kW here, but in MW"},
        {"time,ghi (kJ/m2)\n2024-03-01 10:10,1\n", "--period"},
        {"a,b,power\n2024-03-01 10:10,2024-03-01 10:20,1\n", "--column time=HEADER"},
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

/* Each row's power is the hours from `origin` to its true time. */
static void require_hours(const char *text, const char *zone, double origin)
{
    ck_assert_msg(read_text(text, "timezone", zone), "%s", error.message);
    ck_assert_uint_gt(rows.count, 1);
    for (size_t row = 0; row < rows.count; row++)
        require_value(row, FIELD_TIME, origin + 3600 * readings_value(&rows, row, FIELD_POWER));
}

TEST(a_lone_pass_through_a_repeated_hour_adjoins_the_other_rows)
{
    static const char *const tables[] = {
        "time,power\n2024-10-27 01:30,-0.5\n2024-10-27 02:00,0\n2024-10-27 02:30,0.5\n",
        "time,power\n2024-10-27 02:00,1\n2024-10-27 02:30,1.5\n2024-10-27 03:00,2\n",
        "time,power\n2024-10-27 02:30,1.5\n2024-10-27 03:00,2\n2024-10-27 03:30,2.5\n",
        "time,power\n2024-10-27 02:30,0.5\n2024-10-27 02:00,1\n2024-10-27 03:00,2\n",
        "time,power\n2024-10-27 02:00,0\n2024-10-27 01:30,-0.5\n2024-10-27 01:00,-1\n",
        "time,power\n2024-10-27 03:30,2.5\n2024-10-27 03:00,2\n2024-10-27 02:30,1.5\n",
        "time,power\n2024-10-27 01:00,-1\n2024-10-27 02:00,0\n2024-10-27 03:00,2\n",
        "time,power\n2024-10-27 03:00,2\n2024-10-27 02:00,0\n2024-10-27 01:00,-1\n",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        require_hours(tables[i], "Europe/Copenhagen", 1729987200);
}

TEST(a_midnight_ends_its_date_only_where_the_rows_around_it_show_that)
{
    static const char *const tables[] = {
        "Date,End time,power\n2024-03-13,22:00,22\n2024-03-13,23:00,23\n2024-03-13,00:00,24\n"
        "2024-03-14,01:00,25\n",
        "Date,Hour,power\n2024-03-13,22,22\n2024-03-13,23,23\n2024-03-13,0,24\n",
        "time,power\n2024-03-14 01:00,25\n2024-03-13 00:00,24\n2024-03-13 23:00,23\n"
        "2024-03-13 22:00,22\n",
        "asset,time,power\nA,2024-03-13 22:00,22\nB,2024-03-13 22:00,22\nA,2024-03-13 23:00,23\n"
        "B,2024-03-13 23:00,23\nA,2024-03-13 00:00,24\nB,2024-03-13 00:00,24\n",
        "Date,Hour,power\n2024-03-13,22,22\n2024-03-13,23,23\n2024-03-13,0,24\n2024-03-14,22,46\n"
        "2024-03-14,23,47\n2024-03-14,0,48\n2024-03-15,23,71\n2024-03-15,24,72\n",
        /* Those that begin it. */
        "Date,End time,power\n2024-03-13,22:00,22\n2024-03-13,23:00,23\n2024-03-14,00:00,24\n",
        "Date,End time,power\n2024-03-13,22:00,22\n2024-03-13,23:00,23\n2024-03-13,24:00,24\n",
        "asset,time,power\nA,2024-03-13 22:00,22\nA,2024-03-13 23:00,23\nB,2024-03-13 00:00,0\n",
        "time,power\n2024-03-13 22:00,22\n2024-03-13 23:00,23\n2024-03-13 00:00,0\n"
        "2024-03-13 01:00,1\n",
        "time,power\n2024-03-13 01:00,1\n2024-03-13 02:00,2\n2024-03-13 00:00,0\n",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        require_hours(tables[i], "UTC", MARCH_13 - 10 * 3600 - 20 * 60);
}

TEST(two_turbines_columns_are_paired_only_when_the_user_says_so)
{
    const char *wide = "WTG01_Power,WTG02_Power,WTG02_WindSpeed\n100,200,8\n";
    ck_assert(!read_text(wide, "column", "power=WTG01_Power"));
    REQUIRE_CONTAINS(error.message, "another turbine than \"WTG01_Power\"");
    REQUIRE_CONTAINS(error.message, "--column wind_speed=");
    ck_assert(read_text(wide, "column", "power=WTG02_Power"));
    require_value(0, FIELD_POWER, 200);
    const char *pair = "WTG01_Power,WTG2_WindSpeed\n100,8\n";
    ck_assert(!read_text(pair, NULL, NULL));
    ck_assert(read_text(pair, "column", "wind_speed="));
    ck_assert(read_text("WTG01_Power,WTG1_WindSpeed,Wind direction\n100,8,90\n", NULL, NULL));
    require_value(0, FIELD_WIND_DIRECTION, 90);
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

TEST(a_column_that_only_sounds_like_a_field_is_not_taken)
{
    ck_assert(read_text("ws,Reactive power,Power_C,Power (max),Possible power (kW),P2m,"
                        "Nacelle temperature,Rotor speed (max)\n8,1,1,1,1,935,40,9\n",
                        NULL, NULL));
    ck_assert_uint_eq(rows.present[0], FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_AIR_PRESSURE));
}

TEST(the_decimal_mark_may_be_given)
{
    ck_assert(read_text("power;ws\n1.250;8\n(2,5);1\n3,5-;1\n", "decimal", "comma"));
    require_value(0, FIELD_POWER, 1250);
    require_value(1, FIELD_POWER, -2.5);
    require_value(2, FIELD_POWER, -3.5);
}

TEST(nines_are_missing_only_where_they_are_impossible)
{
    ck_assert(read_text("wind_speed,power\n9999,9999\n200,-99\n", NULL, NULL));
    ck_assert(!readings_sent(&rows, 0, FIELD_WIND_SPEED));
    require_value(0, FIELD_POWER, 9999);
    ck_assert_uint_eq(rows.impossible[1], FIELD_BIT(FIELD_WIND_SPEED));
    require_value(1, FIELD_POWER, -99);
}

TEST(a_date_alone_is_its_whole_day)
{
    ck_assert(read_text("date,ghi (MJ/m²)\n2024-03-13,8.64\n", NULL, NULL));
    require_value(0, FIELD_TIME, MARCH_13 + 13 * 3600 + 40 * 60);
    require_value(0, FIELD_GHI, 100);
    ck_assert(read_text("time,ghi\n2024-03-13,0\n2024-03-13 10:20,0\n", NULL, NULL));
    require_value(0, FIELD_TIME, MARCH_13 - 10 * 3600 - 20 * 60);
}

TEST(a_later_row_shows_that_bare_times_count_minutes)
{
    ck_assert(read_text("date,hour,ghi\n2024-03-13,20,0\n2024-03-13,1020,0\n", NULL, NULL));
    require_value(0, FIELD_TIME, MARCH_13 - 10 * 3600);
    require_value(1, FIELD_TIME, MARCH_13);
}

TEST(a_periods_start_may_head_the_times)
{
    ck_assert(
        read_text("Period start,power\n2024-03-13 10:10,1\n2024-03-13 10:20,1\n", NULL, NULL));
    require_value(0, FIELD_TIME, MARCH_13);
}

TEST(a_position_is_read_as_people_write_it)
{
    static const char *const tops[] = {
        "Latitude = S 15.75\nLongitude = W 47.5\n",
        "# Lat: -15.75, Lon: -47.5\n",
        "Lat: -15.75 Lon: -47.5\n",
        "Latitude: 15°45'00\"S\nLongitude: 47°30'O\n",
        "\"Latitude: -15,75\"\nLongitude (deg),-47.5,,\n",
        "Source,Latitude,Longitude\nX,-15.75,-47.5\n",
    };
    for (size_t i = 0; i < COUNT_OF(tops); i++) {
        char text[256];
        (void)snprintf(text, sizeof text, "%sghi,dhi\n1,1\n", tops[i]);
        ck_assert_msg(read_text(text, NULL, NULL), "top %zu: %s", i, error.message);
        require_value(0, FIELD_LATITUDE, -15.75);
        require_value(0, FIELD_LONGITUDE, -47.5);
    }
}

TEST(a_sites_name_is_a_stations_but_not_a_turbines)
{
    ck_assert(read_text("Site: Hill\nghi,dhi\n1,1\n", NULL, NULL));
    ck_assert(span_is(label_span(&rows.asset[0]), "Hill"));
    ck_assert(read_text("Site: Hill\nws,power\n1,1\n", NULL, NULL));
    ck_assert(!readings_has(&rows, 0, FIELD_ASSET));
}

TEST(a_copied_row_does_not_start_the_second_pass_through_an_hour)
{
    ck_assert(read_text("time,power\n2024-10-27 02:00,1\n2024-10-27 02:00,1\n2024-10-27 02:30,2\n"
                        "2024-10-27 02:00,3\n2024-10-27 02:30,4\n",
                        "timezone", "Europe/Copenhagen"));
    const double halves[] = {0, 0, 1, 2, 3};
    for (size_t row = 0; row < COUNT_OF(halves); row++)
        require_value(row, FIELD_TIME, 1729987200 + 1800 * halves[row]);
}

TEST(shuffled_rows_cannot_tell_the_passes_apart)
{
    char text[2048] = "time,power\n";
    for (int i = 0; i < 24; i++)
        (void)snprintf(text + strlen(text), 64, "2024-10-27 %02d:00,1\n", (2 + 11 * i) % 24);
    ck_assert(read_text(text, "timezone", "Europe/Copenhagen"));
    REQUIRE_CONTAINS(rows.rejection[0], "came twice");
    ck_assert(rows.rejected[0] && !rows.rejected[1]);
}

TEST(an_hour_of_no_date_is_no_time_and_a_station_is_no_turbine)
{
    ck_assert(read_text("Station,Turbine,Hour,power\nFarm,T1,5,1\n", NULL, NULL));
    require_value(0, FIELD_POWER, 1);
    ck_assert(span_is(label_span(&rows.asset[0]), "T1"));
}

TEST(a_unit_or_a_columns_number_may_be_given)
{
    ck_assert(read_text("Power,ws\n1.5,8\n", "unit", "power=MW"));
    require_value(0, FIELD_POWER, 1500);
    ck_assert(read_text("Power (kWh),period\n100,PT10M\n", "unit", "power=kWh"));
    require_value(0, FIELD_POWER, 600);
    ck_assert(read_text("Power,Power\n1,2\n", "column", "power=#2"));
    require_value(0, FIELD_POWER, 2);
    ck_assert(read_text("ws,MW\n1,2\n", "column", "power=MW"));
    require_value(0, FIELD_POWER, 2000);
}

TEST(ten_digits_are_a_date_and_an_hour_only_if_all_are)
{
    ck_assert(read_text("time,ghi\n2024031310,1\n2024031311,1\n", NULL, NULL));
    require_value(0, FIELD_TIME, MARCH_13 - 1200);
    ck_assert(read_text("time,ghi\n2024031310,1\n2024031370,1\n", NULL, NULL));
    require_value(0, FIELD_TIME, 2024031310);
}

TEST(both_decimal_marks_in_common_use_are_a_question)
{
    char text[8192] = "ws;power\n";
    for (int i = 0; i < 400; i++)
        (void)snprintf(text + strlen(text), 16, "%s\n", i < 110 ? "5,5;3,5" : "5.125;3.250");
    ck_assert(!read_text(text, NULL, NULL));
    REQUIRE_CONTAINS(error.message, "both are common");
    ck_assert(read_text("{\"wind_speed\":\"5,5\",\"power\":1.234}", NULL, NULL));
    require_value(0, FIELD_POWER, 1.234);
}
