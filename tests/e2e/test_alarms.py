"""Causes and alarms from `solvane score`, on faults that are planted in simulated rows."""

import math
import random
import subprocess
import sys

import pytest
from harness import ROOT, as_csv, json_lines, simulated_power, solvane, stamp
from simulation import START, train, turbine

RATED = 2000


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """T1's cut-out is unknown. That of `storm` is 25 m/s."""
    folder = tmp_path_factory.mktemp("alarms")
    train(folder, turbine(60), "--inputs", "wind_speed")
    storm = as_csv(row | {"asset": "storm"} for row in turbine(60))
    solvane("fit", "-", "--models", folder, "--inputs", "wind_speed", "--cut-out", 25, stdin=storm)
    return folder


@pytest.fixture
def judge(folder, tmp_path):
    def run(rows, *flags):
        out = tmp_path / "alarms.ndjson"
        flags = ["--models", folder, "--json", "--alarms", out, *flags]
        verdicts = json_lines(solvane("score", "-", *flags, stdin=as_csv(rows)).stdout)
        return verdicts, json_lines(out.read_text())

    return run


def spells(*parts, step=600, **constant):
    """Each part is a count, a mean wind, and maybe what a fault does to a healthy row."""
    dice, rows = random.Random(1), []
    for count, wind, *fault in parts:
        for _ in range(count):
            speed = round(wind + 0.7 * math.sin(len(rows)) + dice.uniform(-0.2, 0.2), 2)
            power = round(simulated_power(speed + dice.gauss(0, 0.05)), 1)
            row = dict(asset="T1", time=stamp(START + step * (len(rows) + 1)))
            row |= dict(wind_speed=speed, power=power, healthy=power) | constant
            rows.append(row | (fault[0](row) if fault else {}))
    return rows


def stopped(row):
    return {"power": 0}


def capped(level, **more):
    return lambda row: {"power": min(row["power"], level)} | more


def scaled(share, **more):
    return lambda row: {"power": round(share * row["power"], 1)} | more


def setting(**values):
    return lambda row: values


def planted_kwh(rows):
    return sum(row["healthy"] - row["power"] for row in rows) / 6


def outline(rows, alarms):
    """Each alarm's cause, and the rows of its start and its end."""
    place = {row["time"]: number for number, row in enumerate(rows)} | {None: None}
    return [(alarm["cause"], place[alarm["start"]], place[alarm["end"]]) for alarm in alarms]


def test_a_healthy_season_raises_nothing(judge):
    verdicts, alarms = judge(turbine(90, seed=2))
    assert alarms == [] and sum(verdict["status"] == "normal" for verdict in verdicts) > 12900


@pytest.mark.parametrize(
    "cause, count, fault, raised_by",
    [
        ("stop", 3, stopped, 3),
        ("curtailment", 12, capped(500), 6),
        ("curtailment", 4, capped(500, power_setpoint=500), 3),
        ("icing", 18, scaled(0.5, air_temperature=-4), 3),
        ("underperformance", 144, scaled(0.75), 48),
    ],
)
def test_a_loss_is_named_dated_and_measured(judge, cause, count, fault, raised_by):
    usual = dict(power_setpoint=RATED, air_temperature=8)
    rows = spells((20, 10), (count, 10, fault), (60, 10), **usual)
    verdicts, alarms = judge(rows)
    assert outline(rows, alarms) == [(cause, 20, 19 + count)]
    assert alarms[0]["raised"] <= rows[19 + raised_by]["time"] and alarms[0]["readings"] == count
    assert alarms[0]["lost_kwh"] == pytest.approx(planted_kwh(rows), rel=0.04)
    assert {verdict.get("cause") for verdict in verdicts[19 + raised_by : 20 + count]} == {cause}
    assert {verdict["status"] for verdict in verdicts[:20] + verdicts[20 + count :]} == {"normal"}


