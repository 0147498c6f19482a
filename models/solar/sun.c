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

/* Seconds. The orbit is read at the nearest multiple, which costs under 0.002°. */
static const double ORBIT_STEP = 600;

struct orbit {
    double time, normal;
    double sin_declination, cos_declination;
    double equation_of_time; /* radians by which the sun is ahead of the mean sun */
};

struct latitude {
    double degrees, sine, cosine;
};

/* cos(zenith) = level + swing * cos(hour_angle) */
struct path {
    double level, swing, hour_angle, cos_hour_angle;
    struct orbit orbit;
};

static struct orbit orbit_at(double time)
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
    double mean_sun = (280.46061837 + 0.98564736629 * days) * RADIANS;
    double distance = 1.00014 - 0.01671 * cosine - 0.00014 * (2 * cosine * cosine - 1);
    return (struct orbit){time, SOLAR_CONSTANT / (distance * distance), sin_declination,
                          sqrt(1 - sin_declination * sin_declination), mean_sun - right_ascension};
}

static struct path path_at(double time, struct site site)
{
    /* Readings come in runs, and the orbit and the latitude are most of the work. */
    static _Thread_local struct orbit orbit = {NAN};
    static _Thread_local struct latitude latitude = {NAN};
    if (latitude.degrees != site.latitude)
        latitude = (struct latitude){site.latitude, sin(site.latitude * RADIANS),
                                     cos(site.latitude * RADIANS)};
    double step = ORBIT_STEP * floor(time / ORBIT_STEP + 0.5);
    if (orbit.time != step)
        orbit = orbit_at(step);
    double turns =
        (time - J2000) / DAY + site.longitude / 360 + orbit.equation_of_time / (2 * M_PI);
    double hour_angle = 2 * M_PI * (turns - floor(turns + 0.5));
    return (struct path){latitude.sine * orbit.sin_declination,
                         latitude.cosine * orbit.cos_declination, hour_angle, cos(hour_angle),
                         orbit};
}

/* Adds the sunlit hour angles within `reach` of the path's, and their integral of cos(zenith). */
static void integrate(const struct path *path, double reach, double *sunlit, double *area)
{
    double middle = path->level + path->swing * path->cos_hour_angle;
    if (fabs(middle) > path->swing * reach) { /* too far from the horizon to cross it */
        *sunlit += middle > 0 ? 2 * reach : 0;
        *area += middle > 0
                     ? 2 * (path->level * reach + path->swing * path->cos_hour_angle * sin(reach))
                     : 0;
        return;
    }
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
    struct path middle = path_at(end - period / 2, site);
    double cosine = middle.level + middle.swing * middle.cos_hour_angle;
    struct sun sun = {
        .daylight = cosine > 0,
        .cos_zenith = clamp(cosine, 0, 1),
        .normal = middle.orbit.normal,
        .sin_declination = middle.orbit.sin_declination,
        .solar_time = 12 + middle.hour_angle * (12 / M_PI),
    };
    if (period >= 1) {
        int pieces = (int)ceil(period / LONGEST_PIECE);
        double length = period / pieces, sunlit = 0, area = 0;
        for (int i = 0; i < pieces; i++) {
            struct path path = pieces == 1 ? middle : path_at(end - (i + 0.5) * length, site);
            integrate(&path, M_PI * length / DAY, &sunlit, &area);
        }
        double turn = 2 * M_PI * period / DAY;
        sun.daylight = area > 0 ? clamp(sunlit / turn, 0, 1) : 0;
        sun.cos_zenith = clamp(area / turn, 0, 1);
    }
    sun.height = sun.daylight > 0 ? clamp(sun.cos_zenith / sun.daylight, 0, 1) : 0;
    sun.zenith = acos(sun.daylight > 0 ? sun.height : clamp(cosine, -1, 0)) / RADIANS;
    return sun;
}

bool sun_sites_differ(struct site first, struct site second)
{
    return fabs(first.latitude - second.latitude) > 0.1 ||
           fabs(first.longitude - second.longitude) > 0.1;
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
