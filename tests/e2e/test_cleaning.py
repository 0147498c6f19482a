"""`solvane clean`, on simulated turbines with planted faults."""

import csv
import io
import json
import random
from collections import Counter

import pytest
from harness import as_csv, json_lines, simulated_power, solvane, stamp
from simulation import START, plant_faults, turbine


def labels_of(rows, *flags, **keywords):
    result = solvane("clean", "-", "--json", *flags, stdin=as_csv(rows), **keywords)
    return [line["label"] for line in json_lines(result.stdout)]


def at(row, seconds=0):
    return stamp(START + 600 * row + seconds)


@pytest.fixture(scope="module")
def sound():
    return turbine(days=40)


def test_planted_faults_get_their_labels_at_any_size(sound):
    rows, faults = plant_faults(sound, 2000)
    labels = labels_of(rows)
    found = {kind: Counter() for kind in set(faults)}
    for row, before, fault, label in zip(rows, sound, faults, labels, strict=True):
        if fault in (None, "stuck_wind") or abs(row["power"] - before["power"]) > 400:
            found[fault][label] += 1
    for fault, wanted in (
        (None, ["normal"]),
        ("stop", ["stop"]),
        ("cap", ["plateau"]),
        ("stuck_wind", ["sensor_fault"]),
        ("stuck_power", ["plateau", "sensor_fault", "stop", "iqr", "noise"]),
        ("scatter", ["noise", "iqr"]),
    ):
        assert sum(found[fault][label] for label in wanted) > 0.95 * found[fault].total(), fault
    for scale in (1 / 512, 4):
        assert labels_of([row | dict(power=row["power"] * scale) for row in rows]) == labels


def test_a_deep_wake_is_normal_but_a_spell_of_derating_in_one_sector_is_not():
    rows = turbine(days=120, felt=lambda row: 0.7 if 100 <= row["wind_direction"] < 140 else 1)
    dice, derated = random.Random(1), set()
    for number, row in enumerate(rows[:2000]):
        if 250 <= row["wind_direction"] < 290 and row["power"] > 600:
            row["power"] *= dice.uniform(0.2, 0.5)
            derated.add(number)
    labels = labels_of(rows)
    waked = [n for n, row in enumerate(rows) if 105 <= row["wind_direction"] < 135]
    assert len(derated) > 30 and sum(labels[n] != "normal" for n in derated) > 0.95 * len(derated)
    assert sum(labels[n] == "normal" for n in waked) > 0.95 * len(waked)


def test_a_meter_stuck_at_full_power_is_a_fault(sound):
    labels = labels_of([row | dict(power=2000) for row in sound[:1100]] + sound[1100:])
    assert set(labels[:1100]) == {"sensor_fault"} and labels[1100:].count("normal") > 4500


def test_steady_seconds_are_not_a_frozen_sensor():
    rows = [
        row | dict(time=stamp(START + 10 * number + second))
        for number, row in enumerate(turbine(days=8))
        for second in range(10)
    ]
    assert Counter(labels_of(rows))["normal"] > 0.95 * len(rows)


def test_idling_is_dropped_only_when_asked(sound):
    idle = [n for n, row in enumerate(sound) if row["power"] < 0 and row["wind_speed"] < 3]
    kept, dropped = labels_of(sound), labels_of(sound, "--drop-idle")
    assert len(idle) > 100
    assert {kept[n] for n in idle} == {"normal"} and {dropped[n] for n in idle} == {"idle"}


LOGS = {
    "paper": "Código;Inicia em;Finaliza em;Nome;Classificação;Nível\n"
    "604;{a};{b};Remote stop;Owner;WARN\n12;{b0};{c};Grid drop;Utility;ERROR\n"
    "1;{d};{e};Power up;Normal operation;INFO\n",
    "greenbyte": "# Turbine: T1\n# Time zone: UTC\n"
    "Timestamp start,Timestamp end,Duration,Status,Code,Message,IEC category\n"
    '{a},{c},1,Stop,20,"Manual stop, on site",Forced outage\n{d},{e},1,Warning,5,Hot,\n'
    "{d},-,-,Informational,0,System OK,Full Performance\n",
    "open ended": "asset,start,end,level\nT1,{c},,info\nT1,{a},,stop\nT2,{d},{e},stop\n",
}


