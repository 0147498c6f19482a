"""The solar targets, on public measurements. Run with -s to see the figures."""

import math
import random
import subprocess
from collections import namedtuple

import pytest
from harness import BUILD, ROOT, clean_environment, solvane
from stations import read_csv, relative_rmse, score, share_in_band, without

pytestmark = pytest.mark.figures

LYNGBY = ["--latitude", 55.79064, "--longitude", 12.52505]
TARGETS = {"lyngby": 24.3, "golden": 28.0}

Split = namedtuple("Split", "name models rows")


def rows_of(path, *flags):
    """With Solvane's own field names, and none of its labels."""
    rows = without(read_csv(solvane("clean", path, "--asset", "S", *flags).stdout), "line", "label")
    return [row for row in rows if not math.isnan(row["ghi"])]


@pytest.fixture(scope="module", params=TARGETS)
def split(request, data, tmp_path_factory):
    """The default model of the earlier years, and the rows of the later ones."""
    folder, solar = tmp_path_factory.mktemp(request.param), data / "solar"
    flags = ["--asset", "S", "--models", folder]
    if request.param == "lyngby":
        path = solar / "lyngby-2015-2018-hourly.csv"
        header, *lines = path.read_text().splitlines(keepends=True)
        earlier = header + "".join(line for line in lines if line < "2017")
        result = solvane("fit", "-", *flags, *LYNGBY, stdin=earlier)
        rows = [row for row in rows_of(path, *LYNGBY) if row["time"] >= "2017"]
    else:
        result = solvane("fit", solar / "golden-2019-2020-15min.csv", *flags, "--average", 3600)
        rows = [
            row
            for row in rows_of(solar / "golden-2021-hourly.csv")
            if row["time"] < "2021-09-07T07"
        ]
    assert "warning" not in result.stderr
    return Split(request.param, folder, rows)


def is_sound(row, verdict):
    total = row["dhi"] + row["dni"] * math.cos(math.radians(verdict["zenith"]))
    closes = abs(total - row["ghi"]) <= 0.08 * row["ghi"] + 10
    return row["ghi"] >= 50 and 0 < row["dhi"] <= 1.05 * row["ghi"] and closes


def estimate(split, *flags):
    verdicts = score(without(split.rows, "dhi", "dni"), *flags)
    return [pair for pair in zip(split.rows, verdicts, strict=True) if is_sound(*pair)]


def test_auto_meets_its_target_on_later_years(split):
    pairs = estimate(split, "--models", split.models)
    error, held = relative_rmse(pairs), share_in_band(pairs)
    print(f"\n{split.name}, {len(pairs)} hours: auto {error:.1f}%, and its band holds {held:.1%}")
    assert error <= TARGETS[split.name] and 0.92 <= held <= 0.98


def train_general(folder, data, *stations):
    script = ROOT / "scripts/train-general"
    env = clean_environment({"SOLVANE_BUILD": str(BUILD), "SOLVANE_TEST_DATA": str(data)})
    (folder / "own").mkdir()
    with (folder / "own/1.json").open("w") as file:
        subprocess.run(
            [script, *stations], stdout=file, stderr=subprocess.DEVNULL, check=True, env=env
        )
    return ["--models", folder, "--model", "own"]


def test_general_beats_erbs_even_where_it_was_not_trained(split, data, tmp_path):
    other = train_general(tmp_path, data, next(name for name in TARGETS if name != split.name))
    erbs, general, left_out = (
        relative_rmse(estimate(split, *flags))
        for flags in (["--model", "erbs"], ["--model", "general"], other)
    )
    print(f"\n{split.name}: Erbs {erbs:.1f}%, general {general:.1f}%, left out {left_out:.1f}%")
    assert general <= 0.95 * erbs and left_out < erbs


def test_the_documented_command_makes_the_general_that_ships(split, data, tmp_path):
    pairs = zip(
        estimate(split, *train_general(tmp_path, data)), estimate(split, "--model", "general")
    )
    assert max(abs(a["expected"] - b["expected"]) for (_, a), (_, b) in pairs) < 0.5


def test_a_tracker_off_the_sun_is_flagged_and_ordinary_hours_are_not(split):
    ordinary = score(split.rows, "--models", split.models)
    judged = [verdict["status"] for verdict in ordinary if verdict["zenith"] < 80]
    flagged = judged.count("anomaly") / len(judged)
    dice = random.Random(1)
    broken = [row | {"dhi": row["ghi"] * dice.uniform(0.93, 1.02), "dni": 0} for row in split.rows]
    clear = [
        verdict["cause"]
        for row, verdict in zip(split.rows, score(broken, "--models", split.models))
        if verdict["zenith"] < 80 and row["dni"] > 400
    ]
    caught = clear.count("tracker_fault") / len(clear)
    print(f"\n{split.name}: {caught:.1%} of {len(clear)} clear hours of tracker fault are flagged,")
    print(f"and {flagged:.2%} of {len(judged)} ordinary hours")
    assert caught >= 0.9 and flagged <= 0.02


def test_a_dead_sensor_is_a_sensor_fault(data):
    verdicts = read_csv(
        solvane("score", data / "solar/golden-2021-hourly.csv", "--model", "general").stdout
    )
    assert {v["sensor"] for v in verdicts if v["time"] > "2021-09-09" and v["zenith"] < 80} == {
        "ghi"
    }


@pytest.mark.parametrize(
    "flags, status, words",
    [
        (["--longitude", 105.179], 1, "(--longitude -105.179)"),
        (["--timezone", "UTC"], 1, "time zone is 7 h west"),
        (["--timezone", "-06:00"], 0, "time zone is 1 h west"),
    ],
)
def test_a_real_station_shows_a_wrong_clock(data, tmp_path, flags, status, words):
    path = data / "solar/golden-2019-2020-15min.csv"
    assert (
        words
        in solvane(
            "fit", path, "--models", tmp_path, "--family", "bins", *flags, status=status
        ).stderr
    )
