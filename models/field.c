#include "models/field.h"

#include "base/word.h"

/* Irradiance goes a little negative at night, as a thermopile cools, and past the solar constant
 * at a cloud's edge. Power is checked against its own turbine as well. */
const struct field_row fields[FIELD_COUNT] = {
    /* The years 1900 to 2199. */
    [FIELD_TIME] = {SPAN("time"), "", -2208988800, 7258118399, 0,
                    "timestamp|datetime|dateandtime|timeutc|horautc|datahora"},
    [FIELD_WIND_SPEED] = {SPAN("wind_speed"), "m/s", 0, 115, KIND_WIND,
                          "ws|wsavg|wspd|windspeedavg|wmethorwdspd|velocidadedovento"},
    [FIELD_POWER] = {SPAN("power"), "kW", -1e8, 1e8, KIND_WIND,
                     "activepower|lvactivepower|outputpower|poweroutput|pavg|wturw|potencia"},
    [FIELD_WIND_DIRECTION] = {SPAN("wind_direction"), "°", -360, 360, KIND_WIND,
                              "wd|wdir|waavg|winddiravg|wmethorwddir|direcaodovento"},
    [FIELD_AIR_TEMPERATURE] = {SPAN("air_temperature"), "°C", -90, 70, ANY_KIND,
                               "temperature|ambienttemperature|nacelleambienttemperature|drybulb|"
                               "otavg|wmetenvtmp|temperatura"},
    [FIELD_AIR_PRESSURE] = {SPAN("air_pressure"), "hPa", 300, 1150, ANY_KIND, "pressure"},
    [FIELD_RELATIVE_HUMIDITY] = {SPAN("relative_humidity"), "%", 0, 110, ANY_KIND,
                                 "humidity|rh|rhum"},
    [FIELD_AIR_DENSITY] = {SPAN("air_density"), "kg/m³", 0.4, 2, KIND_WIND, "density"},
    [FIELD_TURBULENCE_INTENSITY] = {SPAN("turbulence_intensity"), "fraction", 0, 10, KIND_WIND,
                                    "turbulence|ti"},
    [FIELD_WIND_SHEAR] = {SPAN("wind_shear"), "exponent", -10, 10, KIND_WIND, "shear"},
    [FIELD_PITCH_ANGLE] = {SPAN("pitch_angle"), "°", -360, 360, KIND_WIND, "pitch|baavg"},
    [FIELD_ROTOR_SPEED] = {SPAN("rotor_speed"), "rpm", -10, 5000, KIND_WIND, "rotorrpm"},
    [FIELD_POWER_SETPOINT] = {SPAN("power_setpoint"), "kW", -1e8, 1e8, KIND_WIND, "setpoint"},
    [FIELD_GHI] = {SPAN("ghi"), "W/m²", -50, 2500, KIND_SOLAR, "globalhorizontalirradiance"},
    [FIELD_DHI] = {SPAN("dhi"), "W/m²", -50, 2500, KIND_SOLAR, "diffusehorizontalirradiance"},
    [FIELD_DNI] = {SPAN("dni"), "W/m²", -50, 1500, KIND_SOLAR, "directnormalirradiance"},
    [FIELD_LONGWAVE] = {SPAN("longwave"), "W/m²", 40, 700, KIND_SOLAR, "lwd"},
    [FIELD_CLOUDINESS] = {SPAN("cloudiness"), "fraction", 0, 1, KIND_SOLAR, ""},
    [FIELD_LATITUDE] = {SPAN("latitude"), "°", -90, 90, 0, "lat"},
    [FIELD_LONGITUDE] = {SPAN("longitude"), "°", -180, 180, 0, "lon"},
    [FIELD_PERIOD] = {SPAN("period"), "s", 0, 86400, 0, ""},
    [FIELD_ASSET] = {SPAN("asset"), "", 0, 0, 0,
                     "assetid|turbine|turbineid|turbinename|windturbinename|station|stationid"},
    [FIELD_MODEL] = {SPAN("model"), "", 0, 0, 0, ""},
};

enum field field_find(struct span name)
{
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (fields[field].name.length == name.length &&
            words_equal(fields[field].name.data, name.data, name.length))
            return field;
    return FIELD_NONE;
}
