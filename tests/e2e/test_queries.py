"""The fleet, an asset's history, and alarms over HTTP, on simulated feeds."""

import time
from urllib.parse import quote

import pytest
from harness import Daemon, as_csv, json_lines, solvane, stamp, wait_until
from live import DAY, feed, recent, spoil, troubled, without_model
from simulation import START, turbine


@pytest.fixture(scope="module")
def fleet(farm):
    with Daemon("--models", farm) as daemon:
        gappy = feed(100, "gappy")
        daemon.store(troubled() + feed(100, "sound") + gappy[:40] + gappy[65:])
        daemon.store(without_model(feed(60, "new")))
        yield daemon


def test_the_fleet_gives_state_energy_availability_coverage_and_rank(fleet):
    assets = {asset["asset"]: asset for asset in fleet.items("assets?limit=3")}
    assert [(name, each["state"], each["rank"]) for name, each in assets.items()] == [
        ("T1", "stop", 3),
        ("gappy", "normal", 1),
        ("new", "learning", None),
        ("sound", "normal", 1),
    ]
    worst, rows = assets["T1"], troubled()
    assert fleet.get("assets/T1") == worst
    assert worst["latest"]["time"] == rows[-1]["time"] and worst["open_alarms"] == 1
    made, lost = sum(row["power"] for row in rows) / 6, worst["lost_kwh"]
    assert worst["made_kwh"] == pytest.approx(made, abs=0.01)
    assert lost == pytest.approx(sum(row["power"] for row in feed(len(rows))) / 6 - made, rel=0.1)
    assert worst["energy_availability"] == pytest.approx(made / (made + lost), abs=1e-5)
    assert worst["time_availability"] == pytest.approx(1 - 17 / (len(rows) - 30), abs=1e-4)
    assert (worst["coverage"], assets["gappy"]["coverage"]) == (1, 0.75)
    assert assets["new"]["learning"] == {"hours": 10, "clean_hours": None, "needed_hours": 180}


def test_losses_by_cause_and_by_day_add_up_to_the_alarms(fleet):
    losses, alarms = fleet.get("assets/T1/losses"), fleet.items("alarms?asset=T1")
    for cause in "stop", "curtailment", "underperformance":
        lost = sum(alarm["lost_kwh"] for alarm in alarms if alarm["cause"] == cause)
        assert lost > 100 and losses["by_cause"][cause] == pytest.approx(lost, abs=0.01)
        daily = sum(day["by_cause"][cause] for day in losses["items"])
        assert daily == pytest.approx(lost, abs=0.02)
    assert fleet.items("assets/T1/losses?limit=4") == losses["items"]


@pytest.mark.parametrize("first, last", [(0, 5), (3, 400), (11, 154), (10, 298), (200, 1439)])
def test_a_span_takes_in_both_of_its_ends(fleet, first, last):
    rows = troubled()[first : last + 1]
    span = f"from={rows[0]['time']}&to={START + 600 * last}"
    stored = fleet.items(f"assets/T1/readings?limit=100&{span}")
    assert [(each["time"], each["power"]) for each in stored] == [
        (row["time"], row["power"]) for row in rows
    ]
    assert fleet.items(f"assets/T1/readings?limit=100&order=newest&{span}") == stored[::-1]
    for route in "assets/T1", "assets/T1/losses":
        made = fleet.get(f"{route}?{span}")["made_kwh"]
        assert made == pytest.approx(sum(row["power"] for row in rows) / 6, abs=0.01)


def test_days_follow_the_plants_zone_and_are_counted_again_when_it_changes(farm, tmp_path):
    rows = feed(3 * DAY, start=1_711_753_800)  # from 00:10 in Berlin, the day before summer time

    def days(zone, batch):
        with Daemon("--models", farm, "--state", tmp_path, "--timezone", zone) as daemon:
            daemon.store(batch)
            one = daemon.items("assets/T1/readings?from=2024-03-31&to=2024-03-31")
            return {
                day["day"][5:]: day["readings"] for day in daemon.items("assets/T1/losses")
            }, one

    counts, _ = days("UTC", rows)
    assert counts == {"03-29": 6, "03-30": 144, "03-31": 144, "04-01": 138}
    counts, one = days("Europe/Berlin", [])
    assert counts == {"03-30": 144, "03-31": 138, "04-01": 144, "04-02": 6}
    assert (len(one), one[0]["time"]) == (138, "2024-03-30T23:10:00Z")


def test_alarms_are_filtered_and_paged(fleet):
    alarms, rows = fleet.items("alarms"), troubled()

    def causes(query):
        return [alarm["cause"] for alarm in fleet.items("alarms?limit=1&" + query)]

    assert causes("") == ["stop", "curtailment", "sensor_fault", "underperformance", "stop"]
    assert causes("order=newest&asset=T1") == causes("")[::-1]
    assert (causes("open=true"), causes("open=false")) == (["stop"], causes("")[:-1])
    assert (causes("cause=stop"), causes("asset=sound")) == (["stop"] * 2, [])
    assert causes(f"from={rows[329]['time']}&to={rows[515]['time']}") == causes("")[1:3]
    for row, wanted in (100, "stop"), (890, "underperformance"), (len(rows) - 5, "stop"):
        instant = f"from={rows[row]['time']}&to={rows[row]['time']}"
        assert causes(instant) == causes(instant + "&order=newest") == [wanted]
    assert causes("from=2030-01-01") == ["stop"]
    assert fleet.get("alarms/" + alarms[1]["id"]) == alarms[1]
    assert (alarms[-1]["end"], alarms[-1]["readings"]) == (None, 5)


