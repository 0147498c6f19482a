"""POST /readings and /events, on simulated feeds."""

import csv
import io
import random
import time

import pytest
from harness import NDJSON, Daemon, as_csv, json_lines, ndjson, stamp
from live import DAY, feed, offline, spoil, troubled
from simulation import START

READINGS = "/api/v1/readings"


def test_each_form_is_answered_in_kind_and_in_the_order_sent(live):
    lone = live.store(feed(1, "lone")[0])
    assert (lone["asset"], lone["status"], lone["model"]) == ("lone", "normal", "T1")
    shuffled = {name: random.Random(1).sample(feed(300, name), 300) for name in "abc"}
    times = [row["time"] for row in shuffled["a"]]
    items = live.store(shuffled["a"])
    lines = live.request("POST", READINGS, ndjson(shuffled["b"]))
    table = live.request("POST", READINGS, as_csv(shuffled["c"]), {"Content-Type": "text/csv"})
    assert lines.headers["Content-Type"] == NDJSON
    for verdicts in items, json_lines(lines.body), csv.DictReader(io.StringIO(table.body.decode())):
        verdicts = list(verdicts)
        assert [verdict["time"] for verdict in verdicts] == times
        assert not any(verdict.get("arrival") for verdict in verdicts)


def test_a_repeat_gets_its_first_verdict_and_counts_once(live):
    rows = troubled()
    first, before = live.store(rows), (live.get("assets/T1"), live.items("alarms"))
    assert live.store(rows) == [verdict | {"arrival": "duplicate"} for verdict in first]
    assert (live.get("assets/T1"), live.items("alarms")) == before
    twice = live.store(feed(1, "twice") * 2)
    assert [verdict.get("arrival") for verdict in twice] == [None, "duplicate"]


def test_late_and_corrected_readings_change_totals_but_no_alarm(live):
    rows = feed(30)
    live.store(rows[:10] + rows[16:])
    late = live.store(spoil(rows, 10, 16, power=0)[10:16])
    assert {(verdict["arrival"], verdict["cause"]) for verdict in late} == {("late", "stop")}
    lost = sum(verdict["lost_kwh"] for verdict in late)
    assert live.get("assets/T1")["by_cause"]["stop"] == pytest.approx(lost, abs=0.01)

    mended = live.store(feed(30)[10:16])
    assert {(each["arrival"], each["status"]) for each in mended} == {("corrected", "normal")}
    asset = live.get("assets/T1")
    assert (asset["lost_kwh"], asset["readings"], asset["time_availability"]) == (0, 30, 1)
    assert asset["made_kwh"] == pytest.approx(sum(row["power"] for row in feed(30)) / 6, abs=0.01)
    stored = live.items("assets/T1/readings")
    assert [row["power"] for row in stored] == [row["power"] for row in feed(30)]
    assert live.items("alarms") == []


def test_what_cannot_be_stored_is_rejected_and_the_rest_goes_on(live):
    good = feed(1)[0]
    ahead = good | {"time": stamp(time.time() + 3600)}
    bad = [{"wind_speed": 5, "time": START}, {"asset": "T1"}, good | {"model": "none"}, ahead]
    verdicts = live.store([*bad, good])
    for verdict, words in zip(verdicts, ["asset is", "time is", "does not exist", "time zone"]):
        assert verdict["status"] == "rejected" and words in verdict["error"]
    assert len(live.store(bad, status=422)) == 4
    assert live.store(ahead, status=422)["code"] == "rejected"
    assert live.store(ahead | {"period": 3600})["status"] == "normal"
    broken = live.api("POST", "readings", '[{"asset":"T9","time":1},{', status=400)
    assert "column" in broken["error"]
    assert [(each["asset"], each["readings"]) for each in live.items("assets")] == [("T1", 2)]
    assert live.store([]) == []


def test_an_asset_with_a_model_of_its_own_ignores_the_one_named(live):
    assert live.store(feed(1, model="erbs")[0])["model"] == "T1"


