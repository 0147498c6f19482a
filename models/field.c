#include "models/field.h"

#include "base/word.h"

/* Irradiance goes a little negative at night, as a thermopile cools, and past the solar constant
 * at a cloud's edge. Power is checked against its own turbine as well. */
const struct field_row fields[FIELD_COUNT] = {
    /* The years 1900 to 2199. */
    [FIELD_TIME] = {SPAN("time"), "", -2208988800, 7258118399, 0,
                    "timestamp|datetime|dateandtime|datetimestamp|pctimestamp|utctime|localtime|"
                    "unixtime|unixtimestamp|ts|epoch|datahora|dataehora|horamedicao"},
    [FIELD_WIND_SPEED] =
        {SPAN("wind_speed"), "m/s", 0, 115, KIND_WIND,
         "ws|wsavg|wspd|windspd|wspeed|windvelocity|nacellewindspeed|hubwindspeed|"
         "hubheightwindspeed|wmethorwdspd|velocidadevento|ventovelocidade|velvento"},
    [FIELD_POWER] = {SPAN("power"), "kW", -1e8, 1e8, KIND_WIND,
                     "activepower|lvactivepower|outputpower|poweroutput|realpower|pwr|pavg|wturw|"
                     "potencia|potenciaativa|potenciaactiva|potativa"},
    [FIELD_WIND_DIRECTION] = {SPAN("wind_direction"), "°", -360, 360, KIND_WIND,
                              "wd|wdir|winddir|waavg|winddiravg|wmethorwddir|direcaovento|"
                              "direccaovento|ventodirecao|dirvento"},
    [FIELD_AIR_TEMPERATURE] = {SPAN("air_temperature"), "°C", -90, 70, ANY_KIND,
                               "temperature|temp|airtemp|tempair|tair|tamb|ambienttemperature|"
                               "ambienttemp|outdoortemperature|outsidetemperature|drybulb|"
                               "nacelleambienttemperature|otavg|wmetenvtmp|temperatura|"
                               "tempar|temperaturaar|temperaturaambiente|temperaturaarbulboseco"},
    [FIELD_AIR_PRESSURE] = {SPAN("air_pressure"), "hPa", 300, 1150, ANY_KIND,
                            "pressure|stationpressure|ambientpressure|atmosphericpressure|"
                            "barometricpressure|wmetenvpres|pressao|pressaoar|pressaoatmosferica|"
                            "pressaoatmosfericanivelestacao"},
    [FIELD_RELATIVE_HUMIDITY] = {SPAN("relative_humidity"), "%", 0, 110, ANY_KIND,
                                 "humidity|rh|rhum|relhumidity|wmetenvhum|umidade|humidade|"
                                 "umidaderelativa|umidaderelativaar|humidaderelativa"},
    [FIELD_AIR_DENSITY] = {SPAN("air_density"), "kg/m³", 0.4, 2, KIND_WIND,
                           "density|rho|densidade|densidadear|massaespecificaar"},
    [FIELD_TURBULENCE_INTENSITY] = {SPAN("turbulence_intensity"), "fraction", 0, 10, KIND_WIND,
                                    "turbulence|ti|turbulencia|intensidadeturbulencia"},
    [FIELD_WIND_SHEAR] = {SPAN("wind_shear"), "exponent", -10, 10, KIND_WIND,
                          "shear|shearexponent|cisalhamento|cisalhamentovento"},
    [FIELD_PITCH_ANGLE] = {SPAN("pitch_angle"), "°", -360, 360, KIND_WIND,
                           "pitch|bladepitch|bladeangle|bladepitchangle|baavg|wrotblpthangval|"
                           "angulopasso|angulopitch"},
    [FIELD_ROTOR_SPEED] = {SPAN("rotor_speed"), "rpm", -10, 5000, KIND_WIND,
                           "rotorrpm|wrotrotspd|velocidaderotor|rotacaorotor"},
    [FIELD_POWER_SETPOINT] = {SPAN("power_setpoint"), "kW", -1e8, 1e8, KIND_WIND,
                              "setpoint|activepowersetpoint|setpointpotencia"},
    [FIELD_GHI] =
        {SPAN("ghi"), "W/m²", -50, 2500, KIND_SOLAR,
         "global|globalhoriz|globalhorizontal|globalhorizontalirradiance|globalirradiance|"
         "globalradiation|globalhorizontalradiation|radiacaoglobal|radiacaosolarglobal|"
         "irradianciaglobal|irradiacaoglobal|irradianciaglobalhorizontal"},
    [FIELD_DHI] = {SPAN("dhi"), "W/m²", -50, 2500, KIND_SOLAR,
                   "diffuse|diffusehoriz|diffusehorizontal|diffusehorizontalirradiance|"
                   "diffuseirradiance|diffuseradiation|diffusehorizontalradiation|difusa|"
                   "radiacaodifusa|radiacaosolardifusa|irradianciadifusa|irradiacaodifusa|"
                   "irradianciadifusahorizontal"},
    [FIELD_DNI] = {SPAN("dni"), "W/m²", -50, 1500, KIND_SOLAR,
                   "directnormal|directnormalirradiance|directnormalradiation|diretanormal|"
                   "radiacaodiretanormal|irradianciadiretanormal"},
    [FIELD_LONGWAVE] = {SPAN("longwave"), "W/m²", 40, 700, KIND_SOLAR,
                        "lwd|downwellinglongwave|ondalonga|radiacaoondalonga"},
    [FIELD_CLOUDINESS] = {SPAN("cloudiness"), "fraction", 0, 1, KIND_SOLAR, "nebulosidade"},
    [FIELD_LATITUDE] = {SPAN("latitude"), "°", -90, 90, 0, "lat"},
    [FIELD_LONGITUDE] = {SPAN("longitude"), "°", -180, 180, 0, "lon|lng"},
    [FIELD_PERIOD] = {SPAN("period"), "s", 0, 86400, 0, "periodo"},
    [FIELD_ASSET] = {SPAN("asset"), "", 0, 0, 0,
                     "assetid|turbine|turbineid|turbinename|windturbinename|station|stationid|"
                     "assetname|turbineno|turbinenumber|windturbine|wtg|wtgid|wec|stationname|"
                     "aerogerador|turbina|estacao"},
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