def test_the_curve_is_what_score_would_say(fleet):
    curve = fleet.get("assets/T1/curve")
    point = next(point for point in curve["points"] if point["wind_speed"] == 8)
    verdict = fleet.verdict(asset="T1", wind_speed=8)
    assert all(point[key] == verdict[key] for key in ("expected", "low", "high"))
    measured = fleet.get("assets/sound/curve")["measured"]
    assert sum(each["readings"] for each in measured) == 100


def test_the_wind_is_what_the_weibull_command_finds(live, farm):
    rows = turbine(20, seed=4)
    live.store(rows)
    flags = ["--method", "mle", "--models", farm, "--json"]
    (wanted,) = json_lines(solvane("weibull", "-", *flags, stdin=as_csv(rows)).stdout)
    wind = live.get("assets/T1/wind")
    for key in "k", "c", "annual_energy_mwh", "capacity_factor", "rows":
        assert wind[key] == pytest.approx(wanted[key])
    assert live.get("assets/T1/wind?to=2000-01-01")["k"] is None


@pytest.mark.parametrize(
    "route, status, words",
    [
        ("assets/nobody", 404, "no readings"),
        ("assets/nobody/curve", 404, "no readings"),
        ("assets/T1%00x/readings", 404, "UTF-8"),
        ("assets/T1/readings?from=yesterday", 400, "RFC 3339"),
        ("assets/T1/losses?from=2024-02-30", 400, "RFC 3339"),
        ("assets?from=2024-01-02&to=2024-01-01", 400, "after"),
        ("assets/T1/readings?limit=0", 400, "limit"),
        ("assets/T1/readings?cursor=x", 400, "cursor"),
        ("assets?cursor=x", 400, "cursor"),
        ("assets/T1/wind?method=x", 400, "mle"),
        ("assets/T1/curve?model=erbs", 409, "solar"),
        ("alarms?cause=gremlins", 400, "curtailment"),
        ("alarms?open=maybe", 400, "true or false"),
        ("alarms/0123", 404, "no alarm"),
        ("stream?only=some", 400, "anomalies"),
    ],
)
def test_a_bad_query_is_told_what_is_wrong(fleet, route, status, words):
    assert words in fleet.get(route, status)["error"]


@pytest.mark.parametrize("name", ["a/b", "..", "50% é+?", "x'); DROP TABLE assets;--", '"\\'])
def test_an_assets_name_stays_text(live, name):
    live.store(spoil(feed(6, name), 2, 6, power=0))
    assert live.get("assets/" + quote(name, safe=""))["asset"] == name
    assert len(live.items(f"assets/{quote(name, safe='')}/readings")) == 6
    assert [alarm["asset"] for alarm in live.items("alarms?asset=" + quote(name))] == [name]


def test_an_acknowledgement_keeps_its_note_while_the_alarm_goes_on(live):
    rows = spoil(feed(30), 5, 15, power=0)
    live.store(rows[:10])
    route = f"alarms/{live.items('alarms')[0]['id']}/ack"
    done = live.api("POST", route, {"note": "Crew sent\n<b>"})["acknowledged"]
    assert done["note"] == "Crew sent\n<b>" and done["time"] >= stamp(time.time() - 60)
    assert live.api("POST", route)["acknowledged"] == done
    live.store(rows[10:])
    (alarm,) = live.items("alarms")
    assert (alarm["acknowledged"], alarm["end"]) == (done, rows[14]["time"])
    live.api("POST", route, {"note": "x" * 2001}, status=400)
    live.api("POST", "alarms/none/ack", status=404)


def test_an_asset_that_stops_reporting_is_silent_until_its_next_reading(farm):
    rows = recent(3)
    with Daemon("--models", farm, "--silent-after", 1) as daemon:
        daemon.store(rows[:2] + recent(1, "gone"))
        daemon.api("POST", "assets/gone/retire")
        (alarm,) = wait_until(lambda: daemon.items("alarms?asset=T1"))
        assert (alarm["cause"], alarm["start"], alarm["end"]) == ("silent", rows[1]["time"], None)
        assert daemon.get("assets/T1")["state"] == "silent"
        daemon.store(rows[0])
        assert daemon.get("alarms/" + alarm["id"])["end"] is None
        daemon.store(rows[2])
        assert daemon.get("alarms/" + alarm["id"])["end"]
        assert daemon.items("alarms?asset=gone&open=true") == []


def test_a_retired_asset_keeps_its_data_and_raises_nothing(live):
    rows = spoil(feed(40), 5, 40, power=0)
    live.store(rows[:10])
    assert live.api("POST", "assets/T1/retire")["retired"]
    live.store(rows[10:30])
    assert [alarm["end"] for alarm in live.items("alarms")] == [rows[9]["time"]]
    assert live.items("assets") == []
    assert [each["readings"] for each in live.items("assets?retired=true")] == [30]
    live.api("POST", "assets/T1/retire", {"retired": False})
    assert [each.get("arrival") for each in live.store(rows[29:])] == ["duplicate"] + [None] * 10
    assert live.get("assets/T1")["state"] == "stop"