@pytest.mark.threaded
@pytest.mark.parametrize("seed", range(3))
def test_live_equals_offline_for_any_batching_and_across_restarts(farm, tmp_path, seed):
    dice = random.Random(seed)
    rows = sorted(troubled("T1", seed) + troubled("T2", seed + 9), key=lambda row: row["time"])
    verdicts, alarms = offline(farm, tmp_path, rows)
    assert {"stop", "curtailment", "sensor_fault", "underperformance"} <= {
        alarm["cause"] for alarm in alarms
    }
    cuts = [0, *sorted(dice.sample(range(len(rows)), 4)), len(rows)]
    given = []
    for first, end in zip(cuts, cuts[1:]):
        with Daemon("--models", farm, "--state", tmp_path / "state") as daemon:
            while first < end:
                size = min(dice.choice([1, 2, 7, 50, 500]), end - first)
                given += daemon.store(rows[first : first + size])
                first += size
            stored = daemon.items("alarms")
    assert given == verdicts
    assert sorted(stored, key=lambda a: a["id"]) == sorted(alarms, key=lambda a: a["id"])


def test_a_feed_of_seconds_is_judged_at_once_but_alarmed_by_its_means(live, farm, tmp_path):
    rows = feed(3 * 3600, start=START + 1, step=1)
    spoil(rows, 700, 720, power=0)
    spoil(rows, 3600, 7200, power=0)
    given = [each for at in range(0, len(rows), 777) for each in live.store(rows[at : at + 777])]
    assert all("expected" in verdict for verdict in given)
    (alarm,) = live.items("alarms")
    lost = sum(row["power"] for row in feed(len(rows), start=START + 1, step=1)[3600:7200]) / 3600
    assert (alarm["cause"], alarm["readings"]) == ("stop", 6)
    assert alarm["lost_kwh"] == pytest.approx(lost, rel=0.03)
    asset = live.get("assets/T1")
    assert asset["lost_kwh"] == pytest.approx(alarm["lost_kwh"], abs=0.01)
    assert asset["made_kwh"] == pytest.approx(sum(row["power"] for row in rows) / 3600, rel=1e-6)
    assert asset["coverage"] == 1
    assert offline(farm, tmp_path, rows)[1] == [alarm]


@pytest.mark.parametrize(
    "step, offset, jitter, stated",
    [
        (300, 1, 0, {}),
        (300, 0, 2, {}),
        (120, 0, 2, {}),
        (60, 30, 8, {}),
        (420, 0, 0, {}),
        (480, 0, 0, {}),
        (720, 0, 0, {}),
        (600, 0, 20, {}),
        (60, 0, 0, {"period": 600}),
    ],
)
def test_energy_holds_at_any_spacing_wherever_the_stamps_fall(live, step, offset, jitter, stated):
    dice, hour = random.Random(1), 3600 // step
    sound = feed(48 * hour, step=step, **stated)
    for number, row in enumerate(sound):
        row["time"] = START + step * number + offset + dice.randint(-jitter, jitter)
    rows = spoil([dict(row) for row in sound], 20 * hour, 28 * hour, power=0)
    live.store(rows)
    made, possible = (sum(row["power"] for row in each) * step / 3600 for each in (rows, sound))
    asset, (alarm,) = live.get("assets/T1"), live.items("alarms")
    assert asset["made_kwh"] == pytest.approx(made, rel=0.02) and asset["coverage"] > 0.98
    assert (alarm["cause"], alarm["lost_kwh"]) == ("stop", pytest.approx(possible - made, rel=0.05))


@pytest.mark.parametrize("field", ["power", "wind_speed"])
def test_rows_that_lack_wind_or_power_are_no_coverage_and_not_normal(live, field):
    live.store(spoil(feed(40), 10, 40, **{field: None}))
    asset = live.get("assets/T1")
    assert (asset["state"], asset["coverage"]) == ("missing_input", 0.25)


@pytest.mark.parametrize("speed", [None, 8.11])
def test_a_stop_ends_when_the_turbine_runs_though_its_anemometer_is_out(live, speed):
    rows = spoil(spoil(feed(60), 5, 30, power=0), 12, 60, wind_speed=speed)
    live.store(rows)
    assert [bool(alarm["end"]) for alarm in live.items("alarms?cause=stop")] == [True]


