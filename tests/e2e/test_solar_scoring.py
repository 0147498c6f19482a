"""Splitting and judging simulated solar readings, alone and in sequence."""

import math
import random

import pytest
from harness import NDJSON, STOCK, Daemon, as_csv, json_lines, ndjson, solvane
from stations import NEW_YEAR, fit, score, station, without

NOON = {"time": "2024-06-01T12:00:00Z", "latitude": 55.79, "longitude": 12.53}


@pytest.fixture(scope="module")
def rows():
    return without(station(6, 900), "dni")


def lines(*files, stdin=None):
    return solvane("score", *files, "--model", "general", stdin=stdin).stdout.splitlines()[1:]


def test_a_verdict_uses_earlier_rows_and_never_later_ones(rows, daemon):
    whole = lines("-", stdin=as_csv(rows))
    assert lines("-", stdin=as_csv(rows[:350])) == whole[:350]
    alone = daemon.post(as_csv(rows), query="?model=general").body.decode().splitlines()[1:]
    differs = [a != b for row, a, b in zip(rows, alone, whole, strict=True) if row["ghi"] > 50]
    assert sum(differs) > 0.95 * len(differs)
    after_gap = lines("-", stdin=as_csv(rows[:40] + rows[55:]))
    assert after_gap[40] == alone[55] and after_gap[41] != alone[56]


def test_the_order_of_rows_and_files_changes_no_verdict(rows, tmp_path):
    other = [row | {"asset": "S2"} for row in without(station(6, 900, (10, 80), seed=2), "dni")]
    expected = lines("-", stdin=as_csv(rows)) + lines("-", stdin=as_csv(other))
    order = random.Random(1).sample(range(len(expected)), len(expected))
    mixed = [(rows + other)[i] for i in order]
    assert lines("-", stdin=as_csv(mixed)) == [expected[i] for i in order]
    early, late = tmp_path / "early.csv", tmp_path / "late.csv"
    early.write_text(as_csv(rows[:250]))
    late.write_text(as_csv(rows[250:]) + "S1,noon,0,0,1,1\n")
    assert lines(early, late)[:-1] == expected[: len(rows)]
    backwards = lines(late, early)
    assert "rejected" in backwards.pop(len(rows) - 250)
    assert backwards == expected[250 : len(rows)] + expected[:250]


def test_general_is_the_same_south_of_the_equator():
    def fractions(latitude, day):
        rows = station(8, site=(latitude, 0), start=NEW_YEAR + day * 86400)
        return [
            v["diffuse_fraction"] for v in score(rows, "--model", "general") if v["zenith"] < 80
        ]

    # On these dates the sun is as far north as it is south, and keeps the same time.
    north, south = fractions(35, 158), fractions(-35, 351)
    assert len(north) == len(south) and max(abs(a - b) for a, b in zip(north, south)) < 0.02


def test_a_few_odd_hours_are_soon_forgotten(rows):
    spiked = [
        row | {"ghi": 1.7 * row["ghi"]} if 52 <= i < 64 else row for i, row in enumerate(rows)
    ]
    usual, odd = (score(some, "--model", "general")[200:] for some in (rows, spiked))
    assert max(abs(a["expected"] - b["expected"]) for a, b in zip(usual, odd)) < 15


@pytest.mark.parametrize(
    "reading, status, cause, sensor",
    [
        (dict(ghi=850, dhi=170, dni=830), "normal", None, None),
        (dict(ghi=850, dhi=840, dni=0), "anomaly", "tracker_fault", None),
        (dict(ghi=1120, dhi=1120), "anomaly", "tracker_fault", None),
        (dict(ghi=200, dhi=205, dni=0), "normal", None, None),
        (dict(ghi=200, dhi=30), "anomaly", "outlier", None),
        (dict(ghi=850, dhi=170, dni=300), "anomaly", "sensor_fault", "dni"),
        (dict(ghi=850, dhi=380, dni=830), "anomaly", "sensor_fault", "dhi"),
        (dict(ghi=850, dni=1450), "anomaly", "sensor_fault", "dni"),
        (dict(ghi=1400, dhi=1100), "anomaly", "sensor_fault", "dhi"),
        (dict(ghi=400, dhi=600), "anomaly", "sensor_fault", "dhi"),
        (dict(ghi=300, dhi=80, dni=400, period=86400), "normal", None, None),
    ],
    ids=range(11),
)
def test_the_components_show_which_instrument_is_wrong(daemon, reading, status, cause, sensor):
    verdict = daemon.verdict(model="general", **NOON, **reading)
    assert (verdict["status"], verdict.get("cause"), verdict.get("sensor")) == (
        status,
        cause,
        sensor,
    )


@pytest.mark.parametrize(
    "model, period, coefficients, turn",
    [
        ("botucatu-hourly", 3600, (0.9249, 1.117642, -5.34748, 2.28867, 1.22483), 0.85),
        ("botucatu-daily", 86400, (0.981, 0.0894, -0.462, -5.881, 5.585), 0.83),
    ],
)
def test_the_botucatu_polynomials_are_held_where_they_would_turn_up(
    daemon, model, period, coefficients, turn
):
    top = 100 / daemon.verdict(model=model, **NOON, ghi=100)["clearness_index"]
    for clearness in (0.05, 0.3, 0.6, 0.8, 0.95):
        verdict = daemon.verdict(model=model, **NOON, ghi=clearness * top)
        published = sum(c * min(clearness, turn) ** power for power, c in enumerate(coefficients))
        assert verdict["diffuse_fraction"] == pytest.approx(published, abs=1e-4)
        assert verdict["period"] == period and "low" not in verdict


