"""`compare`, `weibull` and `change`, on simulated turbines."""

import json
import math

import pytest
from harness import as_csv, json_lines, solvane, stamp
from releases import FAMILIES, UNTRAINED
from simulation import START, by_density, train, turbine


def run(command, rows, *flags):
    return json_lines(solvane(command, "-", "--json", *flags, stdin=as_csv(rows)).stdout)


@pytest.fixture(scope="module")
def rows():
    return turbine(days=20, felt=by_density, weather=True)


def test_compare_ranks_every_family_by_the_figures_that_fit_gives(rows, tmp_path):
    lines = run("compare", rows, "--set", "polynomial.degree=1")
    by_family = {line["family"]: line for line in lines}
    assert set(by_family) == {"auto", *FAMILIES} - {"table", *UNTRAINED}
    assert [lines[0]["family"], lines[-1]["family"]] == ["auto", "polynomial"]
    assert lines == sorted(lines, key=lambda line: line["holdout_rmse"])
    assert by_family["prisma"]["ks_statistic"] == 0 and by_family["polynomial"]["ks_p"] < 1e-6
    fitted = json.loads(train(tmp_path, rows, "--family", "tsk", "--json").stdout)
    assert all(fitted[key] == by_family["tsk"][key] for key in ("sse", "r2", "bic", "holdout_rmse"))
    table = solvane("compare", "-", "--family", "bins,auto", stdin=as_csv(rows)).stdout
    assert [line.split()[0] for line in table.splitlines()[2:]] == ["auto", "bins"]


def test_compare_goes_on_without_a_family_that_fails(rows):
    flags = ["--family", "mlp,bins", "--set", "mlp.hidden=40,30", "--json"]
    result = solvane("compare", "-", *flags, stdin=as_csv(rows))
    assert [line["family"] for line in json_lines(result.stdout)] == ["bins"]
    assert "mlp is left out" in result.stderr


def test_annual_energy_is_the_curve_weighed_by_the_wind(rows, tmp_path):
    table = "wind_speed,power\n4,0\n4.01,1000\n20,1000\n21,0\n"
    solvane("fit", "-", "--family", "table", "--asset", "T1", "--models", tmp_path, stdin=table)
    calm = [row | dict(wind_speed=0, time=stamp(START - 600 - n)) for n, row in enumerate(rows)]
    lines = run("weibull", rows + calm, "--models", tmp_path)
    lines += run("weibull", rows + calm, "--models", tmp_path, "--method", "rayleigh")
    assert len(lines) == 8 and lines[-1]["k"] == 2
    for line in lines:
        above = [math.exp(-((speed / line["c"]) ** line["k"])) for speed in (4, 20)]
        assert line["capacity_factor"] == pytest.approx((above[0] - above[1]) / 2, rel=2e-3)
        assert line["annual_energy_mwh"] == pytest.approx(8760 * line["capacity_factor"])


def gain_after(rows, first, gain):
    return rows[:first] + [row | dict(power=row["power"] * gain) for row in rows[first:]]


def test_change_finds_a_gain_through_a_change_of_air_and_of_wind():
    rows = turbine(60, weather=True)
    for row in rows[4320:]:
        row.update(
            air_temperature=row["air_temperature"] + 20, wind_direction=row["wind_direction"] / 2
        )
    for row in rows:
        waked = 0.9 if row["wind_direction"] < 90 else 1
        row["wind_speed"] = round(row["wind_speed"] / by_density(row) / waked, 2)
    (change,) = run("change", gain_after(rows, 4320, 1.03), "--at", rows[4319]["time"])
    assert change["change_percent"] == pytest.approx(3, abs=0.5)
    assert 1.5 < change["low"] < 3 < change["high"] < 4.5


def test_a_frozen_thermometer_is_not_a_change():
    rows = turbine(40, felt=by_density, weather=True)
    rows[2880:] = [row | dict(air_temperature=-20) for row in rows[2880:]]
    result = solvane("change", "-", "--json", "--at", rows[2879]["time"], stdin=as_csv(rows))
    change = json.loads(result.stdout)
    assert change["low"] < 0 < change["high"] and "without a sound air_density" in result.stderr


@pytest.mark.figures
def test_the_interval_of_a_change_covers_zero_when_there_is_none():
    columns = ("time", "wind_speed", "power")
    farm = [
        dict(asset=seed, **{column: row[column] for column in columns})
        for seed in range(120)
        for row in turbine(24, seed=seed, drift=0.02)
    ]
    changes = run("change", farm, "--at", stamp(START + 12 * 86400))
    covered = sum(change["low"] < 0 < change["high"] for change in changes)
    print(f"\n{covered} of {len(changes)} intervals cover zero")
    assert len(changes) == 120 and 108 <= covered <= 118


def test_years_are_compared_with_the_first_full_one():
    rows = turbine(46)
    years = [2020] * 144 + [2021] * 2160 + [2022] * 2160 + [2023] * 2160
    rows = [row | dict(time=f"{year}{row['time'][4:]}") for row, year in zip(rows, years)]
    result = solvane(
        "change", "-", "--yearly", "--json", stdin=as_csv(gain_after(rows, 4464, 0.95))
    )
    lines = json_lines(result.stdout)
    assert [(line["baseline_year"], line["year"]) for line in lines] == [(2021, 2022), (2021, 2023)]
    assert [line["change_percent"] for line in lines] == pytest.approx([0, -5], abs=0.5)
    assert "2020 is left out" in result.stderr


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["change"], 2, "either --at TIME or --yearly"),
        (["change", "--at", "spring"], 2, '"spring" is not a date'),
        (["change", "--at", "2001-01-01"], 1, "runs from 2023-11-14"),
        (["change", "--at", "2023-11-17"], 1, "each needs 4"),
        (["change", "--yearly"], 1, "two calendar years"),
        (["weibull", "--method", "guess"], 2, "modified-mle, cuckoo"),
        (["weibull", "--column", "wind_speed="], 1, "only 0 rows have a wind_speed"),
        (["weibull", "--model", "erbs"], 1, "no wind model"),
        (["compare", "--set", "rules=3"], 2, "tsk.rules=3"),
        (["compare", "--no-clean", "--paper"], 2, "--no-clean turns off"),
    ],
)
def test_mistakes_are_named(rows, arguments, status, message):
    result = solvane(*arguments, "-", stdin=as_csv(rows), status=status)
    assert message in result.stderr and not result.stdout
