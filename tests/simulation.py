"""Simulated turbines whose weather lasts, as real weather does, and faults to plant in any rows."""

import csv
import io
import math
import random

from harness import as_csv, simulated_power, solvane, stamp

START = 1_700_000_400


def turbine(days, seed=1, felt=lambda row: 1, weather=False, drift=0, curve=simulated_power):
    """Ten-minute rows of 2 MW. `felt` multiplies the wind, as does an error of size `drift`."""
    dice, state = random.Random(seed), [1.0, 1.0, 0.0, 0.0]
    rows = []
    for number in range(days * 144):
        state = [0.97 * value + math.sqrt(1 - 0.97**2) * dice.gauss(0, 1) for value in state]
        east, north, warmth, error = state
        row = {
            "asset": "T1",
            "time": stamp(START + 600 * number),
            "wind_speed": round(6.5 * math.hypot(east, north), 2),
            "wind_direction": round(math.degrees(math.atan2(east, north)) % 360, 1),
        }
        if weather:
            row.update(air_temperature=round(10 + 10 * warmth, 1), air_pressure=950)
        speed = row["wind_speed"] * felt(row) * (1 + drift * error) + dice.gauss(0, 0.1)
        rows.append(row | {"power": round(curve(speed) + dice.gauss(-2, 2), 1)})
    return rows


def by_density(row):
    return (100 * row["air_pressure"] / 287.05 / (273.15 + row["air_temperature"]) / 1.225) ** (
        1 / 3
    )


def plant_faults(rows, rated, seed=1):
    """Spoils a fifth of a copy of the rows. Returns it, and each row's fault or None."""
    dice, rows, faults = random.Random(seed), [dict(row) for row in rows], [None] * len(rows)
    for fault in ("cap", "stop", "stuck_wind", "stuck_power", "scatter"):
        planted = 0
        while planted < len(rows) / 25:
            length = 1 if fault == "scatter" else dice.randrange(12, 72)
            first, level = dice.randrange(len(rows) - length), rated * dice.uniform(0.2, 0.8)
            spell, held = rows[first : first + length], dict(rows[first])
            bites = sum(row["power"] > level for row in spell) > length / 2
            if any(faults[first : first + length]) or (fault == "cap" and not bites):
                continue
            if fault == "stuck_wind" and held["wind_speed"] < 3:
                continue
            for row in spell:
                row.update(
                    {
                        "cap": dict(power=min(row["power"], level + dice.gauss(0, rated / 500))),
                        "stop": dict(power=0),
                        "stuck_wind": dict(wind_speed=held["wind_speed"]),
                        "stuck_power": dict(power=held["power"]),
                        "scatter": dict(power=dice.uniform(0, rated)),
                    }[fault]
                )
            faults[first : first + length] = [fault] * length
            planted += length
    return rows, faults


def train(folder, rows, *flags, **keywords):
    flags = ["--asset", "T1", "--models", folder, *flags]
    return solvane("fit", "-", *flags, stdin=as_csv(rows), **keywords)


def verdicts(folder, rows):
    """By T1's newest model, with the figures as numbers."""
    text = solvane("score", "-", "--asset", "T1", "--models", folder, stdin=as_csv(rows)).stdout
    return [
        row | {key: float(row[key] or "nan") for key in ("expected", "low", "high")}
        for row in csv.DictReader(io.StringIO(text))
    ]


def curve_of(folder, speeds, **others):
    rows = [dict(wind_speed=speed, **others) for speed in speeds]
    return [verdict["expected"] for verdict in verdicts(folder, rows)]


def rmse(rows, judged):
    misses = [row["power"] - verdict["expected"] for row, verdict in zip(rows, judged, strict=True)]
    known = [miss for miss in misses if not math.isnan(miss)]
    assert len(known) > 0.99 * len(rows)
    return math.sqrt(sum(miss**2 for miss in known) / len(known))
