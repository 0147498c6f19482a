"""The accuracy targets, on public measurements. Run with -s to see the figures."""

import csv

import pytest
from harness import NDJSON, Daemon, as_csv, json_lines, ndjson, solvane


def share(rows, test):
    return sum(map(test, rows)) / len(rows)


def fit_part(path, wanted, folder, *flags):
    header, *rows = path.read_text(encoding="utf-8-sig").splitlines(keepends=True)
    solvane("fit", "-", "--models", folder, *flags, stdin=header + "".join(filter(wanted, rows)))


def score(path, *flags):
    return json_lines(solvane("score", path, "--json", *flags).stdout)


@pytest.fixture(scope="module")
def turkey(data, tmp_path_factory):
    """The year's readings and verdicts, by the default model of January to June."""
    path, folder = data / "wind" / "turkey-2018.csv", tmp_path_factory.mktemp("turkey")
    fit_part(path, lambda row: row[3:5] <= "06", folder, "--asset", "T1")
    verdicts = score(path, "--models", folder, "--asset", "T1")
    with path.open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[1:]
    readings = [
        dict(asset="T1", time=verdict["time"], power=float(row[1]), wind_speed=float(row[2]))
        | dict(wind_direction=float(row[4]))
        for row, verdict in zip(rows, verdicts, strict=True)
    ]
    return folder, readings, verdicts


def test_the_band_holds_the_months_after_training(turkey):
    rows = [a | b for a, b in zip(*turkey[1:])]
    later = [row for row in rows if "07" <= row["time"][5:7] <= "10" and row["wind_speed"] > 4]
    held = share(later, lambda row: row["low"] <= row["power"] <= row["high"])
    anomalies = share(later, lambda row: row["status"] == "anomaly")
    standing = [row for row in rows if row["wind_speed"] >= 6 and row["power"] <= 0]
    stops = share(standing, lambda row: row.get("cause") == "stop")
    print(f"\nOf {len(later)} rows: {held:.2%} in the band, {anomalies:.2%} anomalies")
    print(f"Of {len(standing)} rows with no power: {stops:.2%} stops")
    assert 0.92 <= held <= 0.99 and anomalies <= 0.02 and stops >= 0.98


def test_the_year_streams_back_in_order(turkey):
    """/score judges each reading alone, as `solvane score` does with rows that have no time."""
    folder, readings, verdicts = turkey
    untimed = as_csv({key: row[key] for key in row if key != "time"} for row in readings)
    alone = json_lines(solvane("score", "-", "--json", "--models", folder, stdin=untimed).stdout)
    with Daemon("--models", folder) as daemon:
        served = json_lines(daemon.post(ndjson(readings), NDJSON).body)
    assert served == [one | {"time": row["time"]} for one, row in zip(alone, readings, strict=True)]
    for key in ("expected", "low", "high"):
        assert [verdict.get(key) for verdict in served] == [one.get(key) for one in verdicts]
    assert len(verdicts) == 50530
