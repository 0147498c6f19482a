/* Solar coordinates by the short series of Meeus, Astronomical Algorithms, ch. 12 and 25. */
#include "models/solar/sun.h"

#include <math.h>

#include "models/numeric/statistics.h"

static const double RADIANS = M_PI / 180;
static const double SOLAR_CONSTANT = 1366.1; /* W/m², ASTM E490 */
static const double J2000 = 946728000;       /* 2000-01-01 12:00, in Unix seconds */
static const double DAY = 86400;

/* Seconds. The declination moves under 0.05° in this time, and a piece's two halves cancel. */
static const double LONGEST_PIECE = 3 * 3600;

/* cos(zenith) = level + swing * cos(hour_angle) */
struct path {
    double level, swing, hour_angle, normal, sin_declination;
};

static struct path path_at(double time, double latitude, double longitude)
{
    double days = (time - J2000) / DAY, centuries = days / 36525;
    double anomaly = (357.52911 + 35999.05029 * centuries) * RADIANS;
    double sine = sin(anomaly), cosine = cos(anomaly);
    double centre = (1.914602 - 0.004817 * centuries) * sine + 0.019993 * 2 * sine * cosine +
                    0.000289 * sine * (3 - 4 * sine * sine);
    const double aberration = 0.00569;
    double ecliptic = (280.46646 + 36000.76983 * centuries + centre - aberration) * RADIANS;
    double obliquity = (23.439291 - 0.0130042 * centuries) * RADIANS;

    double sin_declination = sin(obliquity) * sin(ecliptic);
    double right_ascension = atan2(cos(obliquity) * sin(ecliptic), cos(ecliptic));
    double sidereal = (280.46061837 + 360.98564736629 * days + longitude) * RADIANS;
    double angle = sidereal - right_ascension;
    double distance = 1.00014 - 0.01671 * cosine - 0.00014 * (2 * cosine * cosine - 1);
    return (struct path){
        .level = sin(latitude * RADIANS) * sin_declination,
        .swing = cos(latitude * RADIANS) * sqrt(1 - sin_declination * sin_declination),
        .hour_angle = angle - 2 * M_PI * round(angle / (2 * M_PI)),
        .normal = SOLAR_CONSTANT / (distance * distance),
        .sin_declination = sin_declination,
    };
}

/* Adds the sunlit hour angles within `reach` of the path's, and their integral of cos(zenith). */
static void integrate(const struct path *path, double reach, double *sunlit, double *area)
{
    double sunset = acos(clamp(-path->level / path->swing, -1, 1));
    /* Under a midnight sun, a piece may run into the day before or after. */
    for (int day = -1; day <= 1; day++) {
        double from = fmax(path->hour_angle - reach, 2 * M_PI * day - sunset);
        double to = fmin(path->hour_angle + reach, 2 * M_PI * day + sunset);
        if (to <= from)
            continue;
        *sunlit += to - from;
        *area += path->level * (to - from) + path->swing * (sin(to) - sin(from));
    }
}

struct sun sun_over_period(double end, double period, struct site site)
{
    double latitude = site.latitude, longitude = site.longitude;
    struct path middle = path_at(end - period / 2, latitude, longitude);
    double cosine = middle.level + middle.swing * cos(middle.hour_angle);
    struct sun sun = {
        .daylight = cosine > 0,
        .cos_zenith = fmax(cosine, 0),
        .normal = middle.normal,
        .sin_declination = middle.sin_declination,
        .solar_time = 12 + middle.hour_angle * (12 / M_PI),
    };
    if (period >= 1) {
        int pieces = (int)ceil(period / LONGEST_PIECE);
        double length = period / pieces, sunlit = 0, area = 0;
        for (int i = 0; i < pieces; i++) {
            struct path path =
                pieces == 1 ? middle : path_at(end - (i + 0.5) * length, latitude, longitude);
            integrate(&path, M_PI * length / DAY, &sunlit, &area);
        }
        double turn = 2 * M_PI * period / DAY;
        sun.daylight = area > 0 ? fmin(sunlit / turn, 1) : 0;
        sun.cos_zenith = fmax(area / turn, 0);
    }
    sun.height = sun.daylight > 0 ? fmin(sun.cos_zenith / sun.daylight, 1) : 0;
    sun.zenith = acos(clamp(sun.daylight > 0 ? sun.height : fmin(cosine, 0), -1, 1)) / RADIANS;
    return sun;
}

double sun_solar_midnight(double longitude)
{
    return -60 * round(longitude * (DAY / 60 / 360));
}

double sun_solar_day(double time, double longitude)
{
    return floor((time - sun_solar_midnight(longitude)) / DAY);
}

double sun_day_of_year(double time)
{
    const double year = 365.2425;
    double days = time / DAY;
    return 1 + days - year * floor(days / year);
}
