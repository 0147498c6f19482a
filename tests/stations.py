"""Simulated solar stations, with a sun of their own, and a way to measure a split."""

import csv
import io
import math
import random

from harness import as_csv, solvane, stamp

NEW_YEAR = 1_672_531_200  # 2023


def above_air(time, latitude, longitude):
    """Extraterrestrial irradiance on level ground, by Spencer's series."""
    year = 2 * math.pi * (time - NEW_YEAR - 43200) / 86400 / 365
    waves = [1] + [wave(n * year) for n in (1, 2) for wave in (math.cos, math.sin)]
    declination, ahead, nearness = (
        sum(a * b for a, b in zip(series, waves))
        for series in (
            (0.006918, -0.399912, 0.070257, -0.006758, 0.000907),
            (0.000075, 0.001868, -0.032077, -0.014615, -0.040849),
            (1.00011, 0.034221, 0.00128, 0.000719, 0.000077),
        )
    )
    hour, north = 2 * math.pi * (time / 86400 + longitude / 360 - 0.5) + ahead, math.radians(
        latitude
    )
    height = math.sin(north) * math.sin(declination)
    height += math.cos(north) * math.cos(declination) * math.cos(hour)
    return 1366.1 * nearness * max(height, 0)


def usual_fraction(clearness):
    return 0.1 + 0.9 / (1 + math.exp(11 * (clearness - 0.53)))


def station(days, period=3600, site=(-23, -48), fraction=usual_fraction, seed=1, start=NEW_YEAR):
    """Rows whose sky drifts from hour to hour, and whose three components add up."""
    dice, sky, rows = random.Random(seed), 0.0, []
    memory, parts = 0.85 ** (period / 3600), max(period // 900, 1)
    for number in range(1, days * 86400 // period + 1):
        end = start + number * period
        lights = [above_air(end - period * (part + 0.5) / parts, *site) for part in range(parts)]
        top = sum(lights) / parts
        sky = memory * sky + math.sqrt(1 - memory**2) * dice.gauss(0, 1)
        clearness = 0.1 + 0.68 / (1 + math.exp(-0.5 - 2 * sky))
        share = min(fraction(clearness) * dice.gauss(1, 0.04), 1)
        lit = sum(light > 0 for light in lights) / parts
        rows.append(
            dict(asset="S1", time=stamp(end), latitude=site[0], longitude=site[1])
            | dict(ghi=round(clearness * top, 2), dhi=round(share * clearness * top, 2))
            | dict(dni=round((1 - share) * clearness * 1366 * lit, 2))
        )
    return rows


def without(rows, *fields):
    return [{key: value for key, value in row.items() if key not in fields} for row in rows]


def fit(folder, rows, *flags, **keywords):
    return solvane("fit", "-", "--models", folder, *flags, stdin=as_csv(rows), **keywords)


def read_csv(text):
    """Cells become numbers where they can, and NaN where they are empty."""

    def value(cell):
        try:
            return float(cell or "nan")
        except ValueError:
            return cell

    return [
        {key: value(cell) for key, cell in row.items()} for row in csv.DictReader(io.StringIO(text))
    ]


def score(rows, *flags):
    return read_csv(solvane("score", "-", *flags, stdin=as_csv(rows)).stdout)


def relative_rmse(pairs):
    """Of (measured, verdict) pairs, in percent."""
    squares = sum((verdict["expected"] - row["dhi"]) ** 2 for row, verdict in pairs)
    return 100 * math.sqrt(squares * len(pairs)) / sum(row["dhi"] for row, _ in pairs)


def share_in_band(pairs):
    return sum(v["low"] <= min(row["dhi"], row["ghi"]) <= v["high"] for row, v in pairs) / len(
        pairs
    )
