/* The tables. Times are Unix milliseconds, and days are local dates counted from 1970. */
#include "daemon/store/sql.h"

enum {
    APPLICATION_ID = 0x536f6c76 /* "Solv" */
};

/* Step N makes version N + 1. A released step never changes: add another. */
static const char *const steps[] = {
    "CREATE TABLE facts (name TEXT PRIMARY KEY, value) WITHOUT ROWID;"

    "CREATE TABLE assets (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, first INTEGER,"
    " shelved_until INTEGER, silent_since INTEGER, is_retired INTEGER, totals BLOB, watch BLOB);"

    "CREATE TABLE days (asset INTEGER, day INTEGER, readings REAL, seconds REAL,"
    " judged_seconds REAL, stopped_seconds REAL, made_kwh REAL, expected_kwh REAL, stop_kwh REAL,"
    " curtailment_kwh REAL, icing_kwh REAL, underperformance_kwh REAL, outlier_kwh REAL,"
    " PRIMARY KEY (asset, day)) WITHOUT ROWID;"

    "CREATE TABLE readings (asset INTEGER, time INTEGER,"
    " seconds REAL, made_kwh REAL, shortfall_kwh REAL, booked_cause TEXT,"
    " wind_speed REAL, power REAL, wind_direction REAL, air_temperature REAL, air_pressure REAL,"
    " relative_humidity REAL, air_density REAL, turbulence_intensity REAL, wind_shear REAL,"
    " pitch_angle REAL, rotor_speed REAL, power_setpoint REAL, ghi REAL, dhi REAL, dni REAL,"
    " longwave REAL, cloudiness REAL, latitude REAL, longitude REAL, period REAL,"
    " expected REAL, low REAL, high REAL, score REAL, lost_kwh REAL, clearness_index REAL,"
    " diffuse_fraction REAL, estimated_dni REAL, zenith REAL, solar_period REAL, ceiling REAL,"
    " status TEXT, cause TEXT, sensor TEXT, arrival TEXT, event TEXT, model TEXT, version INTEGER,"
    " PRIMARY KEY (asset, time)) WITHOUT ROWID;"

    "CREATE TABLE alarms (id TEXT NOT NULL UNIQUE, asset TEXT, cause TEXT, sensor TEXT,"
    " start INTEGER, last INTEGER, raised INTEGER, is_open INTEGER, readings INTEGER,"
    " lost_kwh REAL, receivers_think_open INTEGER, acknowledged INTEGER, note TEXT);"
    "CREATE INDEX alarms_by_raising ON alarms (raised, asset, id);"
    "CREATE INDEX alarms_by_asset ON alarms (asset, raised, id);"
    "CREATE INDEX open_alarms ON alarms (raised, asset, id) WHERE is_open;"
    "CREATE INDEX alarms_by_reach ON alarms (max(last - raised, raised - start)) WHERE NOT is_open;"

    /* `until` is the end, or else the start of the asset's next entry. */
    "CREATE TABLE entries (asset TEXT, start INTEGER, code TEXT, until INTEGER, has_end INTEGER,"
    " is_abnormal INTEGER, name TEXT, class TEXT, level TEXT,"
    " PRIMARY KEY (asset, start, code)) WITHOUT ROWID;"
    "CREATE INDEX long_entries ON entries (asset, until) WHERE until - start > 86400000;"

    /* The key is the lane, times 2 to the 56th, plus the count of its events so far. */
    "CREATE TABLE stream (key INTEGER PRIMARY KEY, count INTEGER, last_id INTEGER, lines BLOB);"

    "CREATE TABLE notices (number INTEGER PRIMARY KEY, alarm TEXT, is_end INTEGER, made INTEGER);"
    "CREATE TABLE messages (number INTEGER PRIMARY KEY AUTOINCREMENT, receiver TEXT,"
    " made INTEGER, body BLOB);",

    "ALTER TABLE alarms ADD acknowledged_by TEXT;"

    "CREATE TABLE changes (number INTEGER PRIMARY KEY, time INTEGER, who TEXT, address TEXT,"
    " action TEXT, subject TEXT, detail TEXT);",
};

static bool check_owner(struct store *store, int64_t version, struct error *error)
{
    bool is_empty = !version && !sql_number(store, "SELECT count(*) FROM sqlite_schema");
    bool is_ours = version > 0 && sql_number(store, "PRAGMA application_id") == APPLICATION_ID;
    if (version > (int64_t)COUNT_OF(steps))
        return error_fail(error, ERROR_STORAGE,
                          "its schema is version %lld, from a newer Solvane; this one knows %zu",
                          (long long)version, COUNT_OF(steps));
    return is_empty || is_ours || store->has_failed ||
           error_fail(error, ERROR_STORAGE, "it is not a Solvane database");
}

bool schema_migrate(struct store *store, struct error *error)
{
    int64_t version = sql_number(store, "PRAGMA user_version");
    if (!check_owner(store, version, error))
        return false;
    if (version == (int64_t)COUNT_OF(steps) && !store->has_failed)
        return true;
    store_begin(store);
    for (size_t step = (size_t)version; step < COUNT_OF(steps); step++)
        sql_script(store, steps[step]);
    char marks[96];
    text_format(marks, sizeof marks, "PRAGMA user_version = %zu; PRAGMA application_id = %d",
                COUNT_OF(steps), APPLICATION_ID);
    sql_script(store, marks);
    return store_end(store, error);
}