@pytest.mark.parametrize(
    "cause, sensor, count, fault",
    [
        ("overperformance", None, 144, scaled(1.3)),
        ("sensor_fault", "wind_speed", 12, setting(wind_speed=11.3)),
        ("sensor_fault", "wind_speed", 12, setting(wind_speed=11)),
        ("sensor_fault", "wind_speed", 3, setting(wind_speed=-3)),
        ("sensor_fault", "power", 12, setting(power=1500)),
    ],
)
def test_an_excess_or_a_bad_sensor_loses_nothing(judge, cause, sensor, count, fault):
    rows = spells((20, 8), (count, 8, fault), (120, 8))
    [alarm] = judge(rows)[1]
    [(named, start, end)] = outline(rows, [alarm])
    assert (named, alarm.get("sensor"), alarm["lost_kwh"]) == (cause, sensor, 0)
    assert start in (20, 21) and end == 19 + count


@pytest.mark.parametrize("speed, causes", [(0.3, []), (1.7, ["sensor_fault"])])
def test_only_cups_at_rest_may_repeat_in_a_calm(judge, speed, causes):
    rows = spells((20, 2), (12, 2, setting(wind_speed=speed)), (20, 2))
    assert [alarm["cause"] for alarm in judge(rows)[1]] == causes


def test_a_logger_that_rounds_the_wind_is_not_frozen(judge):
    rows = spells((40, 8), (14, 8, setting(wind_speed=8)), (6, 8))
    assert judge([row | {"wind_speed": round(row["wind_speed"])} for row in rows])[1] == []


def test_a_brief_stop_is_an_anomaly_but_no_alarm(judge):
    verdicts, alarms = judge(spells((6, 9), (2, 9, stopped), (6, 9)))
    assert [verdict.get("cause") for verdict in verdicts[5:9]] == [None, "stop", "stop", None]
    assert alarms == []


@pytest.mark.parametrize(
    "running, expected", [(2, [("stop", 6, 19)]), (3, [("stop", 6, 11), ("stop", 15, 20)])]
)
def test_a_stop_ends_only_after_half_an_hour_of_running(judge, running, expected):
    rows = spells((6, 9), (6, 9, stopped), (running, 9), (6, 9, stopped), (6, 9))
    assert outline(rows, judge(rows)[1]) == expected


@pytest.mark.parametrize(
    "cause, fault",
    [("stop", stopped), ("curtailment", capped(500)), ("underperformance", scaled(0.7))],
)
def test_an_alarm_stays_one_through_a_lull(judge, cause, fault):
    rows = spells((6, 10), (60, 10, fault), (72, 2, fault), (30, 10, fault))
    alarms = judge(rows)[1]
    assert outline(rows, alarms) == [(cause, 6, None)]
    assert alarms[0]["lost_kwh"] == pytest.approx(planted_kwh(rows), rel=0.04)


def test_a_stop_inside_a_shortfall_is_counted_once(judge):
    short = (72, 10, scaled(0.7))
    rows = spells((6, 10), short, (12, 10, stopped), short, (60, 10))
    alarms = judge(rows)[1]
    assert outline(rows, alarms) == [("underperformance", 6, 161), ("stop", 78, 89)]
    assert sum(alarm["lost_kwh"] for alarm in alarms) == pytest.approx(planted_kwh(rows), rel=0.03)


def test_a_shortfall_that_reaches_rated_wind_is_not_a_cap(judge):
    short = scaled(0.75)
    rows = spells((6, 10), (48, 10, short), (24, 15, short), (24, 10, short), (60, 10))
    assert outline(rows, judge(rows)[1]) == [("underperformance", 6, 101)]


def test_a_cap_that_moves_is_one_alarm_and_one_near_rated_is_none(judge):
    rows = spells((6, 15), (12, 15, capped(1400)), (12, 15, capped(900)), (200, 15, capped(1920)))
    assert outline(rows, judge(rows)[1]) == [("curtailment", 6, 29)]


def test_a_good_season_does_not_hide_a_shortfall(judge):
    season = (14 * 144, 9, scaled(1.1))
    rows = spells(season, (144, 9, scaled(1.1 * 0.78)), season)
    [(cause, start, end)] = outline(rows, judge(rows)[1])
    assert cause == "underperformance" and abs(start - 2016) <= 2 and abs(end - 2159) <= 2


def test_a_slow_decay_is_not_learned_as_normal(judge):
    rows = spells(*((144, 9, scaled(1 - day / 400)) for day in range(100)))
    [(cause, _, end)] = outline(rows, judge(rows)[1])
    assert (cause, end) == ("underperformance", None)


