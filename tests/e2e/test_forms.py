"""One table, written in random mixes of forms, always gives the same readings."""

import csv
import io
import random
from urllib.parse import urlencode

import pytest
from forms import PERIOD, RATED, Form
from harness import as_csv, json_lines, simulated_readings, solvane, stamp

# Each span holds a change of the clocks in Europe.
STARTS = dict(spring=1711713600, autumn=1729857600)
SEEDS = range(40)


def table(start, fields):
    dice, rows = random.Random(start), []
    for asset in ("T1", "Açu 2"):
        for step, reading in enumerate(simulated_readings(160, asset, seed=len(asset))):
            sun = round(dice.uniform(0, 900), 1)
            row = reading | dict(ghi=sun, dhi=round(sun * dice.random(), 1))
            row |= dict(air_temperature=round(dice.uniform(-15, 30), 1))
            row |= dict(air_pressure=round(dice.uniform(950, 1040), 1))
            values = {field: None if dice.random() < 0.02 else row[field] for field in fields}
            rows.append(dict(asset=asset, time=start + PERIOD * step) | values)
    return sorted(rows, key=lambda row: row["time"])


def written(rows, seed, tmp_path):
    form = Form(rows, random.Random(seed))
    (tmp_path / "export").write_bytes(form.data)
    return form, [tmp_path / "export", *(f"--{flag}={value}" for flag, value in form.flags)]


def keyed(rows, fields):
    return {(row["asset"], row["time"], field): row.get(field) for row in rows for field in fields}


@pytest.mark.parametrize("season", STARTS)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_turbines_values_come_back_from_any_form(season, seed, tmp_path):
    fields = ["wind_speed", "power", "air_temperature", "air_pressure"]
    rows = table(STARTS[season], fields)
    _, arguments = written(rows, f"{season}{seed}", tmp_path)
    result = solvane("clean", *arguments, "--json", "--rated-power", RATED)
    assert "rows skipped: 0" in result.stderr
    truth = keyed([row | dict(time=stamp(row["time"])) for row in rows], fields)
    assert keyed(json_lines(result.stdout), fields) == pytest.approx(truth, abs=1e-5)


def figures(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    numbers = keyed(rows, ["expected", "clearness_index", "period"])
    return keyed(rows, ["status"]) | {key: float(cell or -1) for key, cell in numbers.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stations_verdicts_are_the_same_from_any_form_offline_and_over_http(
    daemon, seed, tmp_path
):
    rows = table(STARTS["autumn"], ["ghi", "dhi", "air_temperature"])
    site = dict(model="erbs", latitude=38.7, longitude=-9.1)
    flags = [f"--{flag}={value}" for flag, value in site.items()]
    clean = as_csv(rows).replace("None", "")
    form, arguments = written(rows, seed, tmp_path)
    offline = figures(solvane("score", "-", *flags, stdin=clean).stdout)
    assert len(offline) == 4 * len(rows)
    assert figures(solvane("score", *arguments, *flags).stdout) == pytest.approx(offline, abs=2e-3)
    served = daemon.post(clean, "text/csv", "?" + urlencode(site)).body.decode()
    reply = daemon.post(form.data, "text/csv", "?" + urlencode(site | dict(form.flags)))
    assert figures(reply.body.decode()) == pytest.approx(figures(served), abs=2e-3)