def test_the_beam_is_a_mean_over_the_whole_period(daemon):
    """In June at 40° south the sun is up for 39% of the day, and so is the beam."""
    verdict = daemon.verdict(**NOON | {"latitude": -40}, model="botucatu-daily", ghi=115)
    assert 0.7 < verdict["clearness_index"] < 0.8 and 0.25 < verdict["dni"] / 1366 < 0.39


def test_score_says_when_a_model_meets_the_wrong_period_or_clock(rows):
    def notes(*flags):
        return solvane("score", "-", *flags, stdin=as_csv(rows)).stderr

    assert "see --average" in notes("--model", "botucatu-daily")
    assert "try botucatu-daily" in notes("--model", "erbs", "--average", 86400)
    assert "--longitude -48" in notes(
        "--model", "erbs", "--column", "longitude=", "--longitude", 48
    )
    assert "--stamp end" in notes(
        "--model", "general", "--column", "dhi=", "--period", 3600, "--stamp", "start"
    )
    assert "pass --latitude" in notes("--model", "erbs", "--column", "latitude=")
    assert len(notes("--model", "erbs").splitlines()) == 3  # the columns, rows and verdicts


def test_a_tracker_fault_that_has_shown_is_followed_into_haze(rows):
    tops = [v["zenith"] for v in score(rows, "--model", "erbs")]
    cosines = [max(math.cos(math.radians(zenith)), 0) for zenith in tops]
    hazy = [
        row | {"ghi": round(1400 * cosine * (0.33 + 0.35 * cosine), 1)}
        for row, cosine in zip(rows, cosines)
    ]
    off = [row | {"dhi": row["ghi"] * (1 if i < 380 else 0.5)} for i, row in enumerate(hazy)]
    off[-40]["dhi"] = off[-40]["ghi"] = 0.75 * off[-40]["ghi"]
    causes = [v["cause"] if v["zenith"] < 80 else None for v in score(off, "--model", "erbs")]
    assert set(causes[96:380]) == {"tracker_fault", None} and "tracker_fault" not in causes[380:]
    assert causes[:96].count("tracker_fault") < causes[96:192].count("tracker_fault")


def test_a_days_mean_does_not_hide_dead_hours(rows):
    dead = [row | {"ghi": 0, "dhi": 0} if 148 <= i < 164 else row for i, row in enumerate(rows)]
    flags = ["--model", "botucatu-daily", "--average", 86400]
    assert [v["status"] for v in score(dead, *flags)][1:4] == ["normal", "unjudged", "normal"]
    assert "fault: 16;" in solvane("score", "-", *flags, stdin=as_csv(dead)).stderr


def any_reading(dice, model):
    edge_times = (1709208000, 1718971200, 1734782400, -2208900000, 7258000000)
    return {
        "model": model,
        "time": dice.choice((dice.choice(edge_times), dice.uniform(-2e9, 7e9)))
        + dice.uniform(0, 86400),
        "period": dice.choice((0, 0.5, 1, 60, 900, 3600, 86400, dice.uniform(0, 86400))),
        "latitude": dice.choice((dice.uniform(-90, 90), dice.choice((-90, -66.56, 0, 66.56, 90)))),
        "longitude": dice.choice((dice.uniform(-180, 180), dice.choice((-180, 0, 180)))),
        "ghi": dice.choice((dice.uniform(-10, 30), dice.uniform(0, 1600), 0, 1e-9)),
    }


def check_limits(reading, verdict):
    if verdict.get("sensor") == "ghi":
        assert "expected" not in verdict
        return False
    ghi, expected, dni = max(reading["ghi"], 0), verdict["expected"], verdict["dni"]
    assert 0 <= verdict.get("low", 0) <= expected <= verdict.get("high", ghi) <= ghi
    assert 0 <= dni <= 1415
    if "clearness_index" in verdict:
        assert 0 <= verdict["diffuse_fraction"] <= 1
        beam = dni * math.cos(math.radians(verdict["zenith"]))
        assert expected + beam == pytest.approx(ghi, abs=0.02)
    else:
        assert expected == dni == verdict.get("high", 0) == 0 and verdict["zenith"] >= 90
    return True


def test_every_model_keeps_the_limits_at_any_place_date_and_period(tmp_path):
    own = ["auto", "polynomial", "mlp", "rbf", "grnn", "anfis", "svr"]
    history = station(14)
    for family in own:
        flags = ["--input-set", 5] * (family not in own[:2])
        fit(tmp_path, history, "--asset", family, "--family", family, *flags)
    dice = random.Random(4)
    readings = [any_reading(dice, model) for model in own + STOCK for _ in range(1200)]
    with Daemon("--models", tmp_path) as daemon:
        verdicts = json_lines(daemon.post(ndjson(readings), NDJSON).body)
    split = [check_limits(*pair) for pair in zip(readings, verdicts, strict=True)]
    assert sum(split) > len(split) / 2

    runs = []
    for number in range(150):
        first = any_reading(dice, dice.choice(("auto", "general"))) | {"asset": number}
        first["time"] = round(min(first["time"], 7e9) if first["time"] > 1e8 else 1e9)
        for step in range(40):
            ghi = dice.choice((dice.uniform(-5, 100), dice.uniform(0, 1200)))
            runs.append(
                first | {"time": first["time"] + step * max(round(first["period"]), 1), "ghi": ghi}
            )
    result = solvane("score", "-", "--models", tmp_path, "--json", stdin=as_csv(runs))
    split = [check_limits(*pair) for pair in zip(runs, json_lines(result.stdout), strict=True)]
    assert sum(split) > len(split) / 2