def test_with_no_model_neither_percent_nor_a_sentinel_counts_as_energy(live):
    row = {"asset": "new", "time": START, "wind_speed": 8, "power": 50}
    assert "percent" in live.api("POST", "readings?power=percent", row, status=422)["error"]
    live.store(row | {"power": -9999})
    assert live.get("assets/new")["made_kwh"] == 0


def test_old_readings_expire_but_totals_and_alarms_stay(farm):
    rows = troubled()
    with Daemon("--models", farm, "--retention", "2d") as daemon:
        daemon.store(rows)
        assert daemon.items("assets/T1/readings")[0]["time"] == rows[-2 * DAY - 1]["time"]
        assert daemon.get("assets/T1/losses")["readings"] == len(rows)
        assert daemon.items("alarms")[0]["start"] == rows[100]["time"]
        assert "retention of 2 days" in daemon.store(rows[0], status=422)["error"]


def test_assets_have_a_limit_that_retiring_one_eases(farm):
    with Daemon("--models", farm, "--max-assets", 2) as daemon:
        verdicts = daemon.store([feed(1, name)[0] for name in "abc"])
        assert "max_assets" in verdicts[2]["error"] and "error" not in verdicts[1]
        daemon.api("POST", "assets/a/retire")
        daemon.store(feed(1, "c"))
        daemon.api("POST", "assets/a/retire", {"retired": False}, status=409)


def test_a_body_whose_verdicts_would_not_fit_in_memory_is_refused(farm):
    with Daemon("--models", farm, "--max-in-flight", "1MiB") as daemon:
        assert "in parts" in daemon.api("POST", "readings", "{}\n" * 50_000, status=413)["error"]


def test_log_entries_annotate_verdicts_alarms_and_losses_even_when_late(live):
    rows = spoil(feed(60), 10, 20, power=0)
    spoil(rows, 40, 46, power=0)
    early = {"asset": "T1", "start": rows[9]["time"], "code": 701, "name": "Gearbox oil"}
    assert live.api("POST", "events", early)["stored"] == 1
    live.api("POST", "events", early | {"end": rows[19]["time"], "class": "stop"})
    codes = [verdict.get("event") for verdict in live.store(rows)]
    assert codes[10:20] == ["701"] * 10 and not any(codes[:9] + codes[20:])

    table = f"start,end,code\n{rows[39]['time']},{rows[45]['time']},<b>\n"
    live.api("POST", "events?asset=T1", table, media="text/csv")
    first, second = live.items("alarms")
    assert [entry["end"] for entry in first["events"]] == [rows[19]["time"]]
    assert (first["event"], second["event"], second["cause"]) == ("701", "<b>", "stop")
    assert live.get("assets/T1/losses")["by_event"] == pytest.approx(
        {"701": first["lost_kwh"], "<b>": second["lost_kwh"]}, abs=0.01
    )


def test_an_entry_with_no_end_lasts_until_the_next_in_any_order_of_arrival(live):
    rows = feed(9)
    for row in 6, 0, 3:
        live.api("POST", "events", {"asset": "T1", "start": START + 600 * row - 1, "code": row})
    assert [verdict["event"] for verdict in live.store(rows)] == list("000333666")


def test_a_long_entry_covers_readings_days_after_its_start(live):
    entry = {"asset": "T1", "start": START - 9 * 86400, "end": START, "name": "Blade\nrepair"}
    live.api("POST", "events", entry)
    assert [verdict.get("event") for verdict in live.store(feed(2))] == ["Blade?repair", None]


def test_a_bad_log_entry_is_named_and_the_rest_are_kept(live):
    good = {"asset": "T1", "start": START, "code": "a"}
    reply = live.api("POST", "events", ndjson([good, {"asset": "T1"}]) + "{oops\n")
    assert (reply["stored"], reply["rejected"]) == (1, 2)
    assert reply["errors"][0] == {"index": 1, "error": "start is missing"}
    assert "line 3" in reply["errors"][1]["error"]
    assert "before" in live.api("POST", "events", good | {"end": 5}, status=422)["error"]
    live.api("POST", "events", "[{", status=400)
