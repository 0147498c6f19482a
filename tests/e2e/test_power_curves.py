"""What any power curve must do, on simulated turbines."""

import json
import os
import pty
import subprocess

import pytest
from harness import SOLVANE, Daemon, as_csv, json_lines, simulated_power, solvane, wait_until
from simulation import by_density, curve_of, train, turbine, verdicts

FAMILIES = "auto bins polynomial lasso prisma logistic4 logistic5 mlp anfis tsk spline".split()
MAKER = "Wind speed (m/s),Power (kW)\n3,0\n4,100\n8,900\n12,2000\n25,2000\n26,0\n"


def in_wake(row):
    return by_density(row) * (0.8 if 60 < row["wind_direction"] < 120 else 1)


@pytest.fixture(scope="module")
def rows():
    return turbine(days=20, felt=by_density, weather=True)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_serves_within_the_physical_limits(rows, tmp_path, family):
    flags = ["--family", family, "--cut-out", 25, "--inputs", "wind_speed,air_density", "--seed", 7]
    train(tmp_path, rows, *flags, "--threads", 1)
    train(tmp_path, rows, *flags, "--threads", 3)
    assert (tmp_path / "T1/1.json").read_text() == (tmp_path / "T1/2.json").read_text()
    speeds = [step / 10 for step in range(1150)]
    thin, dense = (curve_of(tmp_path, speeds, air_density=density) for density in (0.5, 1.9))
    most = max(row["power"] for row in rows)
    assert all(0 <= power <= most for power in thin + dense) and set(dense[250:]) == {0}
    assert all(thin[step] + 30 < dense[step] for step in range(60, 100, 10))
    with Daemon("--models", tmp_path) as daemon:
        served = daemon.verdict(asset="T1", wind_speed=8, air_density=1.15)
    assert served["expected"] == pytest.approx(
        simulated_power(8 * (1.15 / 1.225) ** (1 / 3)), abs=60
    )


def test_auto_learns_a_wake_and_the_air_and_falls_back_on_what_is_left(tmp_path):
    fitted = json.loads(train(tmp_path, turbine(60, felt=in_wake, weather=True), "--json").stdout)
    assert fitted["inputs"][:2] == ["wind_speed", "wind_direction"] and fitted["inputs"][2:]
    whole = dict(wind_speed=9, wind_direction=90, air_temperature=-5, air_pressure=950)
    clear = whole | dict(wind_direction=270)
    full, free, no_air, neither = verdicts(
        tmp_path,
        [
            whole,
            clear,
            whole | dict(air_temperature=""),
            dict.fromkeys(whole, "") | dict(wind_speed=9),
        ],
    )
    assert full["expected"] == pytest.approx(simulated_power(9 * in_wake(whole)), abs=30)
    assert free["expected"] == pytest.approx(simulated_power(9 * in_wake(clear)), abs=30)
    assert no_air["expected"] == pytest.approx(full["expected"], abs=60)
    assert neither["expected"] > full["expected"] + 300
    widths = [verdict["high"] - verdict["low"] for verdict in (full, no_air, neither)]
    assert widths == sorted(widths)
    stop_speed = fitted["turbine"]["stop_speed"]
    still = [row | dict(wind_speed=stop_speed + 0.4, power=0) for row in (whole, clear)]
    assert [verdict["cause"] for verdict in verdicts(tmp_path, still)] == ["", "stop"]


def test_auto_leaves_out_inputs_that_explain_nothing(tmp_path):
    fitted = json.loads(train(tmp_path, turbine(30, weather=True, drift=0.02), "--json").stdout)
    assert fitted["inputs"] == ["wind_speed"]


def test_auto_follows_a_curve_that_falls_in_a_storm(tmp_path):
    def derated(speed):
        return simulated_power(speed) * min(1, 1 - (speed - 15) / 20)

    train(tmp_path, turbine(200, curve=derated))
    assert curve_of(tmp_path, [13, 17, 19]) == pytest.approx([2000, 1800, 1600], abs=40)
    assert curve_of(tmp_path, [40])[0] < 1400


def test_a_stall_is_not_curtailment(tmp_path):
    def stalled(speed):
        return simulated_power(speed) * max(0.85, min(1, 1 - (speed - 13) / 20))

    fitted = json.loads(train(tmp_path, turbine(200, curve=stalled), "--json").stdout)
    assert fitted["labels"].get("plateau", 0) < 30
    assert curve_of(tmp_path, [12.5, 17, 20]) == pytest.approx([2000, 1700, 1700], abs=40)