@pytest.mark.parametrize("log", LOGS)
def test_a_log_labels_stops_events_and_transitions(sound, tmp_path, log):
    rows = [dict(row) for row in sound]
    for number, speed, power in ((101, 9, 0), (102, 9.5, 300), (103, 1, 0)):
        rows[number].update(wind_speed=speed, power=power)
    times = dict(a=at(100, 200), b=at(102, 5), b0=at(101), c=at(103, 100), d=at(300), e=at(310))
    path = tmp_path / "log.csv"
    path.write_text(LOGS[log].format(**times), encoding="cp1252")
    labels = labels_of(rows, "--events", path)
    assert labels[100:105] == ["transition", "stop", "event", "event", "transition"]
    assert not {"event", "transition"} & set(labels[:100] + labels[105:])
    flags = ["--events", path, "--family", "bins", "--models", tmp_path, "--json"]
    fitted = json.loads(solvane("fit", "-", *flags, stdin=as_csv(rows)).stdout)
    assert fitted["labels"] == Counter(labels) and fitted["rows_used"] == labels.count("normal")


@pytest.mark.parametrize(
    "log, message",
    [
        ("when,what\n", 'both a "start" and an "end"'),
        (f"start,end\n{at(1)},{at(2)}\n{at(9)},{at(8)}\n", "line 3: the entry ends before"),
        (f"start,end\nsoon,{at(8)}\n", 'line 2: time "soon"'),
        ("start,end\n03/04/2023 10:00,03/04/2023 11:00\n", "--date-order"),
    ],
)
def test_a_bad_log_is_refused(sound, tmp_path, log, message):
    (tmp_path / "log.csv").write_text(log)
    result = solvane("clean", "-", "--events", tmp_path / "log.csv", stdin=as_csv(sound), status=1)
    assert message in result.stderr and not result.stdout


def test_a_log_for_other_dates_is_pointed_out(sound, tmp_path):
    (tmp_path / "log.csv").write_text("start,end\n2001-01-01 10:00,2001-01-01 11:00\n")
    result = solvane("clean", "-", "--events", tmp_path / "log.csv", stdin=as_csv(sound))
    assert "no stop or curtailment" in result.stderr


def test_every_row_comes_back_in_the_files_order(sound):
    rows = sound[:3000] + [row | dict(asset="=B") for row in sound[:3000]]
    labels = dict(zip(map(str, rows), labels_of(rows)))
    rows += rows[:5]
    random.Random(1).shuffle(rows)
    text = as_csv(rows) + f"T1,{at(9000)},,10,5\nT1,{at(9001)},calm,10,5\nT1,{at(9002)},-3,10,5\n"
    out = list(csv.DictReader(io.StringIO(solvane("clean", "-", stdin=text).stdout)))
    assert [int(row["line"]) for row in out] == list(range(2, len(rows) + 5))
    assert [row["label"] for row in out[-3:]] == ["missing", "missing", "sensor_fault"]
    assert [(row["asset"], row["time"], float(row["power"]), row["label"]) for row in out[:-3]] == [
        (row["asset"].replace("=", "'="), row["time"], row["power"], labels[str(row)])
        for row in rows
    ]


def test_the_envelope_encloses_the_curve_for_each_year(tmp_path):
    history = tmp_path / "history.csv"
    history.write_text(as_csv(turbine(days=100)))
    solvane("clean", history, "--envelope", tmp_path / "out.json")
    solvane("clean", history, "--envelope", tmp_path / "out.csv")
    envelopes = json_lines((tmp_path / "out.json").read_text())
    assert [envelope["year"] for envelope in envelopes] == [None, 2023, 2024]
    for envelope in envelopes:
        for speed in range(5, 12):
            x = (speed - envelope["centre"]) * envelope["gain"]
            lower, upper = (
                sum(c * x**power for power, c in enumerate(envelope[edge]))
                for edge in ("lower", "upper")
            )
            assert (
                len(envelope["lower"]) == 10
                and lower < simulated_power(speed) < upper < lower + 900
            )
    table = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    bins = [one for envelope in envelopes for one in envelope["bins"]]
    assert [float(row["upper"]) for row in table] == pytest.approx([one["upper"] for one in bins])
    assert "an input" in solvane("clean", history, "--envelope", history, status=2).stderr