@pytest.mark.parametrize("asset", ["T1", "storm"])
def test_a_storm_and_the_wait_to_restart_are_not_a_stop(judge, asset):
    rows = spells((6, 22), (6, 26, stopped), (12, 20.5, stopped), (6, 18), asset=asset)
    verdicts, alarms = judge(rows)
    assert alarms == [] and "anomaly" not in {verdict["status"] for verdict in verdicts}


def test_a_stop_in_a_wind_that_it_has_run_past_is_not_a_storm(judge):
    rows = spells((12, 24.5), (6, 20), (6, 21, stopped), (6, 20))
    assert outline(rows, judge(rows)[1]) == [("stop", 18, 23)]


def test_a_logged_event_annotates_but_does_not_silence(judge, tmp_path):
    rows = spells((6, 9), (6, 9, stopped), (6, 9))
    log = tmp_path / "events.csv"
    log.write_text(
        "asset,start,end,code,name,class\n"
        f"T1,{rows[5]['time']},{rows[11]['time']},E42,Gearbox oil,Manufacturer\n"
        f"T2,{rows[0]['time']},{rows[17]['time']},E7,Another turbine's,Owner\n"
    )
    verdicts, [alarm] = judge(rows, "--events", log)
    codes = [verdict.get("event") for verdict in verdicts]
    assert codes[:5] + codes[12:] == [None] * 11 and codes[6:12] == ["E42"] * 6
    assert alarm["event"] == "E42" and [one["name"] for one in alarm["events"]] == ["Gearbox oil"]
    assert {key: alarm[key] for key in alarm if "event" not in key} == judge(rows)[1][0]


def test_a_feed_of_seconds_is_judged_by_its_ten_minute_means(judge):
    dice = random.Random(2)
    rows = spells((1800, 9), (2400, 9, stopped), (2400, 9), step=1)
    for row in rows:
        row["wind_speed"] = round(row["wind_speed"] + dice.gauss(0, 1), 2)
    verdicts, alarms = judge(rows)
    assert all("expected" in verdict for verdict in verdicts)
    assert {verdict["status"] for verdict in verdicts[:1800] + verdicts[4800:]} == {"normal"}
    assert {verdict.get("cause") for verdict in verdicts[2400:4799]} == {"stop"}
    assert outline(rows, alarms) == [("stop", 2399, 4199)] and alarms[0]["readings"] == 4
    assert alarms[0]["lost_kwh"] == pytest.approx(planted_kwh(rows) / 600, rel=0.04)


def test_assets_and_the_order_of_rows_do_not_mix(judge):
    one = spells((6, 9), (6, 9, stopped), (6, 9))
    other = spells((9, 10), (12, 10, capped(500)), asset="storm")
    apart = judge(one)[1] + judge(other)[1]
    assert len(apart) == 2 and judge(random.Random(1).sample(one + other, 39))[1] == apart


def test_rows_with_no_time_raise_no_alarm_and_say_so(folder, tmp_path):
    rows = as_csv(dict(asset="T1", wind_speed=9 + row / 10, power=0) for row in range(6))
    result = solvane("score", "-", "--models", folder, "--alarms", tmp_path / "a", stdin=rows)
    assert "rows with no time are judged alone, and raise no alarm: 6" in result.stderr
    assert (tmp_path / "a").read_text() == ""


def test_a_tracker_off_the_sun_is_one_alarm_across_the_night(judge):
    midsummer, rows = 1_718_928_000, []
    for hour in range(1, 97):
        ghi = round(max(1000 * math.cos((hour % 24 - 12.5) * math.pi / 12), 0) + hour / 100, 2)
        dhi = round(ghi * (0.99 if 24 < hour <= 72 else 0.2), 2)
        time = stamp(midsummer + 3600 * hour)
        rows.append(dict(asset="S", time=time, latitude=0, longitude=0, ghi=ghi, dhi=dhi))
    [(cause, start, end)] = outline(rows, judge(rows, "--model", "erbs")[1])
    assert cause == "tracker_fault" and 30 <= start <= 32 and 63 <= end <= 65


@pytest.mark.figures
def test_planted_faults_in_a_real_turbine_are_found(data):
    command = [sys.executable, ROOT / "bench" / "alarms.py", "--seeds", "4"]
    result = subprocess.run(command, capture_output=True, text=True)
    print(result.stdout)
    assert result.returncode == 0 and result.stdout.count(": met") == 7, result.stderr