@pytest.mark.parametrize(
    "spoil, flags, message",
    [
        (lambda rows: rows[:60], [], "only 60 rows"),
        (lambda rows: [row | dict(power=700) for row in rows], [], "does not rise"),
        (lambda rows: [row | dict(power=row["power"] * 1000) for row in rows], [], "power (W)"),
        (
            lambda rows: [r | dict(power=1e8) if n % 50 == 0 else r for n, r in enumerate(rows)],
            ["--no-clean"],
            "is not saved",
        ),
        (lambda rows: rows, ["--rated-power", 2], "unit of power"),
        (lambda rows: rows, ["--rated-power", 2e6], "unit of power"),
        (lambda rows: [r | dict(wind_speed=r["wind_speed"] * 3.6) for r in rows], [], "km/h"),
    ],
)
def test_a_history_that_cannot_be_right_makes_no_model(rows, tmp_path, spoil, flags, message):
    assert message in train(tmp_path, spoil(rows), *flags, status=1).stderr
    assert not list(tmp_path.iterdir())


def test_doubts_about_a_model_are_said(rows, tmp_path):
    in_mw = [row | dict(power=row["power"] / 1000) for row in rows]
    assert "power (MW)" in train(tmp_path, in_mw).stderr
    assert "power (MW)" not in train(tmp_path, in_mw, "--rated-power", 2).stderr
    in_kelvin = [row | dict(air_temperature=row["air_temperature"] + 273) for row in rows]
    assert "in most rows: air_temperature" in train(tmp_path, in_kelvin).stderr
    assert "past the cut-out" in train(tmp_path, rows, "--cut-out", 12).stderr
    stopped = [row | dict(power=0) if 13 < row["wind_speed"] < 14 else row for row in rows]
    assert "falls to" in train(tmp_path, stopped, "--family=bins", "--no-clean").stderr
    assert "falls to" not in train(tmp_path, stopped, "--family=bins").stderr
    hourly = [row | dict(asset="T2") for row in rows[::6]]
    both = solvane("fit", "-", "--models", tmp_path, "--json", stdin=as_csv(rows + hourly))
    assert [model["period"] for model in json_lines(both.stdout)] == [600, 3600]
    assert "never holds" in train(tmp_path, [row for row in rows if row["wind_speed"] < 9]).stderr
    assert verdicts(tmp_path, [dict(wind_speed=13)])[0]["cause"] == "out_of_range"


def fit_table(folder, text, **keywords):
    flags = ["--family", "table", "--asset", "T1", "--models", folder]
    return solvane("fit", "-", *flags, stdin=text, **keywords)


def test_a_makers_table_becomes_a_model(tmp_path):
    fit_table(tmp_path, MAKER)
    assert curve_of(tmp_path, [2, 6, 10, 25, 25.1]) == [0, 500, 1450, 2000, 0]
    assert curve_of(tmp_path, [8 / 1.1, 11.9], air_density=1.225 * 1.331) == [900, 2000]
    readings = [dict(wind_speed=s, power=p) for s, p in ((8, 850), (8, 0), (27, 0))]
    assert [verdict["cause"] for verdict in verdicts(tmp_path, readings)] == ["", "stop", ""]


@pytest.mark.parametrize(
    "text, message",
    [
        (MAKER + "8,950\n", "line 8 repeats the speed 8 m/s of line 4"),
        (MAKER + "7,7000\n", "7000 kW, as on line 8"),
        ("wind_speed,power\n11,0\n18,200\n43,2000\n90,2000\n", "km/h"),
        (MAKER + "9,\n", "line 8 needs"),
        (MAKER + "9,lots\n", "line 8: power must be a number"),
        ("wind_speed,power\n3,0\n4,0\n5,0\n", "does not rise"),
    ],
)
def test_a_bad_makers_table_names_its_row(tmp_path, text, message):
    assert message in fit_table(tmp_path, text, status=1).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.threaded
def test_turbines_trained_side_by_side_get_their_own_models(tmp_path):
    farm = [row | dict(asset=f"T{n}") for n in range(4) for row in turbine(12, seed=n)]
    broken = [row | dict(asset="T2b", power=5) for row in turbine(3)]
    flags = ["--json", "--threads", 4, "--models", tmp_path / "farm"]
    result = solvane("fit", "-", *flags, stdin=as_csv(farm + broken), status=1)
    assert [line["asset"] for line in json_lines(result.stdout)] == ["T0", "T1", "T2", "T3"]
    assert "T2b: power does not rise" in result.stderr
    train(tmp_path, turbine(12, seed=1))
    assert (tmp_path / "T1/1.json").read_text() == (tmp_path / "farm/T1/1.json").read_text()


@pytest.mark.threaded
def test_slow_work_shows_progress_only_on_a_terminal(rows, tmp_path):
    assert "\r" not in train(tmp_path, rows).stderr and "%" not in train(tmp_path, rows).stderr
    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)
    shown = bytearray()

    def shows(text):
        try:
            shown.extend(os.read(screen, 65536))
        except BlockingIOError:
            pass
        return text in shown

    command = [SOLVANE, "fit", "-", "--models", tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=terminal) as process:
        wait_until(lambda: shows(b"solvane: reading: 0%"))
        process.communicate(as_csv(rows).encode())
    assert process.returncode == 0
    wait_until(lambda: shows(b"\r\033[Ksolvane: standard input: took"))
    os.close(screen)
    os.close(terminal)
